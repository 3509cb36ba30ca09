"""Onset: the level above which each cell is joined to the sea, computed one block at a time.

The method is Barnes's parallel priority flood (2016). A block flooded from its own rim falls into basins.
The levels at which basins spill into each other, and into the sea, make a small graph, whose solution
is the onset of every rim. Flooding a block again from its rim at those levels gives the onset within.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray
from rasterio.windows import Window

from tsunami.heights import NEVER, Heights
from tsunami.terrain.grid import WORK_BLOCK, blocks

UNSEEN = 0
LAST = -1
NO_BASIN = 0
FRAME = -1
SEA = 0
# Two rows: the ground of a line of cells, and their basins.
Line = NDArray[np.int32]
# Three rows: a basin, another, and the level at which the two join.
Spills = NDArray[np.int32]


def onset(ground: Heights, size: int = WORK_BLOCK) -> Heights:
    """Of a grid that is held in memory."""
    levels = np.empty(ground.shape, np.int32)
    for window, block in onset_blocks(ground.shape, lambda window: ground[window.toslices()], size):
        levels[window.toslices()] = block
    return levels


def onset_blocks(
    shape: tuple[int, int], ground: Callable[[Window], Heights], size: int = WORK_BLOCK
) -> Iterator[tuple[Window, Heights]]:
    """Water starts from the edge cells that are nodata or at most 0 m, and passes through nodata and
    between all 8 neighbours. NEVER if the edge has no sea. Each block's ground is asked for twice.
    """
    rims = _Rims(shape)
    spills = []
    basins = 0
    for window in blocks(shape, size):
        levels, basin, within = _flood_from_rim(ground(window))
        for side, line in rims.around(window):
            line[:] = levels[side], basin[side] + basins
        within[:2] += basins
        spills.append(within)
        basins += int(basin.max())
    graph = np.concatenate([*spills, *rims.spills()], axis=1)
    basin_onset = _onset_of_basins(graph[:, np.argsort(graph[2])], basins)
    for window in blocks(shape, size):
        raised = ground(window).copy()
        for side, line in rims.around(window):
            raised[side] = np.maximum(line[0], basin_onset[line[1]])
        yield window, _flood_from_rim(raised)[0]


class _Rims:
    """The rows and columns that blocks end on. Each spans the grid, so that corners need no care."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self.shape = shape
        self.lines: tuple[dict[int, Line], dict[int, Line]] = {}, {}

    def around(self, window: Window) -> Iterator[tuple[tuple[int | slice, ...], Line]]:
        """Each side of a block: its index in the block, and its stretch of line."""
        rows, columns = window.toslices()
        yield np.s_[0, :], self._line(0, rows.start)[:, columns]
        yield np.s_[-1, :], self._line(0, rows.stop - 1)[:, columns]
        yield np.s_[:, 0], self._line(1, columns.start)[:, rows]
        yield np.s_[:, -1], self._line(1, columns.stop - 1)[:, rows]

    def _line(self, axis: int, at: int) -> Line:
        if at not in self.lines[axis]:
            self.lines[axis][at] = np.empty((2, self.shape[1 - axis]), np.int32)
        return self.lines[axis][at]

    def spills(self) -> Iterator[Spills]:
        """From the sea into the grid's edges, and across each seam."""
        for lines, count in zip(self.lines, self.shape, strict=True):
            for ground, basin in lines[0], lines[count - 1]:
                yield _lowest(np.stack([np.full_like(basin, SEA), basin, ground])[:, ground <= 0])
            for at, near in lines.items():
                if (far := lines.get(at + 1)) is not None:
                    one = np.hstack([near, near[:, 1:], near[:, :-1]])
                    other = np.hstack([far, far[:, :-1], far[:, 1:]])
                    yield _lowest(np.stack([one[1], other[1], np.maximum(one[0], other[0])]))


def _lowest(spills: Spills) -> Spills:
    """One for each pair of basins."""
    spills = spills[:, np.argsort(spills[2])]
    _, first = np.unique(spills[0].astype(np.int64) << 32 | spills[1], return_index=True)
    return spills[:, first]


def _flood_from_rim(ground: Heights) -> tuple[Heights, NDArray[np.int32], Spills]:
    """The level at which each cell is joined to the rim, its basin counted from 1, and their spills."""
    # A frame of cells that count as seen spares the inner loop every bounds check.
    levels = np.pad(ground, 1, "edge")
    basin = np.pad(np.full(ground.shape, NO_BASIN, np.int32), 1, constant_values=FRAME)
    rim = basin == NO_BASIN
    rim[2:-2, 2:-2] = False
    spills = _flood(levels.ravel(), basin.ravel(), np.flatnonzero(rim), levels.shape[1])
    return levels[1:-1, 1:-1], basin[1:-1, 1:-1], spills


@numba.njit(cache=True, nogil=True)
def _flood(levels: Heights, basin: NDArray[np.int32], rim: np.ndarray, width: int) -> Spills:
    """Fill `levels` and `basin` in place. Heights are integers, so the queue is one linked list for each."""
    floor = levels.min()
    heads = np.full(levels.max() - floor + 1, LAST, np.int32)
    queue = np.full(len(levels), UNSEEN, np.int32)
    for cell in rim:
        queue[cell] = heads[levels[cell] - floor]
        heads[levels[cell] - floor] = cell
    joined = np.arange(len(rim) + 1)
    spills = np.empty((3, len(rim)), np.int32)
    basins = found = 0
    steps = (-width - 1, -width, -width + 1, width - 1, width, width + 1, -1, 1)
    for bucket in range(len(heads)):
        level = bucket + floor
        while heads[bucket] != LAST:
            cell = heads[bucket]
            heads[bucket] = queue[cell]
            if basin[cell] == NO_BASIN:
                basins += 1
                basin[cell] = basins
            own = basin[cell]
            for step in steps:
                neighbour = cell + step
                other = basin[neighbour]
                if other == NO_BASIN:
                    basin[neighbour] = own
                    if queue[neighbour] == UNSEEN:
                        reached = max(levels[neighbour], level)
                        levels[neighbour] = reached
                        queue[neighbour] = heads[reached - floor]
                        heads[reached - floor] = neighbour
                elif other != own and other != FRAME and levels[neighbour] <= level:
                    # Spills come lowest first, so one between basins that are already joined adds nothing.
                    one, two = _root(joined, own), _root(joined, other)
                    if one != two:
                        joined[max(one, two)] = min(one, two)
                        spills[0, found], spills[1, found], spills[2, found] = own, other, level
                        found += 1
    return spills[:, :found].copy()


@numba.njit(cache=True, nogil=True)
def _onset_of_basins(spills: Spills, basins: int) -> Heights:
    """Join basins by their spills, given lowest first. A group's root is its least member, so the sea's is SEA."""
    joined = np.arange(basins + 1)
    parent = np.full(basins + 1, SEA)
    levels = np.full(basins + 1, NEVER, np.int32)
    for spill in range(spills.shape[1]):
        one, two = _root(joined, spills[0, spill]), _root(joined, spills[1, spill])
        if one != two:
            child = max(one, two)
            joined[child] = parent[child] = min(one, two)
            levels[child] = spills[2, spill]
    for basin in range(basins + 1):
        if parent[basin] != SEA:
            levels[basin] = levels[parent[basin]]
    return levels


@numba.njit(cache=True, nogil=True)
def _root(joined: np.ndarray, basin: Any) -> Any:
    while joined[basin] != basin:
        joined[basin] = joined[joined[basin]]
        basin = joined[basin]
    return basin
