"""Works out the extent of the elevation tiles to download for a place.

The terrain must reach past the place's boundary, and down its valleys to the open sea.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
import shapely
from affine import Affine
from rasterio import features
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from geo.geometry import shapes
from layers.tiles.mercator import HALF_WORLD_M, MERCATOR

TILE = 256
# Cells of about 125 m.
OVERVIEW_ZOOM = 10
SEA_SOUGHT_DEG = 0.5
ISLANDS_APART_DEG = 0.1
# Higher ground than this is not followed to the sea.
LOW_M = 30
# In cells of the overview: how far from land the open sea begins.
OFFSHORE = 6
# In cells of the overview: the room left round everything.
MARGIN = 12


class Tiles(NamedTuple):
    """A block of map tiles. `right` and `bottom` lie just beyond it."""

    zoom: int
    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def over(cls, area: shapely.Geometry, zoom: int) -> Self:
        west, south, east, north = shapes.project(area.envelope, shapes.LONLAT, MERCATOR).bounds
        side = 2 * HALF_WORLD_M / 2**zoom
        left, right = ((x + HALF_WORLD_M) / side for x in (west, east))
        top, bottom = ((HALF_WORLD_M - y) / side for y in (north, south))
        return cls(zoom, math.floor(left), math.floor(top), math.ceil(right), math.ceil(bottom))

    def each(self) -> Iterator[tuple[int, int]]:
        return ((x, y) for y in range(self.top, self.bottom) for x in range(self.left, self.right))

    @property
    def transform(self) -> Affine:
        side = 2 * HALF_WORLD_M / 2**self.zoom
        return Affine(
            side / TILE, 0, self.left * side - HALF_WORLD_M, 0, -side / TILE, HALF_WORLD_M - self.top * side
        )

    @property
    def bbox(self) -> tuple[float, float, float, float]:
        corner = (self.right - self.left) * TILE, (self.bottom - self.top) * TILE
        box = shapely.box(*self.transform @ (0, 0), *self.transform @ corner)
        bounds: tuple[float, float, float, float] = shapes.project(box, MERCATOR, shapes.LONLAT).bounds
        return bounds


class Extent(NamedTuple):
    tiles: Tiles
    # Those that are not plainly open sea.
    wanted: list[tuple[int, int]]


def islands(outline: shapely.Geometry) -> list[shapely.Geometry]:
    """Parts far apart get a terrain each, rather than one of the ocean between. The largest is first."""
    parts = shapely.get_parts(outline)
    groups = shapely.get_parts(
        shapely.union_all(shapely.buffer(shapely.envelope(parts), ISLANDS_APART_DEG / 2))
    )
    found = [shapely.multipolygons(parts[shapely.intersects(group, parts)]) for group in groups]
    return sorted(found, key=lambda each: -each.area)


def overview_of(outline: shapely.Geometry) -> Tiles:
    return Tiles.over(outline.envelope.buffer(SEA_SOUGHT_DEG), OVERVIEW_ZOOM)


def reach(outline: shapely.Geometry, overview: Tiles, ground_m: np.ndarray, zoom: int) -> Extent:
    """`ground_m` is the overview's, with NaN for nodata."""
    projected = shapes.project(outline, shapes.LONLAT, MERCATOR)
    inside = features.geometry_mask(
        [projected], ground_m.shape, overview.transform, all_touched=True, invert=True
    )
    sea = open_sea(ground_m)
    rows, columns = np.nonzero(inside | ways_to_the_sea(ground_m, inside, sea))
    cells = TILE >> (zoom - overview.zoom)
    top, left = (max(int(each.min()) - MARGIN, 0) // cells for each in (rows, columns))
    bottom, right = (
        min(int(each.max()) + MARGIN, side - 1) // cells + 1
        for each, side in zip((rows, columns), ground_m.shape, strict=True)
    )
    x0, y0 = (each << (zoom - overview.zoom) for each in (overview.left, overview.top))
    # The overview may miss an islet, which the outline does not.
    needed = (~sea | inside).reshape(ground_m.shape[0] // cells, cells, -1, cells).any(axis=(1, 3))
    tiles = Tiles(zoom, x0 + left, y0 + top, x0 + right, y0 + bottom)
    return Extent(tiles, [(x, y) for x, y in tiles.each() if needed[y - y0, x - x0]])


def open_sea(ground_m: np.ndarray) -> np.ndarray:
    """Nodata that is well clear of land, and is no lake: it runs off the overview's edge."""
    water = np.isnan(ground_m)
    joined = ndimage.binary_propagation(np.zeros_like(water), mask=water, border_value=1)
    offshore: np.ndarray = joined & ndimage.minimum_filter(water, 2 * OFFSHORE + 1, mode="nearest")
    return offshore


def ways_to_the_sea(ground_m: np.ndarray, inside: np.ndarray, sea: np.ndarray) -> np.ndarray:
    """The cells on the way from each low cell inside, a metre of height costing as much as a step."""
    on_way = np.zeros(ground_m.size, bool)
    height = np.nan_to_num(ground_m).clip(0).ravel()
    here = np.flatnonzero(inside.ravel() & (height < LOW_M))
    if sea.any() and len(here):
        number = np.arange(ground_m.size, dtype=np.int32).reshape(ground_m.shape)
        ends = (
            np.r_[number[:, :-1].ravel(), number[:-1].ravel()],
            np.r_[number[:, 1:].ravel(), number[1:].ravel()],
        )
        steps = sparse.csr_matrix(
            (1 + np.maximum(height[ends[0]], height[ends[1]]), ends), (ground_m.size,) * 2
        )
        shore = np.flatnonzero(sea & ~ndimage.binary_erosion(sea, border_value=1))
        _, seaward, _ = csgraph.dijkstra(steps, False, shore, return_predecessors=True, min_only=True)
        while len(here := here[~sea.ravel()[here] & ~on_way[here]]):
            on_way[here] = True
            here = np.unique(seaward[here])
    return on_way.reshape(ground_m.shape)
