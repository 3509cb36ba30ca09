"""Turns streets into weighted points: homes stand along streets, and thickest where streets are."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from geo.homes import points
from geo.homes.points import Points

STEP_M = 25.0
NEIGHBOURHOOD_M = 150.0


class Streets(NamedTuple):
    lines: np.ndarray
    source: np.ndarray


def along(streets: Streets) -> Points:
    """A point for about every STEP_M, weighing the metres of street that it stands for."""
    lonlat, line = shapely.get_coordinates(streets.lines, return_index=True)
    if not len(line):
        return points.NONE
    steps_m = np.linalg.norm(np.diff(points.metres(*lonlat.T), axis=0), axis=1) * (np.diff(line) == 0)
    run_m = np.r_[0, np.cumsum(steps_m)]
    start_m = run_m[np.searchsorted(line, np.arange(len(streets.lines)))]
    length_m = np.diff(start_m, append=run_m[-1])
    counts = np.ceil(np.round(length_m / STEP_M, 6)).astype(int)
    owner = np.repeat(np.arange(len(counts)), counts)
    piece_m = length_m[owner] / counts[owner]
    nth = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    at_m = start_m[owner] + (nth + 0.5) * piece_m
    lon, lat = (np.interp(at_m, run_m, axis) for axis in lonlat.T)
    return Points(lon, lat, piece_m, streets.source[owner]).in_order()


class Frontage:
    def __init__(self, streets: Points) -> None:
        self.points = streets
        self._xy = points.metres(streets.lon, streets.lat)
        self._tree = KDTree(self._xy)

    def weighted(self, chosen: np.ndarray) -> Points:
        """By the amount of street around each, so that a mountain road counts for less than a grid of lanes."""
        around = self._tree.query_ball_point(self._xy[chosen], NEIGHBOURHOOD_M, return_length=True)
        found = self.points.at(chosen)
        return found._replace(weight=found.weight * around)
