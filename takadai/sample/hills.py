"""Simulates stream erosion to cut valleys into the sample city's hills."""

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

NEIGHBOURS = np.array([(-1, -1), (-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0), (1, 1)])
STEPS = np.hypot(*NEIGHBOURS.T)


def neighbours(inside: np.ndarray) -> np.ndarray:
    """The 8 neighbours of each cell inside, by number. All cells outside share the last number."""
    rows, columns = np.nonzero(inside)
    number = np.full(inside.shape, rows.size)
    number[inside] = np.arange(rows.size)
    return number[rows[:, None] + NEIGHBOURS[:, 0], columns[:, None] + NEIGHBOURS[:, 1]]


def graph(around: np.ndarray, cost: np.ndarray) -> sparse.csr_array:
    count = len(around)
    edges = np.repeat(np.arange(count), 8), around.ravel()
    # Several neighbours may be outside, and a sparse array would add their costs up.
    shared = np.where(around == count, (around == count).sum(axis=1, keepdims=True), 1)
    return sparse.csr_array(((cost / shared).ravel(), edges), shape=(count + 1, count + 1))


def eroded(uplift: np.ndarray, cell_m: float, rounds: int = 10) -> np.ndarray:
    """Heights in m where uplift and erosion balance: the more land a stream drains, the gentler it falls."""
    rng = np.random.default_rng(7)
    inside = uplift > 0
    around = neighbours(inside)
    count = len(around)
    hardness = np.exp(5 * ndimage.gaussian_filter(rng.normal(size=inside.shape), 2))[inside]
    cost = hardness[:, None] * STEPS
    # With few easy ways out, the streams gather into long valleys.
    cost += (around == count) * np.where(rng.random((count, 1)) < 0.012, 0, 22)
    height = dijkstra(graph(around, cost).T, indices=count)
    for _ in range(rounds):
        fall = (height[:-1, None] - height[around]) / STEPS
        # Always taking the steepest way would line the valleys up with the grid.
        way = (fall * rng.uniform(0.45, 1, fall.shape)).argmax(axis=1)
        downstream = np.append(around[np.arange(count), way], count)
        slope = np.minimum(uplift[inside] / _drained(downstream)[:-1] ** 0.58, 0.62)
        height = _summed_to_outlet(np.append(slope * STEPS[way] * cell_m, 0), downstream)
    heights = np.zeros(inside.shape)
    heights[inside] = height[:-1]
    return heights


def _drained(downstream: np.ndarray) -> np.ndarray:
    # Each pass doubles the reach, so a stream of n cells takes log n passes.
    area = np.ones(downstream.size)
    while downstream.min() < downstream.size - 1:
        area = area + np.bincount(downstream, area, downstream.size)
        downstream = downstream[downstream]
    return area


def _summed_to_outlet(rise: np.ndarray, downstream: np.ndarray) -> np.ndarray:
    while downstream.min() < downstream.size - 1:
        rise = rise + rise[downstream]
        downstream = downstream[downstream]
    return rise
