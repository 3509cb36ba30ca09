"""What the two waters mean for the people at some points. Answers and tiles both go by this."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
import shapely

from geo.boundaries import surroundings
from tsunami.hazards.hazard import Judged
from tsunami.heights import NODATA, State
from tsunami.terrain.lookup import Surface
from tsunami.water import OrderedArea

# This near to the sea or a river is the shore.
SHORE_M = 100.0


class Exposure(IntEnum):
    """The gravest first."""

    LEAVE = 0
    UNKNOWN = 1
    READY = 2
    STAY = 3


def exposures(judged: Judged, told: np.ndarray, on_shore: np.ndarray) -> np.ndarray:
    """`told` marks the points that an order or a zone sends out."""
    in_water = judged.leave <= State.DOUBTFUL
    # It lies in a mapped water, and no height tells whether this smaller one reaches it.
    in_doubt = (judged.leave == State.UNKNOWN) & (judged.stop == State.WET)
    spared = judged.leave == State.DRY
    return np.select(
        [judged.stop == State.DRY, in_water | in_doubt | told | (spared & on_shore), spared],
        [Exposure.STAY, Exposure.LEAVE, Exposure.READY],
        Exposure.UNKNOWN,
    )


def inside_orders(orders: Sequence[OrderedArea], lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    found = np.zeros(len(lon), bool)
    for order in orders:
        found |= shapely.intersects_xy(order.outline, lon, lat)
    return found


def open_water(code: str, lon: np.ndarray, lat: np.ndarray, surface: Surface) -> np.ndarray:
    """The sea and the rivers around a municipality. With no terrain at all, whatever no municipality claims."""
    if not surface.covered.any():
        return ~surroundings.on_land(code, lon, lat)
    found = surface.water
    # Some terrains give the sea a height of 0.
    low = np.flatnonzero((surface.ground != NODATA) & (surface.ground <= 0))
    found[low] = ~surroundings.on_land(code, lon[low], lat[low])
    return found
