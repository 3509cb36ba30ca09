"""Release 0.1.0's way to pick one water for a point. `tsunami.hazards.position` weighs them all."""

from collections.abc import Callable

from geo.models import Jurisdiction
from incidents.orders.steps import areas_in_force
from tsunami.hazards.position import Position
from tsunami.water import Choice, GroundPoint, OrderedArea, Water


def area_in_force(code: str) -> OrderedArea | None:
    return next(iter(areas_in_force(code, None)), None)


ORDERED_AREAS: list[Callable[[str], OrderedArea | None]] = [area_in_force]


def default_for(jurisdiction: Jurisdiction, site: GroundPoint) -> tuple[Water | OrderedArea, Choice] | None:
    """The water that `place` names at a point when the question names none."""
    water, chosen, _ = Position(site.lon, site.lat, {}).headline
    return (water, chosen) if chosen and isinstance(water, Water | OrderedArea) else None
