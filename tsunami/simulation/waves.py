"""What an officer gives a simulation besides its height: the waves and the seawalls."""

import math
from typing import NamedTuple

import shapely

# Land counts as flooded, and the water as having arrived, at this depth. Official maps start there too.
FLOODED_M = 0.01
# How long the water is followed inland after the last crest has fallen.
AFTER_S = 900.0


class Wave(NamedTuple):
    """`count` crests, one each period. A crest is the upper half of a sine wave; between crests the sea rests."""

    period_min: float
    count: int  # type: ignore[assignment]

    @property
    def duration_s(self) -> float:
        return (self.count - 0.5) * self.period_min * 60 + AFTER_S

    def share(self, time_s: float) -> float:
        """How far the sea has risen from the tide to the crest, from 0 to 1."""
        periods = time_s / (self.period_min * 60)
        return max(math.sin(2 * math.pi * periods), 0.0) if periods < self.count else 0.0


SHORT = Wave(period_min=10.0, count=1)
LONG = Wave(period_min=90.0, count=3)


def waves_for(period_min: float | None, count: int | None) -> tuple[Wave, ...]:
    if period_min is not None:
        return (Wave(period_min, count or 1),)
    return tuple(Wave(wave.period_min, count or wave.count) for wave in (SHORT, LONG))


class Wall(NamedTuple):
    """A seawall, in longitude and latitude. One that has failed takes any levee along its line with it."""

    line: shapely.LineString
    crest_m: float
    standing: bool
