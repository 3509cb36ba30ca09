"""Where a point joins the walking network."""

from typing import NamedTuple

import numpy as np
from django.conf import settings

from evacuation.flooded_area import Scene
from evacuation.network.study_area import Land
from evacuation.routing.way import Barrier

DOORS_TRIED = 12
# The ground between a point and its door is looked at this often.
STEP_M = 4.0


class Doors(NamedTuple):
    """Where points join the network, and how far that is: infinite for one that is far from any road."""

    node: np.ndarray
    away_m: np.ndarray


def candidate_doors(land: Land, points: np.ndarray) -> Doors:
    """For each point a row of nodes, the nearest first. Those across a river are infinitely far."""
    assert land.streets
    entrances = land.streets.entrances
    farthest_m = settings.EVACUATION["road_within_m"]
    away_m, nearest = land.entrance_tree.query(
        points, range(1, DOORS_TRIED + 1), distance_upper_bound=farthest_m
    )
    node = entrances[np.minimum(nearest, len(entrances) - 1)]
    crossed = np.zeros(node.shape)
    for share in np.linspace(0.1, 0.9, 9):
        crossed += land.waterways[land.cells(points[:, None] * (1 - share) + land.streets.xy[node] * share)]
    # A bank may stray into one cell of water, and a point that stands in the water must leave it.
    across = crossed * away_m.clip(max=farthest_m) / 9 > land.cell_m
    barred = across & ~land.waterways[land.cells(points)][:, None]
    return Doors(node, np.where(barred, np.inf, away_m))


def nearest_doors(land: Land, points: np.ndarray) -> Doors:
    node, away_m = candidate_doors(land, points)
    best = np.arange(len(points)), away_m.argmin(axis=1)
    return Doors(node[best], away_m[best])


def crosses(scene: Scene, barrier: Barrier, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Whether each straight line enters the water of a barrier."""
    if not any(barrier) or not len(ends):
        return np.zeros(len(ends), bool)
    starts = np.broadcast_to(starts, ends.shape)
    counts = np.ceil(np.hypot(*(ends - starts).T) / STEP_M).astype(int) + 1
    line = np.repeat(np.arange(len(ends)), counts)
    share = np.concatenate([np.linspace(1, 0, count) for count in counts])[:, None]
    points = starts[line] * (1 - share) + ends[line] * share
    return np.bincount(line, barrier.bars(scene.judge(scene.land.lonlat(points)))) > 0
