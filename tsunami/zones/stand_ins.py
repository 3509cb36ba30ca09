"""The zones that are the best answer where towns cannot be judged by height."""

from collections.abc import Collection
from typing import TypedDict

from geo.db import revisions
from geo.models import Jurisdiction
from geo.text import Text
from tsunami.models import Zone


class ZonePointer(TypedDict):
    slug: str
    name: str
    level_m: float | None
    # Where its towns are listed.
    href: str


@revisions.remembered("tsunami_zone", "tsunami_zoneentry", "geo_town", "geo_jurisdiction", size=64)
def _declared(code: str) -> list[tuple[ZonePointer, set[str]]]:
    """Each with the codes of its towns, and of the governments that its list names."""
    place = Jurisdiction.objects.find(code)
    zones = Zone.objects.filter(jurisdiction__in=[*place.codes, *place.lineage], scenario=None)
    return [
        (
            ZonePointer(
                slug=zone.slug, name=zone.name, level_m=zone.level_m, href=f"/api/v1/zones/{zone.slug}/towns/"
            ),
            {
                *zone.towns.values_list("town", flat=True),
                *zone.entries.values_list("jurisdiction", flat=True),
            },
        )
        for zone in zones.exclude(purpose=Zone.Purpose.SHORE)
        .only("slug", "name", "level_m")
        .order_by("level_m", "slug")
    ]


def zones_holding(place: Jurisdiction, unjudged: Collection[str]) -> list[ZonePointer]:
    """`unjudged` are the codes of towns, or of governments whose towns are not loaded."""
    return [zone for zone, held in _declared(place.code) if not held.isdisjoint(unjudged)] if unjudged else []


def caveats(zones: list[ZonePointer]) -> list[Text]:
    names = [
        zone["name"] + ("" if zone["level_m"] is None else f" (T.P.{zone['level_m']:+g} m)") for zone in zones
    ]
    pointer = Text(
        f"For towns that cannot be judged here, the plan's zones are the best answer: {', '.join(names)}.",
        f"判定できない町丁・字については、計画の区域を確認してください: {'、'.join(names)}",
    )
    return [pointer] if zones else []
