"""Dijkstra's shortest paths on the walking network, weighted by slope.

Effort is in level metres: the distance on the flat that takes as long.
"""

import heapq
from typing import NamedTuple

import numba
import numpy as np

# Heights are too coarse to give the slope of anything shorter, or to be believed when steeper.
SLOPE_RUN_M = 15.0
STEEPEST = 0.5


class Graph(NamedTuple):
    """The arcs that leave node n are `first[n]` up to `first[n + 1]`."""

    first: np.ndarray
    to: np.ndarray
    effort_m: np.ndarray
    edge: np.ndarray

    @property
    def leaving(self) -> np.ndarray:
        """For each arc, the node that it leaves."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    def arcs_along(self, nodes: np.ndarray) -> np.ndarray:
        """The cheapest arc from each node of a path to the next."""
        return _arcs(self.first, self.to, self.effort_m, nodes)


class Tree(NamedTuple):
    effort_m: np.ndarray
    previous: np.ndarray
    # The nodes reached, the nearest first.
    order: np.ndarray

    def path_to(self, node: int) -> np.ndarray:
        return _path(self.previous, node)


def slowing(rise_m: np.ndarray, length_m: np.ndarray) -> np.ndarray:
    """Tobler's hiking function, as a multiple of the time on the flat. Going down is never quicker."""
    slope = np.clip(np.nan_to_num(rise_m) / np.maximum(length_m, SLOPE_RUN_M), -STEEPEST, STEEPEST)
    return np.maximum(np.exp(3.5 * (np.abs(slope + 0.05) - 0.05)), 1)


def graph(nodes: int, ends: np.ndarray, there_m: np.ndarray, back_m: np.ndarray) -> Graph:
    leaving = np.r_[ends[:, 0], ends[:, 1]]
    order = np.argsort(leaving, kind="stable")
    first = np.r_[0, np.cumsum(np.bincount(leaving, minlength=nodes))]
    to = np.r_[ends[:, 1], ends[:, 0]][order].astype(np.int64)
    return Graph(first, to, np.r_[there_m, back_m][order].astype(float), order % max(len(ends), 1))


def spread(
    over: Graph,
    sources: np.ndarray,
    start_m: np.ndarray,
    limit_m: float = np.inf,
    goals: np.ndarray | None = None,
    barred: np.ndarray | None = None,
    least_m: np.ndarray | None = None,
) -> Tree:
    """Dijkstra from several sources at once, keeping off the edges that are `barred`.

    Past the first of `goals`, it goes only as far as an alternative might lie. No node costs less than its `least_m`.
    """
    none = np.zeros(0, bool)
    return Tree(
        *_spread(
            over.first,
            over.to,
            over.effort_m,
            np.asarray(sources, np.int64),
            np.asarray(start_m, float),
            float(limit_m),
            none if goals is None else goals,
            over.edge,
            none if barred is None else barred,
            np.zeros(0) if least_m is None else least_m,
        )
    )


@numba.njit(cache=True, nogil=True)
def _spread(
    first: np.ndarray,
    to: np.ndarray,
    cost: np.ndarray,
    sources: np.ndarray,
    start: np.ndarray,
    limit: float,
    goals: np.ndarray,
    edge: np.ndarray,
    barred: np.ndarray,
    least: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    best = np.full(len(first) - 1, np.inf)
    previous = np.full(len(first) - 1, -1, np.int32)
    order = np.empty(len(first) - 1, np.int32)
    settled = 0
    heap = [(0.0, 0) for _ in range(0)]
    for index, source in enumerate(sources):
        if start[index] < best[source] and start[index] <= limit:
            best[source] = start[index]
            heapq.heappush(heap, (start[index], source))
    while heap:
        effort, node = heapq.heappop(heap)
        if effort > best[node]:
            continue
        if effort > limit:
            best[node] = np.inf
            continue
        order[settled] = node
        settled += 1
        if len(goals) and goals[node]:
            limit = min(limit, 1.3 * effort + 1000)
        for arc in range(first[node], first[node + 1]):
            if len(barred) and barred[edge[arc]]:
                continue
            further = effort + cost[arc]
            if len(least):
                further = max(further, least[to[arc]])
            if further < best[to[arc]] and further <= limit:
                best[to[arc]] = further
                previous[to[arc]] = node
                heapq.heappush(heap, (further, to[arc]))
    return best, previous, order[:settled]


@numba.njit(cache=True, nogil=True)
def _path(previous: np.ndarray, node: int) -> np.ndarray:
    path = [node]
    while previous[path[-1]] >= 0:
        path.append(previous[path[-1]])
    return np.array(path[::-1])


@numba.njit(cache=True, nogil=True)
def _arcs(first: np.ndarray, to: np.ndarray, cost: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    arcs = np.full(len(nodes) - 1, -1, np.int64)
    for step in range(len(arcs)):
        for arc in range(first[nodes[step]], first[nodes[step] + 1]):
            if to[arc] == nodes[step + 1] and (arcs[step] < 0 or cost[arc] < cost[arcs[step]]):
                arcs[step] = arc
    return arcs
