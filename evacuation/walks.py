"""Walking distances and paths to safety, along roads or, where there are none, in straight lines."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from django.conf import settings
from scipy import ndimage
from scipy.spatial import KDTree

from evacuation.flooded_area import TABLES, Scene
from evacuation.network import dijkstra
from evacuation.refuges import Refuge
from geo.db import revisions
from tsunami.heights import State

# A closed point closes the roads this near it.
CLOSED_M = 12.0
DOORS_TRIED = 12


class Closures(NamedTuple):
    bridges: bool = False
    points: tuple[tuple[float, float], ...] = ()


class Way(NamedTuple):
    effort_m: float
    end: np.ndarray
    # None for a way out of the water.
    refuge: Refuge | None = None
    node: int = -1

    @property
    def certain(self) -> bool:
        return self.refuge is None or self.refuge.certain


class Doors(NamedTuple):
    """Where points join the network, and how far that is: infinite for one that is far from any road."""

    node: np.ndarray
    away_m: np.ndarray


class Straight:
    method = "straight_line"

    def __init__(self, scene: Scene, closures: Closures) -> None:
        self.scene = scene
        self.land = scene.land
        self.closures = closures

    @cached_property
    def _exits(self) -> KDTree:
        dry = (self.scene.cell_states == State.DRY).reshape(self.land.shape)
        return KDTree(self.land.centres(np.flatnonzero(dry & ~ndimage.binary_erosion(dry, border_value=1))))

    @property
    def off_road(self) -> np.ndarray:
        return np.zeros(len(self.scene.crowd.xy), bool)

    def efforts(self, places: np.ndarray, exits: bool = False, limit_m: float = np.inf) -> np.ndarray:
        """For each of the crowd, to the nearest of some places or, with `exits`, of those and the dry land."""
        trees = [KDTree(places)]
        if exits:
            trees.append(self._exits)
        effort_m = np.min([tree.query(self.scene.crowd.xy)[0] for tree in trees], axis=0)
        return np.where(effort_m <= limit_m, effort_m, np.inf)

    def spots(self, near: np.ndarray) -> np.ndarray:
        """Where something could be built for the people at these points."""
        return near

    def ways(self, start: np.ndarray) -> tuple[list[Way], "Tracer"] | None:
        """Every destination worth a look, the nearest first, and how to draw the way to one. None if off the roads."""
        exits = (
            self._exits.data[self._exits.query(start, range(1, min(self._exits.n, 200) + 1))[1]]
            if self._exits.n
            else []
        )
        ends = [*((xy, None) for xy in exits), *zip(self.scene.refuge_xy, self.scene.refuges, strict=True)]
        found = [Way(float(np.hypot(*(xy - start))), xy, refuge) for xy, refuge in ends]
        return sorted(found, key=lambda way: way.effort_m), lambda way: np.array([start, way.end])


class OnRoads(Straight):
    method = "roads"

    def __init__(self, scene: Scene, closures: Closures) -> None:
        super().__init__(scene, closures)
        assert scene.land.streets
        self.streets = scene.land.streets
        closed = self.streets.bridge & closures.bridges
        for point in self.land.xy(list(closures.points)):
            near = np.flatnonzero(np.hypot(*(self.streets.xy[self.streets.ends[:, 0]] - point).T) < 100)
            closed[near] |= shapely.dwithin(
                shapely.linestrings(self.streets.xy[self.streets.ends[near]]), shapely.Point(point), CLOSED_M
            )
        self.outward, self.inward = (
            graph._replace(effort_m=np.where(closed[graph.edge], np.inf, graph.effort_m))
            if closed.any()
            else graph
            for graph in self.land.graphs
        )

    def doors(self, points: np.ndarray) -> Doors:
        """The nearest node that is not across a river."""
        entrances = self.streets.entrances
        farthest_m = settings.EVACUATION["road_within_m"]
        away_m, nearest = self.land.entrance_tree.query(
            points, range(1, DOORS_TRIED + 1), distance_upper_bound=farthest_m
        )
        node = entrances[np.minimum(nearest, len(entrances) - 1)]
        crossed = np.zeros(node.shape)
        for share in np.linspace(0.1, 0.9, 9):
            crossed += self.land.waterways[
                self.land.cells(points[:, None] * (1 - share) + self.streets.xy[node] * share)
            ]
        # A bank may stray into one cell of water, and a point that stands in the water must leave it.
        barred = (crossed * away_m.clip(max=farthest_m) / 9 > self.land.cell_m) & ~self.land.waterways[
            self.land.cells(points)
        ][:, None]
        away_m = np.where(barred, np.inf, away_m)
        best = np.arange(len(points)), away_m.argmin(axis=1)
        return Doors(node[best], away_m[best])

    @cached_property
    def _crowd_doors(self) -> Doors:
        return self.doors(self.scene.crowd.xy)

    @cached_property
    def _refuge_doors(self) -> Doors:
        return self.doors(self.scene.refuge_xy)

    @cached_property
    def _goals(self) -> np.ndarray:
        goals = self.scene.dry_nodes.copy()
        (node, away_m) = self._refuge_doors
        goals[
            node[np.isfinite(away_m) & np.array([refuge.certain for refuge in self.scene.refuges], bool)]
        ] = True
        return goals

    @property
    def off_road(self) -> np.ndarray:
        return np.isinf(self._crowd_doors.away_m)

    def search_back(self, places: np.ndarray, exits: bool, limit_m: float = np.inf) -> dijkstra.Tree:
        """One search, outward from safety."""
        doors = self.doors(places)
        dry = np.flatnonzero(self.scene.dry_nodes) if exits else np.zeros(0, int)
        return dijkstra.spread(
            self.inward, np.r_[doors.node, dry], np.r_[doors.away_m, np.zeros(len(dry))], limit_m
        )

    def efforts(self, places: np.ndarray, exits: bool = False, limit_m: float = np.inf) -> np.ndarray:
        effort_m = (
            self.search_back(places, exits, limit_m).effort_m[self._crowd_doors.node]
            + self._crowd_doors.away_m
        )
        return np.where(effort_m <= limit_m, effort_m, np.inf)

    def spots(self, near: np.ndarray) -> np.ndarray:
        node, away_m = self.doors(near)
        return self.streets.xy[np.unique(node[np.isfinite(away_m)])]

    def ways(self, start: np.ndarray) -> tuple[list[Way], "Tracer"] | None:
        door = self.doors(start[None])
        if np.isinf(door.away_m[0]):
            return None
        tree = dijkstra.spread(self.outward, door.node, door.away_m, goals=self._goals)
        found = sorted([*self._ways_out(tree), *self._ways_to_refuges(tree)], key=lambda way: way.effort_m)
        return found, lambda way: np.vstack([start, self.streets.xy[tree.path_to(way.node)], way.end])

    def _ways_out(self, tree: dijkstra.Tree) -> Iterator[Way]:
        dry = self.scene.dry_nodes
        before = tree.previous[tree.order]
        for node in tree.order[dry[tree.order] & ((before < 0) | ~dry[before])][:200]:
            yield Way(float(tree.effort_m[node]), self.streets.xy[node], None, int(node))

    def _ways_to_refuges(self, tree: dijkstra.Tree) -> Iterator[Way]:
        node, away_m = self._refuge_doors
        effort_m = tree.effort_m[node] + away_m
        for index in np.flatnonzero(np.isfinite(effort_m)):
            yield Way(
                float(effort_m[index]),
                self.scene.refuge_xy[index],
                self.scene.refuges[index],
                int(node[index]),
            )


Tracer = Callable[[Way], np.ndarray]


@revisions.remembered(*TABLES, size=12)
def walks_in(scene: Scene, closures: Closures) -> Straight:
    return (OnRoads if scene.land.streets else Straight)(scene, closures)
