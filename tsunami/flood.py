"""Onset: the level above which each cell is joined to the sea, by a priority flood."""

import numba
import numpy as np

from tsunami.heights import NEVER, NODATA, Heights

UNSEEN, LAST = 0, -1


def sea_on_edge(ground: Heights) -> np.ndarray:
    """The rows and columns of the edge cells that water starts from: nodata, or at most 0 m."""
    sea = np.zeros(ground.shape, bool)
    for edge in (np.s_[0, :], np.s_[-1, :], np.s_[:, 0], np.s_[:, -1]):
        sea[edge] = ground[edge] <= 0
    return np.argwhere(sea)


def onset(ground: Heights) -> Heights:
    """Water passes through nodata and between all 8 neighbours. NEVER if the edge has no sea."""
    rows, columns = sea_on_edge(ground).T
    if not len(rows):
        return np.full(ground.shape, NEVER, np.int32)
    # A frame of cells that count as seen spares the inner loop every bounds check.
    levels = np.pad(ground, 1)
    queue = np.pad(np.full(ground.shape, UNSEEN, np.int32), 1, constant_values=LAST)
    width = levels.shape[1]
    _flood(levels.ravel(), queue.ravel(), (rows + 1) * width + columns + 1, width)
    return levels[1:-1, 1:-1]


@numba.njit(cache=True, nogil=True)
def _flood(levels: Heights, queue: Heights, seeds: np.ndarray, width: int) -> None:
    """Raise `levels` in place. Heights are integers, so the queue is one linked list for each."""
    heads = np.full(NEVER - NODATA + 1, LAST, np.int32)
    for cell in seeds:
        queue[cell] = heads[levels[cell] - NODATA]
        heads[levels[cell] - NODATA] = cell
    steps = (-width - 1, -width, -width + 1, width - 1, width, width + 1, -1, 1)
    for bucket in range(len(heads)):
        while heads[bucket] != LAST:
            cell = heads[bucket]
            heads[bucket] = queue[cell]
            for step in steps:
                neighbour = cell + step
                if queue[neighbour] == UNSEEN:
                    reached = max(levels[neighbour] - NODATA, bucket)
                    levels[neighbour] = reached + NODATA
                    queue[neighbour] = heads[reached]
                    heads[reached] = neighbour
