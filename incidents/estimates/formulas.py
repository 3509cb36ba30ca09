"""The arithmetic of the estimates. Every coefficient is an argument."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from geo.text import Text

Verdict = Literal["enough", "short", "unknown"]


def _share(percent: float) -> Fraction:
    """Exact, so that binary error never tips a rounding."""
    return Fraction(str(percent)) / 100


@dataclass(frozen=True)
class Grade:
    key: str
    name: Text
    from_percent: dict[str, float]


def grade_of(grades: Sequence[Grade], percents: dict[str, float]) -> Grade:
    """The heaviest grade that any one of the ratios reaches. `grades` runs from the heaviest down to 0%."""
    return next(
        grade
        for grade in grades
        if any(percent >= grade.from_percent[ratio] for ratio, percent in percents.items())
    )


def homes_needed(damaged: int, share_percent: float) -> int:
    return math.floor(damaged * _share(share_percent) + Fraction(1, 2))


def verdict(need: int | None, room: int | None, all_room_known: bool) -> Verdict:
    """Room that is known can prove enough, but only the whole of it can prove short."""
    if need is None or room is None:
        return "unknown"
    if room >= need:
        return "enough"
    return "short" if all_room_known else "unknown"


@dataclass(frozen=True)
class Era:
    key: str
    name: Text
    rate: float | None = None

    def collapsed(self, buildings: int) -> float | None:
        if self.rate is None:
            return None if buildings else 0.0
        return buildings * self.rate


@dataclass(frozen=True)
class Hours:
    start: int
    end: int
    factor: float


@dataclass(frozen=True)
class Ignition:
    """A line fitted at one season and hour, of whose fires only a share varies with them."""

    per_collapse: float
    per_area: float
    varying_share: float
    base_season: str
    base_hour: int
    seasons: dict[str, float]
    hours: Sequence[Hours]

    def band(self, hour: int) -> Hours:
        return next(band for band in self.hours if band.start <= hour < band.end)

    def fires(self, collapsed: float, season: str, hour: int) -> float:
        """In one area. The line has a constant term, so a city's fires are the sum of its wards'."""
        by_season = self.seasons[season] / self.seasons[self.base_season]
        by_hour = self.band(hour).factor / self.band(self.base_hour).factor
        at_base = self.per_collapse * collapsed + self.per_area
        return at_base * (1 - self.varying_share + self.varying_share * by_season * by_hour)


@dataclass(frozen=True)
class Reinforcement:
    fighting_per_fire: int
    relay_per_fire: int
    trapped_percent: float
    rescues_per_unit: int
    helpers_per_ambulance: int

    def fire_units(self, spreading_fires: int) -> int:
        return spreading_fires * (self.fighting_per_fire + self.relay_per_fire)

    def rescue_units(self, population: int) -> int:
        return math.ceil(population * _share(self.trapped_percent) / self.rescues_per_unit)

    def ambulance_units(self, ambulances: int) -> int:
        return ambulances * self.helpers_per_ambulance
