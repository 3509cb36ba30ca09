"""What is worked out once for a municipality's roads under its two waters, so that a walk is mostly a look-up."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from evacuation.flooded_area import Scene
from evacuation.network import dijkstra
from evacuation.network.dijkstra import Graph
from evacuation.routing import doors
from evacuation.routing.dangers import Dangers
from evacuation.routing.doors import Doors
from evacuation.routing.way import Barrier
from tsunami.hazards.hazard import Judged
from tsunami.heights import State

# A metre outside the warning's water counts as this much, so that a walk leaves that water first.
CLEAR_SHARE = 0.4
# In metres of walking, for going back into a water that the walk had left.
RETURN_M = 200.0


class Onward(NamedTuple):
    """From every node, the way to the best destination of rank 1."""

    # The next node, or -1 at the destination and where there is no way.
    following: np.ndarray
    cost_m: np.ndarray
    # The refuges that it leads to, by their doors.
    refuges: dict[int, int]

    def path_from(self, node: int) -> np.ndarray:
        return dijkstra.Tree(self.cost_m, self.following, np.zeros(0)).path_to(node)[::-1]


class RoadPlan:
    def __init__(self, scene: Scene, outward: Graph, inward: Graph) -> None:
        assert scene.land.streets
        self.scene = scene
        self.streets = scene.land.streets
        self.nodes = scene.judged_nodes
        self.dangers = Dangers(scene.land)
        self._outward = outward
        self._inward = inward
        self._barred: dict[Barrier, np.ndarray] = {}
        self._door_efforts: dict[Barrier, np.ndarray] = {}
        self._onward: dict[Barrier, Onward] = {}

    @cached_property
    def clear(self) -> np.ndarray:
        """The nodes on the ground outside the warning's water."""
        return np.asarray((self.nodes.leave == State.DRY) & self.streets.grounded)

    @cached_property
    def second_best(self) -> np.ndarray:
        return np.asarray(self.nodes.second_best & self.streets.grounded)

    @cached_property
    def quick(self) -> Graph:
        """By effort alone. No arc leads down from high ground, unless the water surrounds that ground."""
        graph = self._outward
        land = self.scene.land
        mainland = self.scene.dry_nodes & ~self.scene.islands[land.cells(self.streets.xy)]
        down = mainland[graph.leaving] & (self.nodes.stop[graph.to] != State.DRY)
        return graph._replace(effort_m=np.where(down, np.inf, graph.effort_m))

    @cached_property
    def careful(self) -> Graph:
        graph = self.quick
        return graph._replace(effort_m=self._costs_m(graph, graph.leaving, graph.to))

    def _costs_m(self, graph: Graph, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        leave, stop, second_best = self.nodes
        returns = self.streets.grounded[end] & (
            (self.clear[start] & (leave[end] != State.DRY))
            | ((stop[start] != State.WET) & (stop[end] == State.WET))
            | (second_best[start] & ~second_best[end] & (stop[end] != State.DRY))
        )
        costs_m = graph.effort_m + self.dangers.penalties_m(start, end, graph.edge) + RETURN_M * returns
        low_and_clear = self.clear & (stop != State.DRY)
        return np.where(low_and_clear[start] & self.clear[end], CLEAR_SHARE * costs_m, costs_m)

    @cached_property
    def _edge_low_points(self) -> Judged:
        return self.scene.hazard.judge(*self.scene.land.edge_low_points)

    def barred(self, barrier: Barrier) -> np.ndarray | None:
        """The edges that enter a barrier's water."""
        if not any(barrier):
            return None
        if barrier not in self._barred:
            at_ends = barrier.bars(self.nodes)[self.streets.ends].any(axis=1)
            self._barred[barrier] = at_ends | barrier.bars(self._edge_low_points)
        return self._barred[barrier]

    @cached_property
    def _refuge_doors(self) -> Doors:
        return doors.nearest_doors(self.scene.land, self.scene.refuge_xy)

    def refuge_doors(self, barrier: Barrier) -> Doors:
        """A refuge in a barrier's water is infinitely far from its door."""
        node, away_m = self._refuge_doors
        if barrier not in self._door_efforts:
            near = np.flatnonzero(np.isfinite(away_m))
            wet = doors.crosses(self.scene, barrier, self.streets.xy[node[near]], self.scene.refuge_xy[near])
            allowed_m = away_m.copy()
            allowed_m[near[wet]] = np.inf
            self._door_efforts[barrier] = allowed_m
        return Doors(node, self._door_efforts[barrier])

    @cached_property
    def certain_refuges(self) -> np.ndarray:
        return np.array([refuge.certain for refuge in self.scene.refuges], bool)

    def onward(self, barrier: Barrier) -> Onward:
        if barrier not in self._onward:
            self._onward[barrier] = self._search_back(barrier)
        return self._onward[barrier]

    def _search_back(self, barrier: Barrier) -> Onward:
        node, away_m = self.refuge_doors(barrier)
        # The farthest first, so that of two refuges at one door the nearer is kept.
        usable = [
            index for index in np.argsort(-away_m) if self.certain_refuges[index] and away_m[index] < np.inf
        ]
        dry = self.scene.dry_nodes
        graph = self._inward
        tree = dijkstra.spread(
            graph._replace(effort_m=self._costs_m(graph, graph.to, graph.leaving)),
            np.r_[node[usable], np.flatnonzero(dry)],
            np.r_[away_m[usable], np.zeros(dry.sum())],
            barred=self.barred(barrier),
        )
        refuges = {int(node[index]): int(index) for index in usable if not dry[node[index]]}
        return Onward(tree.previous, tree.effort_m.astype(np.float32), refuges)
