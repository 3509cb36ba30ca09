"""Computes a town's area-by-level (hypsometric) curves, which turn any level into a look-up."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely

from geo.geometry import shapes
from tsunami.heights import HIGHEST_LEVEL_M, NEVER, Heights, level_cm
from tsunami.terrain.grid import GAP, UNRANKED, Grid, Patch, centres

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

    rank: int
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


class _Tally:
    """How many cells lie at each height that a level can pass."""

    def __init__(self) -> None:
        self.cells = 0
        self.lowest_cm = NEVER
        self.steps: np.ndarray = np.empty(0, np.int32)
        self.counts: np.ndarray = np.empty(0)

    def add(self, heights: Heights) -> None:
        self.cells += len(heights)
        self.lowest_cm = int(heights.min(initial=self.lowest_cm))
        steps, counts = np.unique(heights[heights < level_cm(HIGHEST_LEVEL_M)], return_counts=True)
        self.steps, step = np.unique(np.concatenate([self.steps, steps]), return_inverse=True)
        self.counts = np.bincount(step, np.concatenate([self.counts, counts]))

    def curve(self, cell_m2: float) -> Curve:
        return Curve(self.steps.tolist(), (np.cumsum(self.counts) * cell_m2).tolist())


class _Cover:
    """A town's cells on one grid, whatever their parts."""

    def __init__(self, town: shapely.MultiPolygon, layer: Layer) -> None:
        self.grid = layer.grid
        self.outline = shapes.project(town, shapes.LONLAT, layer.grid.crs)
        self.all_touched = False
        self.first = list(islice(self.grid.patches(self.outline), 2))
        if not self.first and layer.footprint.contains(town.centroid):
            self.all_touched = True
            self.first = list(islice(self.grid.patches(self.outline, all_touched=True), 2))
        self.ranks: set[int] = set()
        self.has_gaps = False
        cells = land = 0
        for patch in self.patches():
            ranks = patch.rank[patch.cells]
            self.ranks.update(rank for rank in self.grid.ranks if rank in ranks)
            self.has_gaps |= bool((patch.onset[patch.cells] == GAP).any())
            cells = cells + len(ranks)
            land = land + int((ranks != UNRANKED).sum())
        self.mostly_land = 2 * land >= max(cells, 1)

    def patches(self) -> Iterable[Patch]:
        """Most towns fit one patch, which is kept. A larger one is read again, and never held whole."""
        return self.first if len(self.first) < 2 else self.grid.patches(self.outline, self.all_touched)


def survey(town: shapely.MultiPolygon, layers: Mapping[int, Layer]) -> Survey:
    """Measure a town on terrains given by rank, the most accurate first. Parts of one share its grid.

    A terrain answers for all of the town within its extent, and its nodata is taken for water. The next
    fills in its survey gaps, and the rest only where it is mostly nodata; it also answers beyond its extent.
    """
    parts: list[Part] = []
    covers: dict[Grid, _Cover] = {}
    better: set[_Cover] = set()
    beyond = town
    for rank, (grid, footprint) in layers.items():
        cover = covers[grid] = covers.get(grid) or _Cover(town, layers[rank])
        if rank not in cover.ranks:
            continue
        if part := _part(rank, cover, better - {cover}, town.centroid):
            parts.append(part)
            better.add(cover)
            beyond = shapely.Polygon() if footprint.contains(beyond) else beyond.difference(footprint)
        if cover.mostly_land and not cover.has_gaps and rank == max(cover.ranks) and footprint.contains(town):
            # Parts that rank before this one have had their turn, and none after it has a cell left.
            break
    town_m2 = abs(shapes.GEOD.geometry_area_perimeter(shapely.orient_polygons(town))[0])
    mostly_nodata = 2 * sum(part.land_m2 for part in parts) < town_m2
    return Survey(parts, mostly_nodata or beyond.area > OVERHANG * town.area)


def _part(rank: int, cover: _Cover, better: Iterable[_Cover], centre: shapely.Point) -> Part | None:
    ground, onset = _Tally(), _Tally()
    for patch in cover.patches():
        land = patch.cells & (patch.rank == rank)
        for other in better:
            found = other.grid.sample(*centres(patch, land), cover.grid.crs)
            water = found.water & other.mostly_land
            land[land] = (found.rank > rank) & ~water
        ground.add(patch.ground[land])
        onset.add(patch.onset[land])
    if not ground.cells:
        return None
    cell_m2 = cover.grid.cell_area_m2(centre.x, centre.y)
    return Part(
        rank,
        ground.lowest_cm,
        None if onset.lowest_cm == NEVER else onset.lowest_cm,
        ground.cells * cell_m2,
        ground.curve(cell_m2),
        onset.curve(cell_m2),
    )
