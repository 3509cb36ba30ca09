"""Reads a GeoTIFF raster of heights or depths."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import rasterio
import shapely
from pyproj import CRS
from rasterio._err import CPLE_BaseError
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from geo.files import limits
from geo.files.archives import Kind, Source, unpacked
from geo.files.crs import chosen_crs, to_lon_lat
from geo.files.messages import Warnings, bad_file, damaged
from geo.geometry.japan import WATERS

TIFF_SUFFIXES = (".tif", ".tiff")
USUAL_NODATA = (-9999, -32768, -32767, -99999)
# The extremes of float32, which some tools write for nodata.
_HUGE = 1e30
_GDAL_ERRORS = (RasterioError, CRSError, CPLE_BaseError, UnicodeError)


class Raster:
    def __init__(self, name: str, dataset: rasterio.DatasetReader, crs: str | None) -> None:
        _check(name, dataset)
        self.name = name
        self.warnings = Warnings()
        self.transform = dataset.transform
        self.shape: tuple[int, int] = dataset.shape
        self._dataset = dataset

        system = chosen_crs(name, crs, dataset.crs.to_wkt() if dataset.crs else None, self.warnings)
        if system is None:
            raise bad_file(
                name,
                "it has no coordinate system (CRS). Give it with --crs, such as EPSG:6668.",
                "ファイルに座標系の情報がありません。「座標系」（--crs EPSG:6668 など）を指定してください。",
            )
        # A system with an EPSG code keeps it this way, which the round trip through WKT may not.
        code = system.to_epsg(min_confidence=100)
        self.crs = rasterio.CRS.from_epsg(code) if code else rasterio.CRS.from_wkt(system.to_wkt())
        self.footprint = self._footprint(system)
        if dataset.count > 1:
            self.warnings.add(
                f"Only the first of {dataset.count} bands is read.",
                f"{dataset.count} バンドのうち最初のものだけを読み込みます。",
            )

    def _footprint(self, system: CRS) -> shapely.Polygon:
        rows, cols = self.shape
        edge = shapely.box(0, 0, cols, rows).segmentize(max(rows, cols) / 64)
        col, row = shapely.get_coordinates(edge).T
        t = self.transform
        points = np.column_stack(
            to_lon_lat(system).transform(t.a * col + t.b * row + t.c, t.d * col + t.e * row + t.f)
        )
        if not (np.abs(points) <= (180, 90)).all() or not WATERS.intersects(shapely.Polygon(points)):
            raise bad_file(
                self.name,
                f"read as {system.name}, it lies outside Japan. If that system is wrong, give --crs.",
                f"{system.name} として読むと日本の範囲外です。違う場合は「座標系」（--crs）を指定してください。",
            )
        return shapely.Polygon(points)

    def read(self, window: Window | None = None) -> np.ndarray:
        """float32, with NaN for nodata."""
        dataset = self._dataset
        try:
            cells = dataset.read(1, window=window, out_dtype="float32")
            if dataset.mask_flag_enums[0] not in ([MaskFlags.all_valid], [MaskFlags.nodata]):
                cells[dataset.read_masks(1, window=window) == 0] = np.nan
        except _GDAL_ERRORS as error:
            raise damaged(self.name) from error
        if dataset.nodata is not None and abs(dataset.nodata) < _HUGE:
            cells[cells == np.float32(dataset.nodata)] = np.nan
        cells[cells > _HUGE] = np.nan
        cells[cells < -_HUGE] = np.nan
        for value in USUAL_NODATA:
            if (untagged := cells == value).any():
                cells[untagged] = np.nan
                self.warnings.add(
                    f"Cells of {value} are read as nodata, although the file does not say so.",
                    f"ファイルに指定はありませんが、値 {value} のセルはデータなしとして扱います。",
                )
        if (dataset.scales[0], dataset.offsets[0]) != (1, 0):
            cells *= dataset.scales[0]
            cells += dataset.offsets[0]
        return cells


def _check(name: str, dataset: rasterio.DatasetReader) -> None:
    # GDAL would open the file that this tag names as soon as it looked for a mask.
    if dataset.get_tag_item("OVERVIEW_FILE", "OVERVIEWS"):
        raise bad_file(
            name,
            "it refers to another file for its overviews. Export it again as a plain GeoTIFF.",
            "概観画像として別のファイルを参照しています。通常の GeoTIFF として書き出し直してください。",
        )
    block_rows, block_cols = dataset.block_shapes[0]
    if max(dataset.width * dataset.height, block_rows * block_cols * dataset.count) > limits.RASTER_CELLS:
        raise limits.too_much(name, limits.RASTER_CELLS, "cells", "セル")
    coloured = {ColorInterp.red, ColorInterp.palette} & set(dataset.colorinterp)
    if coloured or (dataset.count > 2 and dataset.dtypes[0] == "uint8") or "complex" in dataset.dtypes[0]:
        raise bad_file(
            name,
            "it is a picture, not a grid of values. Give a GeoTIFF with one band in metres.",
            "数値のデータではなく画像です。値がメートル単位の1バンドの GeoTIFF を指定してください。",
        )
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise bad_file(
            name,
            "it has no georeferencing, and world files are not read. Export it from a GIS as a GeoTIFF.",
            "位置情報がありません（ワールドファイルは読みません）。"
            "GIS から GeoTIFF として書き出してください。",
        )


@contextmanager
def open_raster(path: Path, crs: str | None = None) -> Iterator[Raster]:
    with unpacked(path, TIFF_SUFFIXES) as source, raster_of(source, crs) as raster:
        yield raster


@contextmanager
def raster_of(source: Source, crs: str | None) -> Iterator[Raster]:
    if source.kind is not Kind.TIFF:
        raise bad_file(
            source.name,
            "it is not a GeoTIFF. Export it from a GIS as one.",
            "GeoTIFF ではありません。GIS から GeoTIFF として書き出してください。",
        )
    with ExitStack() as stack:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", NotGeoreferencedWarning)
                dataset = stack.enter_context(rasterio.open(source.isolated("grid.tif"), driver="GTiff"))
            raster = Raster(source.name, dataset, crs)
        except _GDAL_ERRORS as error:
            raise damaged(source.name) from error
        yield raster
