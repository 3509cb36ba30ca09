"""The ways from one point along the roads: the prepared way to rank 1, and whatever else lies within reach."""

from collections.abc import Iterator

import numpy as np

from evacuation.network import dijkstra
from evacuation.network.dijkstra import Graph
from evacuation.routing import doors
from evacuation.routing.road_plan import RoadPlan
from evacuation.routing.way import Barrier, Way, distinct, exposed_m
from tsunami.hazards.hazard import Judged
from tsunami.heights import State
from tsunami.terrain import lookup

MOST_WAYS = 3
# Penalties make a way's cost up to about this many times its effort.
COST_ALLOWANCE = 2.0
# From ground that may not be high enough, a walk goes on for up to this far.
FURTHER_M = 400.0
# When going further, a metre of height is worth this many from the sea.
HEIGHT_WORTH = 50.0
LEAST_GAIN_M = 25.0


class RoadSearch:
    def __init__(self, plan: RoadPlan, start: np.ndarray, judged: Judged, barrier: Barrier) -> None:
        self.plan = plan
        self.start = start
        self.judged = judged
        self.barrier = barrier
        self.start_m = _metres(lookup.spots(plan.scene.land.lonlat(start[None]).tolist())[0].ground_cm)
        node, away_m = (row[0] for row in doors.candidate_doors(plan.scene.land, start[None]))
        node, away_m = node[np.isfinite(away_m)], away_m[np.isfinite(away_m)]
        self.near_road = len(node) > 0
        allowed = np.flatnonzero(~doors.crosses(plan.scene, barrier, start, plan.streets.xy[node]))
        self.door = doors.Doors(node[allowed[:1]], away_m[allowed[:1]])

    def careful_ways(self, reach_m: float, in_time_m: float = np.inf) -> list[Way]:
        """Those with the fewest dangers. Ways to rank 1 are found however far it is, and others within reach.

        Ground of rank 2 may flood, so a walk goes on over it only for the `in_time_m` that there is time for.
        """
        if not len(self.door.node):
            return []
        plan = self.plan
        tree = self._spread(plan.careful, COST_ALLOWANCE * reach_m, plan.scene.dry_nodes)
        if self.judged.stop[0] == State.DRY:
            # The point itself is high enough, but the position is rough.
            return list(self._further(tree, plan.scene.dry_nodes, second_best=False))
        ground = self._first_of(tree, plan.scene.dry_nodes)[:200]
        ways = [
            self._way(tree.path_to(ground[index])) for index in distinct(plan.streets.xy[ground], MOST_WAYS)
        ]
        ways += self._to_refuges(tree)
        ways += self._further(tree, plan.second_best, second_best=True, limit_m=in_time_m)
        if not any(way.certain for way in ways):
            ways += self._onward(self.door.node, self.barrier)
        return ways

    def quick_ways(self, reach_m: float) -> list[Way]:
        """The quickest to each kind of safety within reach, whatever its dangers."""
        if not len(self.door.node) or self.judged.stop[0] == State.DRY:
            return []
        plan = self.plan
        tree = self._spread(plan.quick, reach_m, plan.scene.dry_nodes)
        ways = [self._way(tree.path_to(node)) for node in self._first_of(tree, plan.scene.dry_nodes)[:1]]
        ways += self._to_refuges(tree)
        for node in self._first_of(tree, plan.second_best)[:1]:
            if node != self.door.node[0]:
                ways.append(self._way(tree.path_to(node), second_best=True))
        low_and_clear = tree.order[plan.clear[tree.order] & ~plan.scene.dry_nodes[tree.order]]
        if len(low_and_clear):
            staying_clear = self.barrier._replace(warned=True)
            leads_on = np.isfinite(plan.onward(staying_clear).cost_m[low_and_clear])
            for node in low_and_clear[leads_on][:1]:
                ways += self._onward(tree.path_to(node), staying_clear)
        return ways

    def _spread(self, graph: Graph, limit_m: float, goals: np.ndarray) -> dijkstra.Tree:
        return dijkstra.spread(graph, *self.door, limit_m, goals, self.plan.barred(self.barrier))

    @staticmethod
    def _first_of(tree: dijkstra.Tree, wanted: np.ndarray) -> np.ndarray:
        """The nodes at which the search came onto such ground, the nearest first."""
        before = tree.previous[tree.order]
        return np.asarray(tree.order[wanted[tree.order] & ((before < 0) | ~wanted[before])])

    def _to_refuges(self, tree: dijkstra.Tree) -> Iterator[Way]:
        node, away_m = self.plan.refuge_doors(self.barrier)
        costs_m = tree.effort_m[node] + away_m
        reached = np.flatnonzero(np.isfinite(costs_m))
        reached = reached[np.argsort(costs_m[reached], kind="stable")]
        certain = self.plan.certain_refuges[reached]
        for index in (*reached[certain][:MOST_WAYS], *reached[~certain][:MOST_WAYS]):
            yield self._way(tree.path_to(node[index]), index)

    def _further(
        self, tree: dijkstra.Tree, wanted: np.ndarray, second_best: bool, limit_m: float = np.inf
    ) -> Iterator[Way]:
        """Onto such ground, and on to the point of it that is highest and farthest from the sea."""
        reached = tree.order[wanted[tree.order]]
        if not len(reached):
            return
        first_m = tree.effort_m[reached[0]]
        near = reached[tree.effort_m[reached] <= max(first_m, min(first_m + FURTHER_M, limit_m))]
        dangers = self.plan.dangers
        worth = dangers.from_sea_m[near] + HEIGHT_WORTH * np.nan_to_num(dangers.height_m[near])
        already_there = near[0] == self.door.node[0] and (not second_best or self.judged.second_best[0])
        if not already_there or worth.max() > worth[0] + LEAST_GAIN_M:
            yield self._way(tree.path_to(near[worth.argmax()]), second_best=second_best)

    def _onward(self, lead: np.ndarray, barrier: Barrier) -> Iterator[Way]:
        """Along `lead`, and from its end by the prepared way."""
        onward = self.plan.onward(barrier)
        if np.isfinite(onward.cost_m[lead[-1]]):
            nodes = np.r_[lead[:-1], onward.path_from(lead[-1])]
            yield self._way(nodes, onward.refuges.get(int(nodes[-1])))

    def _way(self, nodes: np.ndarray, refuge: int | None = None, second_best: bool = False) -> Way:
        plan, streets = self.plan, self.plan.streets
        arcs = plan.careful.arcs_along(nodes)
        edges = plan.careful.edge[arcs]
        end = streets.xy[nodes[-1]] if refuge is None else plan.scene.refuge_xy[refuge]
        last_m = float(np.hypot(*(end - streets.xy[nodes[-1]])))
        first_m = float(self.door.away_m[0])
        efforts_m = np.cumsum(np.r_[0, first_m, plan.quick.effort_m[arcs], last_m])
        # The middle of a bridge or a tunnel is as clear as the ground before it.
        last_grounded = nodes[np.maximum.accumulate(streets.grounded[nodes] * np.arange(len(nodes)))]
        clear = plan.clear[last_grounded] | (second_best & plan.second_best[last_grounded])
        starts_clear = self.judged.leave[0] == State.DRY or (second_best and self.judged.second_best[0])
        ends_clear = refuge is None or plan.scene.judged_refuges.leave[refuge] == State.DRY
        goal = None if refuge is None else plan.scene.refuges[refuge]
        from_sea_m = plan.dangers.from_sea_m[nodes]
        return Way(
            effort_m=float(efforts_m[-1]),
            end=end,
            refuge=goal,
            node=int(nodes[-1]),
            path=np.vstack([self.start, streets.xy[nodes], end]),
            exposed_m=exposed_m(efforts_m, np.r_[starts_clear, clear, ends_clear]),
            cost_m=first_m + float(plan.careful.effort_m[arcs].sum()) + last_m,
            dangers=plan.dangers.along(
                nodes, edges, self.start_m, _metres(goal.facility.ground_cm if goal else None)
            ),
            second_best=second_best,
            inland=bool(from_sea_m[-1] >= from_sea_m[0]),
            street=str(streets.names[streets.named[edges[-1]]]) if len(edges) else "",
        )


def _metres(height_cm: int | None) -> float:
    return np.nan if height_cm is None else height_cm / 100
