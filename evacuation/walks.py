"""Walking distances and paths to safety, along roads or, where there are none, in straight lines."""

from collections.abc import Callable
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacuation.flooded_area import TABLES, Scene
from evacuation.network import dijkstra
from evacuation.routing.doors import Doors, nearest_doors
from evacuation.routing.road_plan import RoadPlan
from evacuation.routing.road_search import RoadSearch
from evacuation.routing.straight_search import StraightPlan, StraightSearch
from evacuation.routing.way import Barrier, Way
from geo.db import revisions
from tsunami.hazards.hazard import Judged

# A closed point closes the roads this near it.
CLOSED_M = 12.0

Search = RoadSearch | StraightSearch
Tracer = Callable[[Way], np.ndarray]


class Closures(NamedTuple):
    bridges: bool = False
    points: tuple[tuple[float, float], ...] = ()


class Straight:
    method = "straight_line"

    def __init__(self, scene: Scene, closures: Closures) -> None:
        self.scene = scene
        self.land = scene.land
        self.closures = closures
        self._lines = StraightPlan(scene)

    @property
    def off_road(self) -> np.ndarray:
        return np.zeros(len(self.scene.crowd.xy), bool)

    def efforts(self, places: np.ndarray, exits: bool = False, limit_m: float = np.inf) -> np.ndarray:
        """For each of the crowd, to the nearest of some places or, with `exits`, of those and the dry land."""
        trees = [KDTree(places)]
        if exits:
            trees.append(self._lines.exits)
        effort_m = np.min([tree.query(self.scene.crowd.xy)[0] for tree in trees], axis=0)
        return np.where(effort_m <= limit_m, effort_m, np.inf)

    def leads_m(self, places: np.ndarray, water_m: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """For each of the crowd, the most that they can wait and still keep ahead of the water, to a place or dry land.

        Times are in metres of walking. `water_m` gives the water's arrival at some points. With no roads to follow,
        the whole walk must end before the water reaches its start.
        """
        return np.asarray(water_m(self.scene.crowd.xy) - self.efforts(places, exits=True))

    def spots(self, near: np.ndarray) -> np.ndarray:
        """Where something could be built for the people at these points."""
        return near

    def search(self, start: np.ndarray, judged: Judged, barrier: Barrier) -> Search:
        return StraightSearch(self._lines, start, judged, barrier)

    def prepare(self) -> None:
        """Works out now what the first search would."""
        _ = self._lines.exits, self.scene.islands, self.land.town_of_cell

    def ways(self, start: np.ndarray) -> tuple[list[Way], Tracer] | None:
        """Every destination worth a look, the nearest first, and how to draw the way to one. None if off the roads."""
        judged = self.scene.judge(self.land.lonlat(start[None]))
        search = self.search(start, judged, Barrier.around(judged))
        if not search.near_road:
            return None
        return sorted(search.careful_ways(np.inf), key=attrgetter("effort_m")), attrgetter("path")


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
        return nearest_doors(self.land, points)

    @cached_property
    def _crowd_doors(self) -> Doors:
        return self.doors(self.scene.crowd.xy)

    @cached_property
    def plan(self) -> RoadPlan:
        return RoadPlan(self.scene, self.outward, self.inward)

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

    def leads_m(self, places: np.ndarray, water_m: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """One search back from safety, for the latest time at which each node can be left. Later is cheaper."""
        at_nodes_m = water_m(self.streets.xy)
        doors = self.doors(places)
        dry = np.flatnonzero(self.scene.dry_nodes)
        latest_m = np.r_[np.minimum(water_m(places) - doors.away_m, at_nodes_m[doors.node]), at_nodes_m[dry]]
        tree = dijkstra.spread(self.inward, np.r_[doors.node, dry], -latest_m, least_m=-at_nodes_m)
        node, away_m = self._crowd_doors
        return np.asarray(np.minimum(-tree.effort_m[node] - away_m, water_m(self.scene.crowd.xy)))

    def spots(self, near: np.ndarray) -> np.ndarray:
        node, away_m = self.doors(near)
        return self.streets.xy[np.unique(node[np.isfinite(away_m)])]

    def search(self, start: np.ndarray, judged: Judged, barrier: Barrier) -> Search:
        return RoadSearch(self.plan, start, judged, barrier)

    def prepare(self) -> None:
        _ = self.plan.careful, self.land.town_of_cell
        for barrier in (Barrier(), Barrier(worst=True), Barrier(warned=True)):
            self.plan.onward(barrier)


@revisions.remembered(*TABLES, size=12)
def walks_in(scene: Scene, closures: Closures) -> Straight:
    return (OnRoads if scene.land.streets else Straight)(scene, closures)
