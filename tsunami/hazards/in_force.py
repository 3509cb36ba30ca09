"""The warning and the orders in force at a place, as the package that keeps them reports them."""

from collections.abc import Callable
from datetime import datetime
from typing import Literal, NamedTuple

from geo.models import Jurisdiction
from tsunami.water import OrderedArea


class CoastWarning(NamedTuple):
    """The gravest of the warnings for a municipality's coasts, with the earliest of their arrivals."""

    level: Literal["advisory", "warning", "major"]
    name: str
    wave_m: float
    wave_text: str | None
    # 巨大 and 10 m超 have no upper limit.
    lower_bound: bool
    arrival: datetime | None
    arrival_state: str | None
    # 0 once the wave is due, and None where JMA gives no time.
    time_left_s: float | None


class InForce(NamedTuple):
    warning: CoastWarning | None = None
    orders: tuple[OrderedArea, ...] = ()
    known: bool = False
    # The feed has fallen silent, so the warning may have been raised since.
    outdated: bool = False
    practice: bool = False
    # For the municipalities across the border, whose coast may be another.
    warning_at: Callable[[Jurisdiction], CoastWarning | None] = lambda place: None


Reader = Callable[[Jurisdiction, str | None], InForce]
_readers: list[Reader] = []


def read_with(reader: Reader) -> None:
    _readers[:] = [reader]


def in_force_at(place: Jurisdiction, practice: str | None = None) -> InForce:
    """`practice` is the token of a drill's link."""
    return _readers[0](place, practice) if _readers else InForce()
