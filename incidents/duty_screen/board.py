"""A prefecture's or a region's board: which of its municipalities are warned, and which have ordered."""

from typing import Literal, TypedDict, get_args

from geo import codes
from geo.api.timestamps import stamp
from geo.boundaries.coasts import is_inland
from geo.models import Jurisdiction
from geo.text import say
from incidents.duty_screen import alarms
from incidents.duty_screen.choices import Choices
from incidents.duty_screen.next_step import SILENT, NextStep, has_risen, plain_step
from incidents.jma import bulletins
from incidents.jma.areas import bundled_areas
from incidents.jma.state import Alert, Class, severity
from incidents.models import Drill, Order
from incidents.orders import areas, drafts, steps
from incidents.orders.situation import Situation, alerts_for

State = Literal[
    "not_yet", "too_small", "wards_only", "not_loaded", "ordered", "unknown", "inland", "no_warning"
]
# In the order that the board lists them. The first three need a call.
STATES: tuple[State, ...] = get_args(State)
BEHIND = STATES[:3]


class BoardRow(TypedDict):
    code: str
    name: str
    state: State
    warning_class: Class | None
    wave_text: str | None
    order: steps.OrderRow | None
    ward_orders: list[steps.OrderRow]
    # When someone in its own office stopped the alarm.
    seen_at: str | None


def board(region: Jurisdiction, drill: Drill | None, now: Situation) -> list[BoardRow]:
    state = bulletins.current(drill)
    orders = {order.jurisdiction_id: order for order in steps.in_force(region, drill)}
    loaded = Jurisdiction.objects.filter(code__in=region.codes, kind=Jurisdiction.Kind.MUNICIPALITY)
    rows = []
    for place in loaded.defer("geom", "boundary"):
        alert = next(iter(alerts_for(place, state)), None)
        found = _row(place.code, place.name, alert, _state(place, alert, orders, now.known))
        order = orders.get(place.code)
        seen = alarms.acknowledgements(place.code, drill).filter(alarm=alert.alarm).first() if alert else None
        found["order"] = steps.row(order) if order else None
        found["ward_orders"] = [
            steps.row(orders[code]) for code in place.codes if code in orders.keys() - {place.code}
        ]
        found["seen_at"] = stamp(seen.at) if seen else None
        rows.append(found)
    for code, government in codes.governments().items():
        if codes.parent_of(code) == region.code and code not in region.codes and not is_inland(code):
            alerts = [state.alerts[area] for area in bundled_areas(code) if area in state.alerts]
            rows.append(_row(code, government.name, max(alerts, key=severity, default=None), "not_loaded"))
    return sorted(rows, key=lambda row: (STATES.index(row["state"]), row["code"]))


def _row(code: str, name: str, alert: Alert | None, state: State) -> BoardRow:
    return {
        "code": code,
        "name": name,
        "state": state,
        "warning_class": alert.level if alert else None,
        "wave_text": alert.wave_text if alert else None,
        "order": None,
        "ward_orders": [],
        "seen_at": None,
    }


def _state(place: Jurisdiction, alert: Alert | None, orders: dict[str, Order], known: bool) -> State:
    if order := orders.get(place.code):
        return "too_small" if alert and _is_too_small(place, alert, order) else "ordered"
    if not orders.keys().isdisjoint(place.codes):
        return "wards_only"
    if alert:
        return "inland" if is_inland(place.code) else "not_yet"
    return "no_warning" if known else "unknown"


def _is_too_small(place: Jurisdiction, alert: Alert, order: Order) -> bool:
    draft = drafts.draft(place, alert)
    if not has_risen(order, draft):
        return False
    choices = Choices(place, draft, areas.ordered(place, order))
    return bool(choices.area(choices.recommended()).beyond(choices.standing))


def next_step(rows: list[BoardRow], now: Situation) -> NextStep:
    behind = [row["name"] for row in rows if row["state"] in BEHIND and row["warning_class"]]
    unseen = [row["name"] for row in rows if row["state"] == "not_loaded" and row["warning_class"]]
    ordered = sum(row["order"] is not None or row["state"] == "wards_only" for row in rows)
    if behind:
        return plain_step(
            "call",
            say(f"Call {len(behind)} of the municipalities", f"{len(behind)} 市町村に連絡してください"),
            say(
                f"Warned, with no order in Takadai or one that is too small: {', '.join(behind)}.",
                f"警報・注意報が出ていますが、Takadai 上で未発令か、範囲が足りません: {'、'.join(behind)}",
            ),
        )
    if unseen:
        return plain_step(
            "call",
            say(f"Call {len(unseen)} of the municipalities", f"{len(unseen)} 市町村に連絡してください"),
            say(
                f"Warned, and not in Takadai, so their orders are unknown: {', '.join(unseen)}.",
                f"警報・注意報が出ていますが、Takadai に未登録のため発令状況は不明です: {'、'.join(unseen)}",
            ),
        )
    count = say(
        f"Municipalities with an order: {ordered}.", f"避難情報を発令しているのは {ordered} 市町村です。"
    )
    if now.outdated or not (now.known or now.alert):
        title = say("Warnings are not known", "警報の状況は不明です")
        return plain_step("check", title, say(" ", "").join([str(SILENT), count]))
    if now.alert:
        title = say("Every warned coast has an order", "警報・注意報の出た沿岸の市町村は、すべて発令済みです")
        return plain_step("watch", title, count)
    return plain_step("watch", say("No tsunami warning", "津波警報・注意報は出ていません"), count)
