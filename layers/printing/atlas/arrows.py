"""The way to set out from points all over the flooded land, chosen as the resident's page chooses it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacuation.advice.choice import choose_way
from evacuation.walks import Closures, OnRoads, Straight
from layers.printing.atlas.contents import AtlasContents
from layers.printing.frame import Frame
from tsunami.heights import NODATA
from tsunami.terrain import lookup

# In units of paper.
SPACING = 30
NEAR_EDGE = 4
DESCENT_CM = 75


class Start(NamedTuple):
    point: shapely.Point
    # None where no destination can be reached in time, so that the instruction is to climb.
    way: shapely.LineString | None


class Arrows:
    def __init__(self, contents: AtlasContents) -> None:
        self.land = contents.land
        self.scene = contents.worst_scene
        self.walks = (OnRoads if self.land.streets else Straight)(self.scene, Closures())
        self.deadline = contents.deadline
        self.flooded = contents.flooded_xy

    def on(self, frame: Frame) -> Iterator[Start]:
        """In degrees."""
        for xy in self._starts(frame):
            lonlat = self.land.lonlat(xy[None])
            choice = choose_way(self.walks, xy, self.scene.judge(lonlat), self.deadline)
            point = shapely.Point(lonlat[0])
            if choice.advice == "leave":
                # The first step, from wherever one stands to the road, is no street to follow.
                path = choice.ways[0].path
                path = path[1:] if self.land.streets and len(path) > 2 else path
                if not self._descends(path, SPACING * frame.unit_m):
                    yield Start(point, shapely.LineString(self.land.lonlat(path)))
            elif choice.near_road and not choice.at_refuge:
                yield Start(point, None)

    def _descends(self, path: np.ndarray, within_m: float) -> bool:
        """Paper cannot say why a way begins downhill, as from the foot of a hill that has no road, so it has no arrow."""
        ends = shapely.line_interpolate_point(shapely.LineString(path), [0, within_m])
        start_cm, end_cm = lookup.surface(*self.land.lonlat(shapely.get_coordinates(ends)).T).ground
        return bool(NODATA not in (start_cm, end_cm) and end_cm < start_cm - DESCENT_CM)

    def _starts(self, frame: Frame) -> np.ndarray:
        """For each square of the sheet that holds flooded land, the flooded cell nearest to its middle."""
        west, south, east, north = self.land.flat(shapely.box(*frame.extent)).bounds
        inset_m, step_m = NEAR_EDGE * frame.unit_m, SPACING * frame.unit_m
        xy = self.flooded
        xy = xy[shapely.contains_xy(shapely.box(west, south, east, north).buffer(-inset_m), *xy.T)]
        if not len(xy):
            return xy
        middles = (np.unique(np.floor(xy / step_m), axis=0) + 0.5) * step_m
        return xy[np.unique(KDTree(xy).query(middles)[1])]
