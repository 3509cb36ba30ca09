"""The ways from one point in straight lines, where no roads are loaded."""

from functools import cached_property

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from evacuation.flooded_area import Scene
from evacuation.refuges import Refuge
from evacuation.routing import dangers
from evacuation.routing.way import Barrier, Way, distinct, exposed_m
from tsunami.hazards.hazard import Judged
from tsunami.heights import NODATA, State
from tsunami.terrain import lookup

STEP_M = 5.0
CELLS_TRIED = 2000
LINES_TRIED = 8
# In metres of walking.
DANGER_M = 100.0
BLOCKED_M = 10_000.0


class StraightPlan:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene

    @cached_property
    def exits(self) -> KDTree:
        return self._rim(self.scene.cell_states == State.DRY)

    @cached_property
    def second_best(self) -> KDTree:
        lon, lat = self.scene.land.cell_lonlat.T
        return self._rim(self.scene.hazard.judge(lon, lat, self.scene.land.surface).second_best)

    def _rim(self, cells: np.ndarray) -> KDTree:
        land = self.scene.land
        area = cells.reshape(land.shape)
        return KDTree(land.centres(np.flatnonzero(area & ~ndimage.binary_erosion(area, border_value=1))))


class StraightSearch:
    near_road = True

    def __init__(self, plan: StraightPlan, start: np.ndarray, judged: Judged, barrier: Barrier) -> None:
        self.plan = plan
        self.scene = plan.scene
        self.start = start
        self.judged = judged
        self.barrier = barrier

    def careful_ways(self, reach_m: float, in_time_m: float = np.inf) -> list[Way]:
        if self.judged.stop[0] == State.DRY:
            return []
        ways = [self._way(end) for end in self._nearest(self.plan.exits)]
        by_distance = np.argsort(np.hypot(*(self.scene.refuge_xy - self.start).T), kind="stable")
        for certain in (True, False):
            chosen = [index for index in by_distance if self.scene.refuges[index].certain == certain]
            ways += [self._way(self.scene.refuge_xy[i], self.scene.refuges[i]) for i in chosen[:LINES_TRIED]]
        if not self.judged.second_best[0]:
            ways += [self._way(end, second_best=True) for end in self._nearest(self.plan.second_best)[:2]]
        return [way for way in ways if way]

    def quick_ways(self, reach_m: float) -> list[Way]:
        """No line is quicker than those."""
        return []

    def _nearest(self, cells: KDTree) -> np.ndarray:
        if not cells.n:
            return np.zeros((0, 2))
        ends = cells.data[cells.query(self.start, range(1, min(cells.n, CELLS_TRIED) + 1))[1]]
        return np.asarray(ends[distinct(ends, LINES_TRIED)])

    def _way(self, end: np.ndarray, refuge: Refuge | None = None, second_best: bool = False) -> Way | None:
        """None if the line enters the barrier's water."""
        land = self.scene.land
        length_m = float(np.hypot(*(end - self.start)))
        efforts_m = np.linspace(0, length_m, int(length_m / STEP_M) + 2)
        xy = np.linspace(self.start, end, len(efforts_m))
        lon, lat = land.lonlat(xy).T
        surface = lookup.surface(lon, lat)
        judged = self.scene.hazard.judge(lon, lat, surface)
        if self.barrier.bars(judged).any():
            return None
        on_land = surface.ground != NODATA
        # A point that stands in the water must leave it.
        crossed = surface.water & np.maximum.accumulate(on_land)
        blocked = bool(crossed.sum() * STEP_M > land.cell_m)
        from_sea_m = land.from_sea_m(xy)
        height_m = np.where(on_land, surface.ground / 100, np.nan)
        found = dangers.dangers_of(from_sea_m, height_m, np.diff(efforts_m), river=blocked, underpass=False)
        return Way(
            effort_m=length_m,
            end=end,
            refuge=refuge,
            path=np.array([self.start, end]),
            exposed_m=exposed_m(efforts_m, judged.leave == State.DRY),
            cost_m=length_m + DANGER_M * len(found) + BLOCKED_M * blocked,
            dangers=found,
            second_best=second_best,
            inland=bool(from_sea_m[-1] >= from_sea_m[0]),
            blocked=blocked,
        )
