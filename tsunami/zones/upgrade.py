"""Matches again the district lists that 0.1.0 stored, where a bare name could lack its 丁目."""

from collections.abc import Iterator

from django.db import transaction

from geo.db import upgrades
from geo.imports.engine import some
from geo.text import say
from tsunami.models import Zone, ZoneEntry
from tsunami.zones import definition, exclusions

MIGRATION = ("tsunami", "0006_bare_names")


def match_again() -> Iterator[str]:
    """Yields what the user should be told of each zone that changed."""
    for zone in Zone.objects.filter(defined_by="list", entries__matched=False).distinct():
        before = _towns(zone)
        with transaction.atomic():
            for entry in zone.entries.filter(code="", qualifier__contains="丁"):
                _read_exclusion(entry)
            definition.redraw(zone)
        after = _towns(zone)
        if gained := some([name for code, name in after.items() if code not in before]):
            yield say(
                f"The zone {zone.slug} now also has {gained}, which its list names.",
                f"区域 {zone.slug} に、一覧の町名に含まれる {gained} を加えました。",
            )
        if lost := some([name for code, name in before.items() if code not in after]):
            yield say(
                f"The zone {zone.slug} no longer has {lost}. Check it against the plan.",
                f"区域 {zone.slug} から {lost} を除きました。計画と照合してください。",
            )


def _towns(zone: Zone) -> dict[str, str]:
    return dict(zone.towns.order_by("town_id").values_list("town", "town__name"))


def _read_exclusion(entry: ZoneEntry) -> None:
    """0.1.0 kept an exclusion as a mere qualifier."""
    if entry.name.endswith("丁目") or entry.shore:
        return
    chome, entry.qualifier = exclusions.read(entry.name, [entry.qualifier])
    entry.name = exclusions.named(entry.name, chome)
    entry.save(update_fields=["name", "qualifier"])


upgrades.follow(MIGRATION, match_again)
