"""Enters JMA's tsunami warnings and the evacuation orders in a disaster's chronology.

It happens when the record is next read or written, so a telegram or an order never waits for the record, and a
replay's telegrams enter as its clock passes them. Each entry bears the time of its cause.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from geo.models import Jurisdiction
from incidents import drills
from incidents.jma import bulletins, history
from incidents.jma.areas import bundled_areas
from incidents.jma.state import CLASSES, Alert
from incidents.models import Drill, Order
from incidents.orders import districts
from incidents.outgoing.circumstances import ARRIVED, WARNINGS
from incidents.record import agencies, entries, judging
from incidents.record.models import Disaster, Entry

# A record is opened after the warning that calls for it.
BEFORE_OPENING = timedelta(hours=24)
NAMED_IN_TITLE = 3
STEPS = {
    "issue": "を発令",
    "widen": "を拡大",
    "narrow": "を縮小",
    "change": "を変更",
    "keep": "を継続",
    "lift": "を解除",
}


def catch_up(disaster: Disaster) -> None:
    if disaster.closed:
        return
    host = Jurisdiction.objects.find(disaster.host_id)
    sources = _drills(host) if disaster.drill else [None]
    counts = [(drill and drill.pk, _telegrams(drill), _orders(host, drill).count()) for drill in sources]
    followed = " ".join(
        f"{drill}:{telegrams}:{orders}" for drill, telegrams, orders in counts if telegrams or orders
    )
    if followed == disaster.followed:
        return
    with transaction.atomic():
        held = Disaster.objects.select_for_update(no_key=True).get(pk=disaster.pk)
        if held.closed or held.followed == followed:
            return
        opened = held.steps.filter(action__in=["open", "reopen"]).order_by("id").last()
        since = (opened.at if opened else held.opened_at) - BEFORE_OPENING
        found = [entry for drill in sources for entry in _warning_entries(host, drill, since)]
        found += [entry for drill in sources for entry in _order_entries(host, drill, since)]
        _enter(held, found)
        judging.judge_again(held)
        disaster.followed = held.followed = followed
        held.save(update_fields=["followed"])


def _drills(host: Jurisdiction) -> list[Drill | None]:
    """The host's current drill, and those that the governments within it have started since."""
    own = drills.latest(host)
    within = Drill.objects.filter(jurisdiction__in=host.codes, pk__gt=own.pk if own else 0)
    latest = within.order_by("jurisdiction_id", "-id").distinct("jurisdiction_id")
    return [own, *latest] if own else [*latest]


def _telegrams(drill: Drill | None) -> int:
    return history.in_effect(drill).filter(kind__in=[*bulletins.TSUNAMI, "intensity"]).count()


def _orders(host: Jurisdiction, drill: Drill | None) -> QuerySet[Order]:
    return Order.objects.filter(drill=drill, jurisdiction__in=host.codes).defer("geom")


def _enter(disaster: Disaster, found: list[Entry]) -> None:
    entered = set(disaster.entry_set.exclude(origin=None).values_list("origin", flat=True))
    for entry in sorted(found, key=lambda each: each.noticed_at):
        if entry.origin not in entered:
            entry.disaster = disaster
            entry.private = False
            entry.words = entries.folded(entry.title, entry.text)
            entry.save()
            Entry.objects.filter(pk=entry.pk).update(at=entry.noticed_at)


def _warning_entries(host: Jurisdiction, drill: Drill | None, since: datetime) -> Iterator[Entry]:
    """What stood at `since`, and each change of class, height or arrival after it."""
    place = host
    if drill and drill.jurisdiction_id in host.codes:
        place = Jurisdiction.objects.find(drill.jurisdiction_id)
    # An inland municipality's nearest coast may be another prefecture's.
    areas = set(bulletins.areas_of(place)[0]).union(
        *map(bundled_areas, agencies.find(place.code).municipalities)
    )
    moments = history.moments(drill)
    earlier = sum(moment.at < since for moment in moments)
    before: dict[str, Alert] = {}
    highest = -1
    for moment in moments[max(earlier - 1, 0) :]:
        after = {area: alert for area, alert in moment.alerts.items() if area in areas}
        changed = [
            area for area in sorted(before | after) if _gist(before.get(area)) != _gist(after.get(area))
        ]
        ranks = {area: CLASSES.index(alert.level) for area, alert in after.items()}
        for area in sorted(changed, key=lambda area: -ranks.get(area, -1)):
            entry = _warning_entry(before.get(area), after.get(area))
            entry.origin = f"warning {drill.pk if drill else ''} {area} {moment.digests[-1]}"
            entry.agency = entry.entered_by = place.code
            entry.noticed_at = moment.at
            # A warning calls for a report by itself, once for each rise.
            if ranks.get(area, -1) > highest:
                highest = ranks[area]
                entry.category = "tsunami"
            yield entry
        before = after


def _gist(alert: Alert | None) -> tuple[str, str | None, bool] | None:
    return (alert.level, alert.wave_text, alert.arriving) if alert else None


def _warning_entry(before: Alert | None, after: Alert | None) -> Entry:
    entry = Entry(kind="warning", who="Takadai", importance="important")
    if after is None:
        assert before
        entry.title = f"{WARNINGS[before.level]}を解除（{before.name}）"
        return entry
    name = WARNINGS[after.level]
    if before is None:
        change = f"{name}を発表"
    elif before.level != after.level:
        change = f"{WARNINGS[before.level]}を{name}に切り替え"
    else:
        change = f"{name}の内容を更新"
    lines = {
        "気象庁の発表": after.issued and f"{timezone.localtime(after.issued):%F %R}",
        "予想される高さ": after.wave_text,
        "到達予想時刻": after.arrival and f"{timezone.localtime(after.arrival):%F %R}",
        "津波の到達": ARRIVED.get(after.arrival_state or ""),
    }
    entry.title = f"{change}（{after.name}）"
    entry.text = "\n".join(f"{label}: {value}" for label, value in lines.items() if value)
    entry.facts = {"area": after.area_code, "tsunami_warning": after.level}
    if after.level != "advisory":
        entry.importance = "urgent"
    return entry


def _order_entries(host: Jurisdiction, drill: Drill | None, since: datetime) -> Iterator[Entry]:
    """What stood at `since`, and each step after it."""
    orders = _orders(host, drill)
    last_before = orders.filter(at__lt=since).order_by("jurisdiction_id", "-id").distinct("jurisdiction_id")
    for order in orders.filter(Q(at__gte=since) | (Q(pk__in=last_before.values("pk")) & ~Q(action="lift"))):
        place = Jurisdiction.objects.find(order.jurisdiction_id)
        lines = {
            "対象": districts.of_order(place, order),
            "対象人口": order.population and f"{order.population:,} 人",
            "理由": order.reason,
        }
        step = Order.Kind(order.kind).label + STEPS[order.action]
        yield Entry(
            kind="order",
            origin=f"order {order.pk}",
            agency=place.code,
            who=order.who,
            # Steps of earlier releases do not record the office.
            entered_by=order.office or place.code,
            noticed_at=order.at,
            importance="important",
            title=f"{step}（{districts.of_order(place, order, NAMED_IN_TITLE)}）",
            text="\n".join(f"{label}: {value}" for label, value in lines.items() if value),
        )
