"""Tells a gap in the survey on high ground from the sea and the rivers, when all are nodata.

The sea and its rivers have low land beside them. Nodata that has none is a gap. Whatever is in doubt stays water.
"""

import hashlib
import math
from collections.abc import Callable

import numpy as np
from affine import Affine
from rasterio.crs import CRS
from rasterio.windows import Window
from scipy import ndimage

from geo.geometry import shapes
from tsunami.heights import NEVER, NODATA, Heights
from tsunami.terrain.grid import WORK_BLOCK, Mask, apply, blocks

HIGH_CM = 2000
# How far along a cliff or a gorge the nearest low land may be.
REACH_M = 200.0
# Distances are measured between squares of cells, about this wide unless that makes too many.
SQUARE_M = 40.0
MOST_SQUARES = 4_000_000


class SurveyGaps:
    def __init__(
        self, shape: tuple[int, int], transform: Affine, crs: CRS, ground: Callable[[Window], Heights]
    ) -> None:
        """Reads each block's ground once."""
        self.shape, self.transform, self.crs, self.ground = shape, transform, crs, ground
        cell_m = _cell_m(shape, transform, crs)
        self._side = side = _square_side(shape, max(cell_m))
        squares = math.ceil(shape[0] / side), math.ceil(shape[1] / side)
        lowest, has_nodata = np.empty(squares, np.int32), np.empty(squares, bool)
        for window in blocks(shape):
            cells = ground(window)
            nodata = cells == NODATA
            lowest[self._squares(window)] = _reduced(np.minimum, np.where(nodata, NEVER, cells), side)
            has_nodata[self._squares(window)] = _reduced(np.logical_or, nodata, side)
        self._floor = _floors(lowest, (cell_m[0] * side, cell_m[1] * side))
        self._floor[~has_nodata] = NODATA
        self.found = bool((self._floor != NODATA).any())

    def filled(self, window: Window) -> Heights:
        """The ground as water meets it: a gap stands as high as the lowest land near it."""
        ground = self.ground(window)
        floor = self._floor[self._squares(window)]
        if (floor == NODATA).all():
            return ground
        floor = floor.repeat(self._side, 0).repeat(self._side, 1)[: window.height, : window.width]
        return np.where(ground == NODATA, floor, ground)

    def cells(self, window: Window) -> Mask:
        return np.asarray(self.filled(window) != self.ground(window))

    def digest(self, of_grid: str) -> str:
        """A stored file never changes, so one with gaps must not take the name that it had without them."""
        return hashlib.sha256(f"{of_grid} gaps".encode()).hexdigest()[:32] if self.found else of_grid

    def _squares(self, window: Window) -> tuple[slice, ...]:
        return tuple(
            slice(span.start // self._side, math.ceil(span.stop / self._side)) for span in window.toslices()
        )


def _floors(lowest: Heights, square_m: tuple[float, float]) -> Heights:
    """The height that a gap would have in each square, or NODATA where nodata is water."""
    land, low = lowest != NEVER, lowest < HIGH_CM
    if (land == low).all():
        return np.full(lowest.shape, NODATA, np.int32)
    to_land_m, nearest = ndimage.distance_transform_edt(~land, square_m, return_indices=True)
    to_low_m = ndimage.distance_transform_edt(~low, square_m) if low.any() else np.inf
    # Out at sea, a cliff may be the nearest land, but a beach is not much further. A bank that touches is always near.
    gap = to_low_m > 2 * to_land_m + max(REACH_M, 1.5 * max(square_m))
    around = ndimage.minimum_filter(lowest, [2 * math.ceil(REACH_M / side_m) + 1 for side_m in square_m])
    return np.where(gap, np.maximum(around[tuple(nearest)], HIGH_CM), NODATA).astype(np.int32)


def _reduced(combine: np.ufunc, cells: np.ndarray, side: int) -> np.ndarray:
    for axis in 1, 0:
        cells = combine.reduceat(cells, np.arange(0, cells.shape[axis], side), axis)
    return cells


def _square_side(shape: tuple[int, int], cell_m: float) -> int:
    """In cells: a power of two, so that no square lies in two blocks."""
    wanted = max(SQUARE_M / cell_m, math.sqrt(math.prod(shape) / MOST_SQUARES), 1)
    return min(1 << round(math.log2(wanted)), WORK_BLOCK)


def _cell_m(shape: tuple[int, int], transform: Affine, crs: CRS) -> tuple[float, float]:
    """The height and width of the middle cell, on the ellipsoid."""
    corners = apply(transform, shape[1] // 2 + np.array([0, 0, 1]), shape[0] // 2 + np.array([1, 0, 0]))
    lon, lat = shapes.transformer(crs.to_wkt(), shapes.LONLAT).transform(*corners)
    height_m, width_m = shapes.GEOD.line_lengths(lon, lat)
    return float(height_m), float(width_m)
