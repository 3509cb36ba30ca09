"""Issues, changes and lifts evacuation orders, and reads their history.

A person takes each step. Each step is a new row, and no row is ever changed.
"""

from typing import Any, TypedDict

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from geo.api.priority import right_of_way
from geo.api.timestamps import stamp
from geo.db import revisions
from geo.db.locks import Lock
from geo.errors import BadParameter, Conflict
from geo.geometry import shapes
from geo.installation.home import without_sample
from geo.models import Jurisdiction
from geo.provenance import total
from geo.text import Text, say, speaking
from incidents import webhooks
from incidents.models import Drill, Order
from incidents.orders import areas, districts, situation
from incidents.orders.areas import Area
from tsunami.water import OrderedArea

DONE = {
    "issue": Text("issued", "発令"),
    "widen": Text("widened", "拡大"),
    "narrow": Text("narrowed", "縮小"),
    "change": Text("changed", "変更"),
    "keep": Text("kept", "継続"),
    "lift": Text("lifted", "解除"),
}
ENGLISH = {
    "elderly": "Evacuation of those who need time",
    "evacuate": "Evacuation order",
    "emergency": "Take emergency shelter",
}

NAMED_AT_MOST = 8
# What a step takes over from the one before it, unless it sets them anew.
CARRIED = (
    "zones",
    "cautioned",
    "towns",
    "whole",
    "geom",
    "complete",
    "population",
    "level_m",
    "warning_class",
)


class OrderRow(TypedDict):
    id: int
    jurisdiction: str
    jurisdiction_name: str
    name: str
    action: str
    kind: str
    at: str
    reason: str
    warning_class: str | None
    level_m: float | None
    districts: list[str]
    # The same as one phrase: from the shore inland, with 丁目 merged.
    districts_text: str
    cautioned: list[str]
    population: int | None
    whole: str | None


class StepRow(OrderRow):
    """For staff."""

    zones: list[str]
    towns: list[str]
    who: str
    office_name: str | None
    on_behalf: bool


def row(order: Order) -> OrderRow:
    place = Jurisdiction.objects.find(order.jurisdiction_id)
    return {
        "id": order.pk,
        "jurisdiction": order.jurisdiction_id,
        "jurisdiction_name": place.name,
        "name": say(ENGLISH[order.kind], Order.Kind(order.kind).label),
        "action": order.action,
        "kind": order.kind,
        "at": stamp(order.at),
        "reason": order.reason,
        "warning_class": order.warning_class or None,
        "level_m": order.level_m,
        "districts": areas.ordered(place, order).names,
        "districts_text": districts.of_order(place, order, NAMED_AT_MOST),
        "cautioned": list(order.cautioned.values()),
        "population": order.population,
        "whole": order.whole or None,
    }


def step_row(order: Order) -> StepRow:
    return {
        **row(order),
        "zones": list(order.zones),
        "towns": list(order.towns),
        "who": order.who,
        "office_name": Jurisdiction.objects.find(order.office).name if order.office else None,
        "on_behalf": order.office not in ("", order.jurisdiction_id),
    }


def history(place: Jurisdiction | None, drill: Drill | None) -> QuerySet[Order]:
    """The newest first."""
    orders = Order.objects.filter(drill=drill).defer("geom").order_by("-id")
    return orders.filter(jurisdiction__in=[*place.codes, *place.lineage]) if place else without_sample(orders)


def in_force(place: Jurisdiction | None, drill: Drill | None = None) -> list[Order]:
    latest = history(place, drill).order_by("jurisdiction_id", "-id").distinct("jurisdiction_id")
    return [order for order in latest if order.action != "lift"]


@right_of_way()
@transaction.atomic
def step(
    place: Jurisdiction,
    drill: Drill | None,
    who: str,
    key: str,
    follows: int | None,
    action: str,
    **asked: Any,
) -> tuple[Order, bool]:
    """`follows` is the latest step that the sender saw. Says whether the step is new."""
    # Not the importers' lock: an order never waits for an import.
    Lock.ORDER.take(place.code)
    steps = Order.objects.filter(jurisdiction=place, drill=drill).order_by("id")
    if repeat := steps.filter(key=key).first():
        return repeat, False
    last = steps.last()
    standing = last if last and last.action != "lift" else None
    if follows != (last and last.pk) or (action == "issue") != (standing is None):
        raise _overtaken(last)
    now = situation.situation_of(place, drill)
    situation.require_unchanged(now, asked.get("situation"), asked.get("warning_class"))
    order = Order(
        jurisdiction=place,
        drill=drill,
        who=who,
        office=asked.get("office", ""),
        key=key,
        action=action,
        reason=asked.get("reason", ""),
        kind=asked.get("kind") or (standing.kind if standing else Order.Kind.EVACUATE),
    )
    for name in CARRIED if standing else ():
        setattr(order, name, getattr(standing, name))
    if action == "lift":
        situation.require_named(now, asked.get("despite"))
    else:
        order.warning_class = (
            situation.class_to_record(now, asked.get("warning_class")) or order.warning_class
        )
        levels = [order.level_m if action == "widen" else None, asked.get("level_m")]
        order.level_m = max(filter(None, levels), default=order.level_m)
    if action in ("issue", "widen", "narrow", "change"):
        named = {name: asked[name] for name in ("zones", "towns", "cautioned", "whole") if name in asked}
        area = areas.named(place, **named)
        if action == "narrow" and area.beyond(areas.ordered(place, standing)):
            # Those who are newly ordered out must not hear that the order has shrunk.
            order.action = "change"
        _set_area(order, area, standing if action == "widen" else None)
    order.save()
    if drill is None:
        with speaking("ja"):
            webhooks.publish("order", place.code, dict(row(order)), action == "lift", place.code)
    return order, True


def _overtaken(last: Order | None) -> Conflict:
    if last is None:
        return Conflict(say("No order is in force to change.", "発令中の避難情報がありません。"))
    time = f"{timezone.localtime(last.at):%H:%M}"
    done = DONE[last.action]
    return Conflict(
        say(
            f"Nothing was done, because the orders have changed: {last.who} {done.en} the order at {time}.",
            f"発令の状況が変わったため、操作は実行していません。{time} に {last.who} が{last.get_kind_display()}を{done.ja}しました。",
        )
    )


def _set_area(order: Order, added: Area, widened: Order | None) -> None:
    """Widening only adds, even if a zone has been redrawn or deleted since."""
    area = areas.truly_named(areas.ordered(added.place, widened) | added)
    if not area:
        raise BadParameter(
            "zones",
            say(
                "Name the zones or the towns to order out, or give `whole`.",
                "対象の区域か町丁・字を指定するか、全域を選んでください。",
            ),
        )
    order.zones, order.towns, order.cautioned, order.whole = (
        area.zones,
        area.towns,
        area.cautioned,
        area.whole,
    )
    before = [shapes.to_shape(widened.geom)] if widened and widened.geom else []
    outline = shapes.without_slivers(shapes.union([*before, added.outline()]))
    order.geom = None if outline.is_empty else shapes.to_model(outline)
    order.complete = added.complete and (widened is None or widened.complete)
    people = area.touched().values_list("population", flat=True)
    order.population = total(people) if people else None


@revisions.remembered("incidents_order", size=256)
def areas_in_force(code: str, drill: Drill | None) -> tuple[OrderedArea, ...]:
    """A ward may be under its own order and its city's at once."""
    return tuple(
        OrderedArea(
            order.pk,
            Text(ENGLISH[order.kind], Order.Kind(order.kind).label),
            order.jurisdiction_id,
            order.level_m,
            order.complete,
            shapes.prepared(shapes.to_shape(order.geom)),
            stamp(order.at),
        )
        for order in in_force(Jurisdiction.objects.find(code), drill)
        if order.geom
    )
