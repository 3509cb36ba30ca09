"""Issues, widens and lifts evacuation orders, and reads their history.

A person takes each step. Each step is a new row, and no row is ever changed.
"""

from collections.abc import Sequence
from typing import Any, TypedDict

from django.db import transaction
from django.db.models import Q, QuerySet

from geo.api.priority import right_of_way
from geo.api.timestamps import stamp
from geo.db import revisions
from geo.db.locks import Lock
from geo.errors import BadParameter, Conflict
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.provenance import total
from geo.text import Text, say, speaking
from incidents import webhooks
from incidents.models import Drill, Order
from tsunami.models import Zone
from tsunami.water import OrderedArea
from tsunami.zones.towns_inside import is_whole

ENGLISH = {
    "elderly": "Evacuation of those who need time",
    "evacuate": "Evacuation order",
    "emergency": "Take emergency shelter",
}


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
    cautioned: list[str]
    population: int | None


def row(order: Order) -> OrderRow:
    return {
        "id": order.pk,
        "jurisdiction": order.jurisdiction_id,
        "jurisdiction_name": Jurisdiction.objects.find(order.jurisdiction_id).name,
        "name": say(ENGLISH[order.kind], Order.Kind(order.kind).label),
        "action": order.action,
        "kind": order.kind,
        "at": stamp(order.at),
        "reason": order.reason,
        "warning_class": order.warning_class or None,
        "level_m": order.level_m,
        "districts": [*order.zones.values(), *order.towns.values()],
        "cautioned": list(order.cautioned.values()),
        "population": order.population,
    }


def history(place: Jurisdiction | None, drill: Drill | None) -> QuerySet[Order]:
    """The newest first."""
    orders = Order.objects.filter(drill=drill).defer("geom").order_by("-id")
    return orders.filter(jurisdiction__in=[*place.codes, *place.lineage]) if place else orders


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
        raise Conflict(
            say(
                "The orders have changed since you looked, or none is in force to change. Look again before you confirm.",
                "発令の状況が画面と異なります（他の人が操作したか、発令中のものがありません）。確認してからやり直してください。",
            )
        )
    order = Order(
        jurisdiction=place, drill=drill, who=who, key=key, action=action, reason=asked.get("reason", "")
    )
    order.kind = asked.get("kind") or (standing.kind if standing else Order.Kind.EVACUATE)
    if standing:
        for name in (
            "zones",
            "cautioned",
            "towns",
            "geom",
            "complete",
            "population",
            "level_m",
            "warning_class",
        ):
            setattr(order, name, getattr(standing, name))
    if action != "lift":
        order.warning_class = asked.get("warning_class", order.warning_class)
        order.level_m = max(filter(None, [order.level_m, asked.get("level_m")]), default=None)
        _extend(order, place, *(asked.get(name, ()) for name in ("zones", "cautioned", "towns")))
    order.save()
    if drill is None:
        with speaking("ja"):
            webhooks.publish("order", place.code, dict(row(order)), action == "lift", place.code)
    return order, True


def _extend(
    order: Order, place: Jurisdiction, slugs: Sequence[str], cautioned: Sequence[str], codes: Sequence[str]
) -> None:
    """Widening only adds."""
    zones = Zone.objects.filter(jurisdiction__in=place.codes, slug__in=[*slugs, *cautioned]).in_bulk(
        field_name="slug"
    )
    towns = Town.objects.filter(jurisdiction__in=place.codes).in_bulk(codes)
    for name, missing in (
        ("zones", {*slugs, *cautioned} - zones.keys()),
        ("towns", set(codes) - towns.keys()),
    ):
        if missing:
            raise BadParameter(
                name,
                say(
                    f"{min(missing)[:80]} is not of {place}.",
                    f"{min(missing)[:80]} は{place}のものではありません。",
                ),
            )
    order.zones = order.zones | {slug: zones[slug].name for slug in slugs}
    order.towns = order.towns | {code: towns[code].name for code in codes}
    order.cautioned = {
        slug: name
        for slug, name in (order.cautioned | {slug: zones[slug].name for slug in cautioned}).items()
        if slug not in order.zones
    }
    if not (order.zones or order.towns):
        raise BadParameter(
            "zones", say("Name the zones or the towns to order out.", "対象の区域か町丁を指定してください。")
        )
    outlines = [order.geom, *(zones[slug].geom for slug in slugs), *(town.geom for town in towns.values())]
    outline = shapes.without_slivers(shapes.union(shapes.to_shape(each) for each in outlines if each))
    order.geom = None if outline.is_empty else shapes.to_model(outline)
    order.complete = order.complete is not False and all(is_whole(zones[slug]) for slug in slugs)
    people = (
        Town.objects.filter(Q(code__in=order.towns) | Q(zones__zone__slug__in=order.zones))
        .values_list("code", "population")
        .distinct()
    )
    order.population = total(population for _, population in people) if people else None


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
