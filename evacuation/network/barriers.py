"""Cuts roads at barriers, with gaps that the network's builder does not close again.

The builder joins a line's end to any line within TOUCH_M. So each road that leaves a barrier is cut back until
it is clear of every other road, or as far as its first junction. A street that a gate stands beside stays whole.
Lines are in degrees, and a place along one is a vertex's number plus a share of the segment after it.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from evacuation.network.builder import TOUCH_M

CLEAR_M = TOUCH_M + 0.5
LONGEST_CUT_M = 60.0
SAMPLE_M = 0.5
DEGREE_M = 111_000.0

LonLat = tuple[float, float]


class _Step(NamedTuple):
    """From one vertex of a line to the next or the previous."""

    line: int
    start: int
    stop: int
    origin: LonLat
    target: LonLat

    @property
    def segment(self) -> tuple[int, int]:
        return self.line, min(self.start, self.stop)


class _Gap(NamedTuple):
    line: int
    start: float
    stop: float


def cut(lines: Sequence[shapely.LineString], barriers: Collection[LonLat]) -> list[list[shapely.LineString]]:
    """What is left of each line. A barrier counts only where it is a vertex."""
    tree = shapely.STRtree(lines)
    gaps = defaultdict(list)
    for barrier in barriers:
        if tree.query(shapely.Point(barrier), "intersects").size:
            for gap in _Surroundings(barrier, tree, barriers).gaps():
                gaps[gap.line].append(gap)
    return [_without(line, gaps[number]) if number in gaps else [line] for number, line in enumerate(lines)]


class _Surroundings:
    """The roads around one barrier."""

    def __init__(self, barrier: LonLat, tree: shapely.STRtree, barriers: Collection[LonLat]) -> None:
        self.barrier = barrier
        self.barriers = barriers
        self.metres_a_degree = np.array([DEGREE_M * math.cos(math.radians(barrier[1])), DEGREE_M])
        self.steps_from: dict[LonLat, list[_Step]] = defaultdict(list)
        self.segments: list[_Step] = []
        reach = (LONGEST_CUT_M + CLEAR_M) / self.metres_a_degree
        for line in tree.query(shapely.box(*(barrier - reach), *(barrier + reach))).tolist():
            for vertex, (origin, target) in enumerate(pairwise(tree.geometries[line].coords)):
                onward = _Step(line, vertex, vertex + 1, origin, target)
                self.segments.append(onward)
                self.steps_from[origin].append(onward)
                self.steps_from[target].append(_Step(line, vertex + 1, vertex, target, origin))

    def gaps(self) -> Iterator[_Gap]:
        for first in self.steps_from[self.barrier]:
            yield from self._cut_back(self._arm(first))

    def _flat(self, steps: Sequence[_Step]) -> np.ndarray:
        """The two ends of each, in metres from the barrier."""
        ends = np.reshape([(step.origin, step.target) for step in steps], (-1, 2, 2))
        return np.asarray((ends - self.barrier) * self.metres_a_degree)

    def _arm(self, first: _Step) -> list[_Step]:
        """The road as far as a junction, a dead end or another barrier, however many lines it is drawn as."""
        arm = [first]
        while arm[-1].target not in self.barriers:
            onward = [step for step in self.steps_from[arm[-1].target] if step.segment != arm[-1].segment]
            if len(onward) != 1:
                break
            arm += onward
        return arm

    def _cut_back(self, arm: list[_Step]) -> Iterator[_Gap]:
        own = {step.segment for step in arm}
        roads = shapely.linestrings(self._flat([step for step in self.segments if step.segment not in own]))
        others = shapely.GeometryCollection([shapely.Point(0, 0), *roads])
        left_m = LONGEST_CUT_M
        for step, (origin, target) in zip(arm, self._flat(arm), strict=True):
            length_m = math.dist(origin, target)
            for along_m in np.arange(0, length_m, SAMPLE_M):
                share = along_m / length_m
                end = shapely.Point(origin + (target - origin) * share)
                if along_m >= left_m or others.distance(end) > CLEAR_M:
                    yield _Gap(
                        step.line, *sorted((step.start, step.start + (step.stop - step.start) * share))
                    )
                    return
            yield _Gap(step.line, *sorted((step.start, step.stop)))
            left_m -= length_m


def _without(line: shapely.LineString, gaps: list[_Gap]) -> list[shapely.LineString]:
    vertices = shapely.get_coordinates(line)
    numbers = np.arange(len(vertices))
    kept = []
    start = 0.0
    for gap in sorted(gaps):
        kept.append((start, gap.start))
        start = max(start, gap.stop)
    kept.append((start, len(vertices) - 1))
    pieces = []
    for start, stop in kept:
        if start < stop:
            places = [start, *numbers[(start < numbers) & (numbers < stop)], stop]
            lons, lats = (np.interp(places, numbers, axis) for axis in vertices.T)
            pieces.append(shapely.linestrings(lons, lats))
    return pieces
