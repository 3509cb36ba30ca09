"""Builds the duty screen's data: everything the duty officer needs, in one response."""

from datetime import timedelta
from typing import Literal

from django.contrib.gis.geos import GEOSGeometry
from django.utils import timezone

from facilities.models import Facility
from geo.api.timestamps import stamp
from geo.geometry import shapes
from geo.models import Jurisdiction
from geo.provenance import Provenance
from incidents import in_force, shelters
from incidents.duty_screen import board, preview
from incidents.duty_screen.choices import ChoiceRow, Choices
from incidents.duty_screen.next_step import NextStep, Radio, leave_the_drill, next_step
from incidents.in_force import Warnings
from incidents.jma import bulletins
from incidents.jma.state import Alert, Class, State
from incidents.jma.telegrams import Gauge
from incidents.models import Broadcast, Drill, Order
from incidents.orders import areas, drafts
from incidents.orders import steps as orders
from incidents.orders.drafts import Draft
from incidents.orders.situation import gravest, situation_of
from incidents.orders.steps import OrderRow, StepRow
from incidents.outgoing import broadcasts
from incidents.outgoing.broadcasts import Announcement, BroadcastRow
from incidents.outgoing.circumstances import present
from incidents.plan_rules import deadlines, staffing

# From Hokkaido to Chiba: the prefectures that 北海道・三陸沖後発地震注意情報 addresses.
SUBSEQUENT_QUAKE_PREFECTURES = ("01", "02", "03", "04", "07", "08", "12")
# After this, a lift that nobody broadcast is no longer news.
LIFT_IS_NEWS = timedelta(hours=3)
ORDERING = (Jurisdiction.Kind.MUNICIPALITY, Jurisdiction.Kind.WARD)


class DutyShelter(shelters.StaffShelterRow):
    to_open: bool


class Duty(Provenance):
    jurisdiction: str
    drill: bool
    now: str
    clock_speed: float
    warnings: Warnings
    # To send with a step, which is then refused if the warning has changed.
    situation: str
    next_step: NextStep
    arrival: str | None
    withdrawal: str | None
    arriving: bool
    deadlines: list[deadlines.DeadlineRow]
    gauges: list[Gauge]
    offshore: list[Gauge]
    subsequent_quake: str | None
    has_staffing_rules: bool
    staffing: staffing.Staffing | None
    draft: Draft | None
    choices: list[ChoiceRow]
    proposal: Literal["issue", "widen", "lift"] | None
    order: StepRow | None
    # Those in force of the city above a ward, or of the governments within this one.
    other_orders: list[OrderRow]
    # Recommended, and in no order.
    left_out: list[str]
    follows: int | None
    history: list[StepRow]
    board: list[board.BoardRow] | None
    inside: preview.Inside | None
    shelters: list[DutyShelter]
    announcements: list[Announcement]
    broadcasts: list[BroadcastRow]


def choices_for(place: Jurisdiction, drill: Drill | None, alert: Alert | None) -> Choices:
    draft = drafts.draft(place, alert, bool(drill)) if alert and place.kind in ORDERING else None
    own = [order for order in orders.in_force(place, drill) if order.jurisdiction_id == place.code]
    return Choices(place, draft, areas.ordered(place, own[0] if own else None))


def duty(place: Jurisdiction, drill: Drill | None, assume: Class | None = None) -> Duty:
    state = bulletins.current(drill)
    now = situation_of(place, drill)
    alert = gravest(now.alerts, assume)
    history = orders.history(place, drill)
    last = history.filter(jurisdiction=place).first()
    order = last if last and last.action != "lift" else None
    others = [each for each in orders.in_force(place, drill) if each.jurisdiction_id != place.code]
    choices = choices_for(place, drill, alert)
    recommended = choices.area(choices.recommended())
    ordered = choices.standing
    for each in others:
        ordered |= areas.ordered(place, each) if each.jurisdiction_id in place.lineage else _part(place, each)
    left_out = recommended.beyond(ordered)
    rows = None if place.kind in ORDERING else board.board(place, drill, now)
    if rows is None:
        above = next((each for each in others if each.jurisdiction_id in place.lineage), None)
        step = next_step(now, choices, order, None if left_out else above, _radio(place, drill, last))
    else:
        step = board.next_step(rows, now)
    if drill and (real := situation_of(place, None)).alert:
        step = leave_the_drill(real)
    area = _outline(recommended or choices.standing)
    warnings = in_force.warnings(place, drill)
    arrival = min((each.arrival for each in now.alerts if each.arrival), default=None)
    due = deadlines.deadlines(place, now.alerts, state)
    has_rules, called_out = staffing.staffing(place, state, now.alerts)
    return {
        "jurisdiction": place.code,
        "drill": bool(drill),
        "now": stamp(bulletins.clock(drill)),
        "clock_speed": drill.speed if drill else 1,
        "warnings": warnings,
        "situation": now.token,
        "next_step": step,
        "arrival": stamp(arrival) if arrival else None,
        "withdrawal": deadlines.withdrawal(due),
        "arriving": any(each.arriving for each in now.alerts),
        "deadlines": due,
        "gauges": [gauge for gauge in state.gauges if gauge["area_code"] in warnings["summary"]["areas"]],
        "offshore": _offshore(state, now.alerts),
        "subsequent_quake": _subsequent_quake(place, state),
        "has_staffing_rules": has_rules,
        "staffing": called_out,
        "draft": choices.draft,
        "choices": choices.offered() if rows is None else [],
        "proposal": _proposal(step, order, choices, left_out),
        "order": orders.step_row(order) if order else None,
        "other_orders": [orders.row(each) for each in others],
        "left_out": left_out,
        "follows": last.pk if last else None,
        "history": [orders.step_row(each) for each in history[:50]],
        "board": rows,
        "inside": preview.inside(place, area) if area else None,
        "shelters": _shelters(place, drill, area) if rows is None else [],
        "announcements": broadcasts.announcements(place, alert, order, drill=drill),
        "broadcasts": broadcasts.log(place, drill)[:50],
        **in_force.about(place, drill),
    }


def _part(place: Jurisdiction, order: Order) -> areas.Area:
    """A ward's order, as part of its city: the whole of a ward is not the whole of the city."""
    return areas.Area(place, order.zones, order.towns)


def _outline(area: areas.Area) -> GEOSGeometry | None:
    outline = area.outline()
    return None if outline.is_empty else shapes.to_model(outline)


def _radio(place: Jurisdiction, drill: Drill | None, last: Order | None) -> Radio:
    """How far the latest step has been announced, under the present warning."""
    if last is None or (last.action == "lift" and timezone.now() - last.at > LIFT_IS_NEWS):
        return "sent"
    facts = present(place, drill).facts
    since = Broadcast.objects.filter(
        jurisdiction=place,
        drill=drill,
        at__gt=last.at,
        withdrawn_at=None,
        facts__contains={key: facts[key] for key in ("warning", "wave")},
    )
    if since.exclude(sent_at=None).exists():
        return "sent"
    return "waiting" if since.exists() else "not_queued"


def _offshore(state: State, alerts: list[Alert]) -> list[Gauge]:
    """The estimates for these coasts, then each station once."""
    gauges = {
        (gauge["observed"], gauge["name"]): gauge
        for alert in alerts
        for gauge in state.offshore.get(alert.area_code, [])
    }
    return sorted(gauges.values(), key=lambda gauge: gauge["observed"])


def _subsequent_quake(place: Jurisdiction, state: State) -> str | None:
    if state.subsequent_quake and place.lineage[-1] in SUBSEQUENT_QUAKE_PREFECTURES:
        return stamp(state.subsequent_quake)
    return None


def _proposal(
    step: NextStep, order: Order | None, choices: Choices, left_out: list[str]
) -> Literal["issue", "widen", "lift"] | None:
    """`next_step` in the three words that the first release knew."""
    if order is None:
        return "issue" if choices.draft else None
    if step["action"] == "lift":
        return "lift"
    return "widen" if left_out else None


def _shelters(place: Jurisdiction, drill: Drill | None, area: GEOSGeometry | None) -> list[DutyShelter]:
    """To open: the tsunami refuges that stand outside the area, and the tsunami buildings within it."""
    listed = shelters.run_by(place)
    inside = area.prepared if area else None

    def is_placed_well(shelter: Facility) -> bool:
        if inside is None:
            return False
        outside = shelter.geom is not None and not inside.intersects(shelter.geom)
        return bool(outside or shelter.details.get("tsunami_building"))

    rows: list[DutyShelter] = [
        {**row, "to_open": row["tsunami_refuge"] and is_placed_well(shelter)}
        for shelter, row in zip(listed, shelters.for_staff(listed, place, drill), strict=True)
    ]
    return sorted(rows, key=lambda each: not each["to_open"])
