"""A stored terrain: one GeoTIFF on the source's own grid, with ground and onset in centimetres."""

import math
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from types import TracebackType
from typing import NamedTuple, Self

import numpy as np
import rasterio
import shapely
from affine import Affine
from numpy.typing import NDArray
from rasterio import features
from rasterio.crs import CRS
from rasterio.enums import Resampling
from rasterio.windows import Window

from geo import shapes
from tsunami.heights import NODATA, Heights

BLOCK = 256
Mask = NDArray[np.bool_]


def apply(transform: Affine, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return transform.a * x + transform.b * y + transform.c, transform.d * x + transform.e * y + transform.f


def blocks(shape: tuple[int, int], size: int = 8 * BLOCK) -> Iterator[Window]:
    rows, columns = shape
    for top in range(0, rows, size):
        for left in range(0, columns, size):
            yield Window(left, top, min(size, columns - left), min(size, rows - top))


def write(path: Path, crs: CRS, transform: Affine, ground: Heights, onset: Heights) -> None:
    rows, columns = ground.shape
    layout = {"tiled": True, "blockxsize": BLOCK, "blockysize": BLOCK, "bigtiff": "if_safer"}
    packing = {"compress": "zstd", "zstd_level": 1, "predictor": 2, "interleave": "band"}
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 2, crs, transform, "int32", NODATA, **layout, **packing
    ) as file:
        for window in blocks((rows, columns)):
            file.write(np.stack([ground[window.toslices()], onset[window.toslices()]]), window=window)
        halvings = math.ceil(math.log2(max(rows, columns, BLOCK) / BLOCK))
        file.build_overviews([2**step for step in range(1, halvings + 1)], Resampling.nearest)


@lru_cache(maxsize=256)
def overviews(path: Path) -> int:
    """How many times the file has been halved. A stored terrain never changes."""
    with rasterio.open(path, driver="GTiff") as file:
        return len(file.overviews(1))


class Samples(NamedTuple):
    inside: Mask
    ground: Heights
    onset: Heights


class Patch(NamedTuple):
    """The window of a terrain around an area, with the cells that belong to the area marked."""

    transform: Affine
    cells: Mask
    ground: Heights
    onset: Heights


class Grid:
    def __init__(self, path: Path, overview: int | None = None) -> None:
        options = {} if overview is None else {"overview_level": overview}
        self.file = rasterio.open(path, driver="GTiff", **options)
        self.crs = self.file.crs.to_wkt()
        self.transform: Affine = self.file.transform

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.file.close()

    def sample(self, x: np.ndarray, y: np.ndarray, crs: str = shapes.LONLAT) -> Samples:
        """The cells under some points. Outside the terrain, both heights are NODATA."""
        columns, rows = np.floor(apply(~self.transform, *shapes.transformer(crs, self.crs).transform(x, y)))
        inside = (rows >= 0) & (rows < self.file.height) & (columns >= 0) & (columns < self.file.width)
        rows, columns = rows[inside].astype(int), columns[inside].astype(int)
        found = np.empty((2, len(rows)), np.int32)
        block = rows // BLOCK * self.file.width + columns // BLOCK
        order = np.argsort(block, kind="stable")
        for here in np.split(order, np.flatnonzero(np.diff(block[order])) + 1) if len(order) else []:
            top, left = rows[here].min(), columns[here].min()
            window = Window(left, top, columns[here].max() + 1 - left, rows[here].max() + 1 - top)
            found[:, here] = self.file.read(window=window)[:, rows[here] - top, columns[here] - left]
        heights = np.full((2, *inside.shape), NODATA, np.int32)
        heights[:, inside] = found
        return Samples(inside, heights[0], heights[1])

    def window(self, area: shapely.Geometry) -> Window | None:
        """Around an area given in the terrain's own coordinates."""
        west, south, east, north = area.bounds
        corners = np.array([west, west, east, east]), np.array([south, north, south, north])
        columns, rows = apply(~self.transform, *corners)
        left, top = max(math.floor(columns.min()), 0), max(math.floor(rows.min()), 0)
        right, bottom = (
            min(math.ceil(columns.max()), self.file.width),
            min(math.ceil(rows.max()), self.file.height),
        )
        return Window(left, top, right - left, bottom - top) if left < right and top < bottom else None

    def patch(self, area: shapely.Geometry, window: Window, all_touched: bool = False) -> Patch:
        """A cell belongs to the area that holds its centre."""
        transform = self.transform @ Affine.translation(window.col_off, window.row_off)
        ground, onset = self.file.read(window=window)
        cells = features.geometry_mask([area], ground.shape, transform, all_touched, invert=True)
        return Patch(transform, cells, ground, onset)

    def cell_area_m2(self, lon: float, lat: float) -> float:
        """On the ellipsoid, near a point: a Mercator metre is not a metre."""
        x, y = shapes.transformer(shapes.LONLAT, self.crs).transform(lon, lat)
        column, row = ~self.transform @ (x, y)
        corners = apply(self.transform, column + np.array([0, 1, 1, 0]), row + np.array([0, 0, 1, 1]))
        area_m2, _ = shapes.GEOD.polygon_area_perimeter(
            *shapes.transformer(self.crs, shapes.LONLAT).transform(*corners)
        )
        return abs(area_m2)


def centres(patch: Patch, cells: Mask) -> tuple[np.ndarray, np.ndarray]:
    rows, columns = np.nonzero(cells)
    return apply(patch.transform, columns + 0.5, rows + 0.5)
