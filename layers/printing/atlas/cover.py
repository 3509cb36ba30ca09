"""Covers points on a plane with the fewest rectangles of one size."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

# A rectangle is this many cells across, and stands on their grid.
CELLS = 12
# The search stops at a cover this near to the best, or after this long.
GAP = 0.05
LONGEST_S = 10


class Window(NamedTuple):
    centre: np.ndarray
    # Indexes of the points that it was placed for.
    points: np.ndarray


def cover(xy: np.ndarray, size: np.ndarray) -> list[Window]:
    """In order along the longer side of the points' extent: from the west, or from the north."""
    if not len(xy):
        return []
    cells, cell_of_point = np.unique(
        ((xy - xy.min(0)) / size * CELLS).astype(int), axis=0, return_inverse=True
    )
    corners = _fewest_corners(cells)
    # Each point goes to the rectangle that it lies deepest in, which is then centred on its own points.
    off_centre = np.abs(cells[:, None] - corners - (CELLS - 1) / 2).max(2)
    owner = off_centre.argmin(1)[cell_of_point.ravel()]
    groups = [np.flatnonzero(owner == each) for each in np.unique(owner)]
    windows = [Window((xy[held].min(0) + xy[held].max(0)) / 2, held) for held in groups]
    width, height = np.ptp(xy, axis=0)
    return sorted(windows, key=lambda each: each.centre[0] if width >= height else -each.centre[1])


def _fewest_corners(cells: np.ndarray) -> np.ndarray:
    """The south-west cells of the rectangles: a set cover, as an integer program."""
    offsets = np.array(list(product(range(CELLS), repeat=2)))
    corners, columns = np.unique((cells[:, None] - offsets).reshape(-1, 2), axis=0, return_inverse=True)
    rows = np.repeat(np.arange(len(cells)), len(offsets))
    holds = sparse.csr_array((np.ones(len(rows)), (rows, columns.ravel())))
    solved = optimize.milp(
        np.ones(len(corners)),
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        constraints=optimize.LinearConstraint(holds, lb=1),
        options={"mip_rel_gap": GAP, "time_limit": LONGEST_S},
    )
    if solved.x is None:
        return np.unique(cells // CELLS, axis=0) * CELLS
    return np.asarray(corners[solved.x > 0.5])
