"""A town's area-by-level curves, which turn any level into a look-up."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from geo import shapes
from tsunami.grid import Grid, centres
from tsunami.heights import HIGHEST_LEVEL_M, NEVER, NODATA, Heights, level_cm

# Outlines are good to a few metres, so a town may overhang a terrain by this share unremarked.
OVERHANG = 0.001


class Curve(NamedTuple):
    """`area_m2[i]` lies at or below `height_cm[i]`."""

    height_cm: Sequence[int]
    area_m2: Sequence[float]

    def area_below(self, level_m: float) -> float:
        steps = bisect_left(self.height_cm, level_cm(level_m))
        return self.area_m2[steps - 1] if steps else 0.0


class Part(NamedTuple):
    """The land of a town that one terrain answers for."""

    layer: int
    lowest_cm: int
    onset_cm: int | None
    land_m2: float
    ground: Curve
    onset: Curve


class Layer(NamedTuple):
    grid: Grid
    footprint: shapely.Polygon


class Survey(NamedTuple):
    parts: list[Part]
    partly_covered: bool


def curve(heights: Heights, cell_m2: float) -> Curve:
    steps, counts = np.unique(heights[heights < level_cm(HIGHEST_LEVEL_M)], return_counts=True)
    return Curve(steps.tolist(), (np.cumsum(counts) * cell_m2).tolist())


def survey(town: shapely.MultiPolygon, layers: Sequence[Layer]) -> Survey:
    """Measure a town on terrains given from the most accurate down.

    A terrain answers for all of the town within its extent, and its nodata is taken for water. Only
    where it is mostly nodata does the next one fill in; the next also answers beyond its extent.
    """
    parts: list[Part] = []
    better: list[tuple[Grid, bool]] = []
    beyond, centre = town, town.centroid
    for index, (grid, footprint) in enumerate(layers):
        outline = shapes.project(town, shapes.LONLAT, grid.crs)
        if (window := grid.window(outline)) is None:
            continue
        patch = grid.patch(outline, window)
        if not patch.cells.any() and footprint.contains(centre):
            patch = grid.patch(outline, window, all_touched=True)
        land = patch.cells & (patch.ground != NODATA)
        mostly_land = 2 * land.sum() >= max(patch.cells.sum(), 1)
        for other, trusted in better:
            found = other.sample(*centres(patch, land), grid.crs)
            land[land] = ~found.inside if trusted else found.ground == NODATA
        if land.any():
            parts.append(
                _part(index, patch.ground[land], patch.onset[land], grid.cell_area_m2(centre.x, centre.y))
            )
            better.append((grid, bool(mostly_land)))
            beyond = shapely.Polygon() if footprint.contains(beyond) else beyond.difference(footprint)
        if mostly_land and footprint.contains(town):
            break
    town_m2 = abs(shapes.GEOD.geometry_area_perimeter(shapely.orient_polygons(town))[0])
    mostly_nodata = 2 * sum(part.land_m2 for part in parts) < town_m2
    return Survey(parts, mostly_nodata or beyond.area > OVERHANG * town.area)


def _part(layer: int, ground: Heights, onset: Heights, cell_m2: float) -> Part:
    first_wet = int(onset.min())
    return Part(
        layer,
        int(ground.min()),
        None if first_wet == NEVER else first_wet,
        len(ground) * cell_m2,
        curve(ground, cell_m2),
        curve(onset, cell_m2),
    )
