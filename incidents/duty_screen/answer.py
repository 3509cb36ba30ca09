"""Builds the duty screen's data: everything the duty officer needs, in one response."""

from datetime import timedelta
from typing import Any, Literal, TypedDict

from django.contrib.gis.db.models import Union
from django.contrib.gis.geos import GEOSGeometry

from evacuation.analyses import hearing
from facilities.models import Facility, SpecialArea
from facilities.questions import rows
from facilities.questions.rows import FacilityRow
from geo.api.timestamps import stamp
from geo.models import Jurisdiction, Town
from geo.provenance import Provenance
from incidents import in_force
from incidents.in_force import ShelterRow, Warnings
from incidents.jma import bulletins
from incidents.jma.state import CLASSES, LEAST_M, Alert, Class, State
from incidents.jma.telegrams import Gauge
from incidents.models import Drill, Order
from incidents.orders import drafts
from incidents.orders import steps as orders
from incidents.orders.drafts import Draft, Extent
from incidents.orders.steps import OrderRow
from incidents.outgoing import broadcasts
from incidents.outgoing.broadcasts import Announcement, BroadcastRow
from incidents.plan_rules import staffing
from tsunami.models import Zone

CREWS_LEAVE_BEFORE = timedelta(minutes=10)
# From Hokkaido to Chiba: the prefectures that 北海道・三陸沖後発地震注意情報 addresses.
SUBSEQUENT_QUAKE_PREFECTURES = ("01", "02", "03", "04", "07", "08", "12")


class DutyShelter(ShelterRow):
    to_open: bool
    needs: str


class Inside(TypedDict):
    facilities: list[FacilityRow]
    facilities_unplaced: int
    special_areas: list[str]
    speakers: list[str]
    share_reached: float | None


class Duty(Provenance):
    jurisdiction: str
    drill: bool
    now: str
    clock_speed: float
    warnings: Warnings
    arrival: str | None
    withdrawal: str | None
    arriving: bool
    gauges: list[Gauge]
    offshore: list[Gauge]
    subsequent_quake: str | None
    has_staffing_rules: bool
    staffing: staffing.Staffing | None
    draft: Draft | None
    proposal: Literal["issue", "widen", "lift"] | None
    order: OrderRow | None
    follows: int | None
    history: list[OrderRow]
    inside: Inside | None
    shelters: list[DutyShelter]
    announcements: list[Announcement]
    broadcasts: list[BroadcastRow]


def gravest(alerts: list[Alert], assume: Class | None) -> Alert | None:
    """`assume` stands in for a telegram, after strong or long shaking. It can only raise the class."""
    if assume and not (alerts and CLASSES.index(alerts[0].level) >= CLASSES.index(assume)):
        return Alert(
            "", "", assume, 10 if assume == "major" else LEAST_M[assume], lower_bound=assume == "major"
        )
    return alerts[0] if alerts else None


def duty(place: Jurisdiction, drill: Drill | None, assume: Class | None = None) -> Duty:
    state = bulletins.current(drill)
    orders_here = place.kind == Jurisdiction.Kind.MUNICIPALITY
    alerts = in_force.alerts_for(place, state)
    warnings = in_force.warnings(place, drill)
    alert = gravest(alerts, assume)
    history = list(orders.history(place, drill)[:50])
    order = history[0] if orders_here and history and history[0].action != "lift" else None
    draft = drafts.draft(place, alert, bool(drill)) if alert and orders_here else None
    area = (
        _area(draft["summary"]["wider"] or draft["summary"]["planned"])
        if draft
        else order.geom
        if order
        else None
    )
    inside = list(Facility.objects.counted().of(place).filter(geom__intersects=area)) if area else []
    arrival = min((each.arrival for each in alerts if each.arrival), default=None)
    has_rules, called_out = staffing.staffing(place, state, alerts)
    return {
        "jurisdiction": place.code,
        "drill": bool(drill),
        "now": stamp(bulletins.clock(drill)),
        "clock_speed": drill.speed if drill else 1,
        "warnings": warnings,
        "arrival": stamp(arrival) if arrival else None,
        "withdrawal": stamp(arrival - CREWS_LEAVE_BEFORE) if arrival else None,
        "arriving": any(each.arriving for each in alerts),
        "gauges": [gauge for gauge in state.gauges if gauge["area_code"] in warnings["summary"]["areas"]],
        "offshore": _offshore(state, alerts),
        "subsequent_quake": _subsequent_quake(place, state),
        "has_staffing_rules": has_rules,
        "staffing": called_out,
        "draft": draft,
        "proposal": _proposal(draft, order, alert, warnings["summary"]["known"] or bool(alerts)),
        "order": orders.row(order) if order else None,
        "follows": history[0].pk if orders_here and history else None,
        "history": [orders.row(each) for each in history],
        "inside": _inside(place, area, inside) if area else None,
        "shelters": _shelters(place, drill, inside if area else None) if orders_here else [],
        "announcements": broadcasts.announcements(place, alert, order),
        "broadcasts": broadcasts.log(place, drill)[:50],
        **in_force.about(place, drill),
    }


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


def _proposal(draft: Draft | None, order: Order | None, alert: Alert | None, known: bool) -> Any:
    """Only ever a proposal. A lift is not proposed while the feed is silent, nor for an order given on shaking alone."""
    if order is None:
        return "issue" if draft else None
    if (
        order.warning_class
        and known
        and (alert is None or CLASSES.index(alert.level) < CLASSES.index(order.warning_class))
    ):
        return "lift"
    extent = draft and (draft["summary"]["wider"] or draft["summary"]["planned"])
    return (
        "widen"
        if extent and (set(extent["zones"]) - order.zones.keys() or set(extent["towns"]) - order.towns.keys())
        else None
    )


def _area(extent: Extent) -> GEOSGeometry | None:
    return area_of(extent["zones"], extent["towns"])


def area_of(zones: list[str], towns: list[str]) -> GEOSGeometry | None:
    chosen = Zone.objects.filter(slug__in=zones), Town.objects.filter(code__in=towns)
    parts = [part for each in chosen if (part := each.aggregate(area=Union("geom"))["area"])]
    return (parts[0] | parts[1] if len(parts) == 2 else parts[0]) if parts else None


def _inside(place: Jurisdiction, area: GEOSGeometry, facilities: list[Facility]) -> Inside:
    speakers = hearing.broadcast(place, area)
    return {
        "facilities": [
            rows.row(each) for each in facilities if each.kind not in ("shelter", "radio_station")
        ],
        "facilities_unplaced": Facility.objects.counted().of(place).filter(geom=None).count(),
        "special_areas": list(
            SpecialArea.objects.filter(geom__intersects=area).values_list("name", flat=True)
        ),
        "speakers": [each["name"] for each in speakers["results"]],
        "share_reached": speakers["summary"]["share_reached"],
    }


def _shelters(place: Jurisdiction, drill: Drill | None, inside: list[Facility] | None) -> list[DutyShelter]:
    """To open: those fit for tsunami that stand outside the area, and the tsunami buildings within it."""
    reports = in_force.latest_reports(place, drill)
    flooded = set(inside or [])

    def to_open(shelter: Facility) -> bool:
        usable = shelter.details.get("tsunami_building") or (
            shelter.geom is not None and shelter not in flooded
        )
        return bool(inside is not None and shelter.details.get("tsunami") == "yes" and usable)

    listed: list[DutyShelter] = [
        {
            **in_force.shelter_row(each, reports.get(each.pk)),
            "to_open": to_open(each),
            "needs": reports[each.pk].needs if each.pk in reports else "",
        }
        for each in Facility.objects.filter(jurisdiction=place, kind="shelter")
    ]
    return sorted(listed, key=lambda each: not each["to_open"])
