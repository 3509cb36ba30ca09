"""The part of a route's answer that says where the person is, and what is in force there."""

import hashlib
from typing import Any, Literal, TypedDict
from urllib.parse import urlencode

from geo.api.timestamps import stamp
from geo.boundaries import town_at_point
from tsunami.hazards.in_force import CoastWarning
from tsunami.hazards.position import Position
from tsunami.hazards.two_waters import hazard_of
from tsunami.heights import metres
from tsunami.water import Level, OfficialMap

ZXY = "{z}/{x}/{y}.png"

OwnWarning = TypedDict(
    "OwnWarning",
    {
        "class": Literal["advisory", "warning", "major"],
        "name": str,
        "wave_m": float,
        "wave_text": str | None,
        "lower_bound": bool,
        "arrival": str | None,
        "arrival_state": str | None,
    },
)


class OwnOrder(TypedDict):
    name: str
    at: str | None


class Standpoint(TypedDict):
    jurisdiction: str | None
    jurisdiction_name: str | None
    town: str | None
    ground_m: float | None
    error_m: float | None
    worst_level_m: float | None
    worst_assumed: bool
    warning: OwnWarning | None
    warnings_known: bool
    order: OwnOrder | None
    # No warning stands or is known, and no order covers the point.
    plan: bool
    practice: bool
    water_tiles: str | None


def standpoint(here: Position, asked: dict[str, Any]) -> Standpoint:
    place, in_force, order = here.place, here.in_force, here.order
    return {
        "jurisdiction": place.code if place else None,
        "jurisdiction_name": _name(here),
        "town": town_at_point.name_of(here.town) if here.town else None,
        "ground_m": metres(here.site.ground_cm),
        "error_m": here.site.error_m,
        "worst_level_m": here.waters.worst_level_m if place else None,
        "worst_assumed": bool(place and here.waters.assumed),
        "warning": _own(in_force.warning) if in_force.warning else None,
        "warnings_known": in_force.known,
        "order": {"name": order.name, "at": order.at} if order else None,
        "plan": bool(place) and not (in_force.warning or order),
        "practice": in_force.practice,
        "water_tiles": _water_tiles(here, asked.get("practice")),
    }


def _name(here: Position) -> str | None:
    """A ward goes with its city's name."""
    place = here.place
    if place and place.kind == place.Kind.WARD and place.parent:
        return place.parent.name + place.name
    return place.name if place else None


def _own(warning: CoastWarning) -> OwnWarning:
    return {
        "class": warning.level,
        "name": warning.name,
        "wave_m": warning.wave_m,
        "wave_text": warning.wave_text,
        "lower_bound": warning.lower_bound,
        "arrival": stamp(warning.arrival) if warning.arrival else None,
        "arrival_state": warning.arrival_state,
    }


def _water_tiles(here: Position, practice: str | None) -> str | None:
    water = hazard_of(here.named).water if here.named else None
    if isinstance(water, Level | OfficialMap) and water.scenario:
        return f"/tiles/depth/{water.scenario.slug}/{ZXY}"
    if isinstance(water, Level):
        return f"/tiles/level/{water.level_m}/{ZXY}?basis={water.basis}"
    if here.named or here.place is None:
        return None
    in_force = here.in_force
    # The address changes with the water, so that a page draws it again.
    drawn = (
        in_force.warning and in_force.warning[:5],
        in_force.outdated,
        [each.order_id for each in in_force.orders],
    )
    query = {"at": hashlib.sha256(repr(drawn).encode()).hexdigest()[:8]}
    if practice and in_force.practice:
        query["practice"] = practice
    return f"/tiles/waters/{here.place.code}/{ZXY}?{urlencode(query)}"
