"""What makes a walk dangerous: heading seaward, the shore, bridges, losing height and underpasses.

A search pays for each in metres of walking, so it takes a safer way that is nearly as quick.
"""

from functools import cached_property

import numpy as np

from evacuation.network.study_area import Land
from evacuation.routing.way import Danger
from tsunami.hazards.exposure import SHORE_M
from tsunami.heights import NODATA

# Metres of walking, for each metre nearer to the sea, on the shore, lower, or underground.
SEAWARD = 1.0
ON_SHORE = 0.5
DESCENT = 15.0
UNDERGROUND = 1.0
# For going onto a bridge or into an underpass.
CROSSING_M = 100.0
# A walk that cannot avoid more than these says so.
NOTABLE_SEAWARD_M = 50.0
NOTABLE_SHORE_M = 2 * SHORE_M
NOTABLE_DESCENT_M = 2.0


class Dangers:
    """Of a municipality's streets, whatever the water."""

    def __init__(self, land: Land) -> None:
        assert land.streets
        self.land = land
        self.streets = land.streets

    @cached_property
    def from_sea_m(self) -> np.ndarray:
        return self.land.from_sea_m(self.streets.xy)

    @cached_property
    def height_m(self) -> np.ndarray:
        """NaN where the terrain shows the river under a bridge, or the hill over a tunnel."""
        ground = self.land.node_surface.ground
        return np.where((ground == NODATA) | ~self.streets.grounded, np.nan, ground / 100)

    def penalties_m(self, start: np.ndarray, end: np.ndarray, edge: np.ndarray) -> np.ndarray:
        """For walking each edge from one node to the other."""
        streets = self.streets
        length_m = streets.length_m[edge]
        underground = streets.underground[edge]
        enters = (streets.bridge[edge] | underground) & streets.grounded[start]
        return np.asarray(
            SEAWARD * np.maximum(self.from_sea_m[start] - self.from_sea_m[end], 0)
            + ON_SHORE * length_m * (self.from_sea_m[end] < SHORE_M)
            + DESCENT * np.fmax(self.height_m[start] - self.height_m[end], 0)
            + UNDERGROUND * length_m * underground
            + CROSSING_M * enters
        )

    def along(self, nodes: np.ndarray, edges: np.ndarray, start_m: float, end_m: float) -> tuple[Danger, ...]:
        """`start_m` and `end_m` are the heights where the walk starts and ends, off the road."""
        return dangers_of(
            self.from_sea_m[nodes],
            np.r_[start_m, self.height_m[nodes], end_m],
            self.streets.length_m[edges],
            river=bool(self.streets.bridge[edges].any()),
            underpass=bool(self.streets.underground[edges].any()),
        )


def dangers_of(
    from_sea_m: np.ndarray, height_m: np.ndarray, steps_m: np.ndarray, river: bool, underpass: bool
) -> tuple[Danger, ...]:
    """Of a path, given its points' distances from the sea, their heights, and the lengths between them."""
    found: dict[Danger, bool] = {
        "seaward": _greatest_fall(from_sea_m) > NOTABLE_SEAWARD_M,
        "shore": steps_m[from_sea_m[1:] < SHORE_M].sum() > NOTABLE_SHORE_M,
        "river": river,
        "descent": _greatest_fall(height_m) > NOTABLE_DESCENT_M,
        "underpass": underpass,
    }
    return tuple(danger for danger, applies in found.items() if applies)


def _greatest_fall(values: np.ndarray) -> float:
    known = values[~np.isnan(values)]
    return float((np.maximum.accumulate(known) - known).max(initial=0))
