"""Writes and reads a stored terrain: one GeoTIFF on the source's own grid.

Its bands are ground and onset in centimetres, and each cell's part. With no third band, it is all part 0.
A cell whose ground is NODATA is water, unless its onset is GAP.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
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

from geo.geometry import shapes
from tsunami.heights import NODATA, Heights

BLOCK = 256
# The side of the most cells that are worked on at once.
WORK_BLOCK = 4 * BLOCK
CACHE_BYTES = 128 << 20
# The rank of a cell that has no height.
UNRANKED = np.iinfo(np.int32).max
# The onset of a gap in the survey. See `tsunami.terrain.survey_gaps`.
GAP = NODATA - 1
Mask = NDArray[np.bool_]


def apply(transform: Affine, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return transform.a * x + transform.b * y + transform.c, transform.d * x + transform.e * y + transform.f


def blocks(shape: tuple[int, int], size: int = WORK_BLOCK) -> Iterator[Window]:
    rows, columns = shape
    for top in range(0, rows, size):
        for left in range(0, columns, size):
            yield Window(left, top, min(size, columns - left), min(size, rows - top))


def cells_of(
    area: shapely.Geometry, transform: Affine, shape: tuple[int, int], all_touched: bool = False
) -> Mask:
    """A cell belongs to the area that holds its centre."""
    rows, columns = shape
    x, y = apply(transform, np.array([-1, -1, columns + 1, columns + 1]), np.array([-1, rows + 1] * 2))
    near = shapely.clip_by_rect(area, x.min(), y.min(), x.max(), y.max())
    if near.is_empty:
        return np.zeros(shape, bool)
    return features.geometry_mask([near], shape, transform, all_touched, invert=True)


def write(
    path: Path,
    crs: CRS,
    transform: Affine,
    shape: tuple[int, int],
    bands: Iterable[tuple[Window, np.ndarray]],
) -> None:
    rows, columns = shape
    layout = {"tiled": True, "blockxsize": BLOCK, "blockysize": BLOCK, "bigtiff": "if_safer"}
    packing = {"compress": "zstd", "zstd_level": 1, "predictor": 2, "interleave": "band"}
    with (
        rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES),
        rasterio.open(
            path, "w", "GTiff", columns, rows, 3, crs, transform, "int32", NODATA, **layout, **packing
        ) as file,
    ):
        for window, cells in bands:
            file.write(cells, window=window)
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
    rank: NDArray[np.int32]

    @property
    def water(self) -> Mask:
        return np.asarray(self.inside & (self.ground == NODATA) & (self.onset != GAP))


class Patch(NamedTuple):
    """A block of a terrain, with the cells that belong to an area marked."""

    window: Window
    transform: Affine
    cells: Mask
    ground: Heights
    onset: Heights
    rank: NDArray[np.int32]


class Grid:
    def __init__(self, path: Path, ranks: Mapping[int, int], overview: int | None = None) -> None:
        """`ranks` gives each part its place among those of all the terrains in use. The least answers."""
        self.ranks = sorted(ranks.values())
        self._rank_of_part = np.full(256, UNRANKED, np.int32)
        self._rank_of_part[list(ranks)] = list(ranks.values())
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
        found = np.empty((self.file.count, len(rows)), np.int32)
        block = rows // BLOCK * self.file.width + columns // BLOCK
        order = np.argsort(block, kind="stable")
        for here in np.split(order, np.flatnonzero(np.diff(block[order])) + 1) if len(order) else []:
            top, left = rows[here].min(), columns[here].min()
            window = Window(left, top, columns[here].max() + 1 - left, rows[here].max() + 1 - top)
            found[:, here] = self.file.read(window=window)[:, rows[here] - top, columns[here] - left]
        bands = np.full((self.file.count, *inside.shape), NODATA, np.int32)
        bands[:, inside] = found
        return Samples(inside, bands[0], bands[1], self._rank(bands))

    def _rank(self, bands: np.ndarray) -> NDArray[np.int32]:
        part = bands[2].astype(np.uint8) if len(bands) > 2 else 0
        return np.where(bands[0] == NODATA, UNRANKED, self._rank_of_part[part])

    def _window(self, area: shapely.Geometry) -> Window | None:
        west, south, east, north = area.bounds
        corners = np.array([west, west, east, east]), np.array([south, north, south, north])
        columns, rows = apply(~self.transform, *corners)
        left, top = max(math.floor(columns.min()), 0), max(math.floor(rows.min()), 0)
        right, bottom = (
            min(math.ceil(columns.max()), self.file.width),
            min(math.ceil(rows.max()), self.file.height),
        )
        return Window(left, top, right - left, bottom - top) if left < right and top < bottom else None

    def patches(self, area: shapely.Geometry, all_touched: bool = False) -> Iterator[Patch]:
        """The blocks that hold cells of an area, which is given in the terrain's own coordinates."""
        if (around := self._window(area)) is None:
            return
        for block in blocks((around.height, around.width)):
            left, top = around.col_off + block.col_off, around.row_off + block.row_off
            window = Window(left, top, block.width, block.height)
            transform = self.transform @ Affine.translation(left, top)
            cells = cells_of(area, transform, (block.height, block.width), all_touched)
            if cells.any():
                bands = self.file.read(window=window)
                yield Patch(window, transform, cells, bands[0], bands[1], self._rank(bands))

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
