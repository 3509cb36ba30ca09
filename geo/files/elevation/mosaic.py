"""Mosaics the meshes or tiles of several elevation layers into one grid, read by window."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import rasterio
import shapely
from affine import Affine
from pyproj import CRS, Geod
from rasterio.windows import Window

from geo.errors import BadParameter
from geo.files import limits
from geo.files.crs import to_lon_lat
from geo.files.elevation.gaps import HIGH_M, gaps, halo
from geo.files.elevation.pieces import LAYERS, Piece
from geo.files.messages import Warnings, bad_file
from geo.geometry.japan import WATERS
from geo.text import say

Bbox = tuple[float, float, float, float]

# These leave water out themselves, so they cannot dam it.
_LASER = ("dem1a", "dem5a")
_CACHED_CELLS = 16_000_000


class _Layer:
    """One layer's pieces at its finest step, sampled on a grid whose cells are `step` wide."""

    def __init__(self, pieces: Sequence[Piece], step: int) -> None:
        finest = min(piece.step for piece in pieces)
        by_age = sorted((piece for piece in pieces if piece.step == finest), key=lambda piece: piece.edition)
        kept = list({(piece.top, piece.left, piece.shape): piece for piece in by_age}.values())
        self.repeats = len(by_age) - len(kept)
        self._scale = finest // step
        corners = [(p.top, p.left, p.top + p.shape[0], p.left + p.shape[1]) for p in kept]
        self.boxes = np.array(corners) * self._scale
        largest = max(math.prod(piece.shape) for piece in kept)
        self._load = lru_cache(_CACHED_CELLS // largest)(lambda index: kept[index].load())

    def touching(self, rows: range, cols: range) -> np.ndarray:
        top, left, bottom, right = self.boxes.T
        return np.flatnonzero(
            (top < rows.stop) & (bottom > rows.start) & (left < cols.stop) & (right > cols.start)
        )

    def read(self, rows: range, cols: range) -> np.ndarray:
        cells = np.full((len(rows), len(cols)), np.nan, np.float32)
        for index in self.touching(rows, cols).tolist():
            top, left, bottom, right = self.boxes[index].tolist()
            r0, r1 = max(top, rows.start), min(bottom, rows.stop)
            c0, c1 = max(left, cols.start), min(right, cols.stop)
            piece = self._load(index)
            if self._scale == 1:
                part = piece[r0 - top : r1 - top, c0 - left : c1 - left]
            else:
                part = piece.take(np.arange(c0 - left, c1 - left) // self._scale, axis=1)
                part = part.take(np.arange(r0 - top, r1 - top) // self._scale, axis=0)
            cells[r0 - rows.start : r1 - rows.start, c0 - cols.start : c1 - cols.start] = part
        return cells


class Mosaic:
    def __init__(self, name: str, pieces: Sequence[Piece], bbox: Bbox | None, warnings: Warnings) -> None:
        _check_alike(name, pieces)
        self.name = name
        self.warnings = warnings
        present = {piece.layer for piece in pieces}
        self.layers = [layer for layer in (*LAYERS, "") if layer in present]
        lattice = pieces[0].lattice
        step = min(piece.step for piece in pieces)
        self._layers = [_Layer([p for p in pieces if p.layer == layer], step) for layer in self.layers]
        if any(layer.repeats for layer in self._layers):
            warnings.add(
                "Some meshes or tiles are there twice. One is read: of meshes, the newest.",
                "同じメッシュまたはタイルが重複しています。1つだけ（メッシュは最新のもの）を読み込みます。",
            )

        self.crs = rasterio.CRS.from_epsg(lattice.epsg)
        self._to_lon_lat = to_lon_lat(CRS.from_epsg(lattice.epsg))
        world = lattice.transform @ Affine.scale(step)
        self._top, self._left, bottom, right = self._around(bbox, world) if bbox else self._extent()
        self.shape = (bottom - self._top, right - self._left)
        if math.prod(self.shape) > limits.RASTER_CELLS:
            raise limits.too_much(name, limits.RASTER_CELLS, "cells", "セル")
        self.transform = world @ Affine.translation(self._left, self._top)
        (west, north), (east, south) = self._lon_lat(0, 0), self._lon_lat(*self.shape)
        self.footprint = shapely.box(west, south, east, north)
        if max(-south, north) > 86 or west >= east or not WATERS.intersects(self.footprint):
            raise bad_file(
                name,
                "it lies outside Japan. Check that it is GSI's, and that tiles are laid out as <z>/<x>/<y>.png.",
                "日本の範囲外です。国土地理院のデータか、タイルの配置が <z>/<x>/<y>.png かを確認してください。",
            )
        self._cell_m = self._middle_cell_m()

    def _extent(self) -> list[int]:
        boxes = np.concatenate([layer.boxes for layer in self._layers])
        return boxes[:, :2].min(axis=0).tolist() + boxes[:, 2:].max(axis=0).tolist()

    def _around(self, bbox: Bbox, world: Affine) -> list[int]:
        west, south, east, north = bbox
        if not (-180 <= west < east <= 180 and -85 <= south < north <= 85):
            raise BadParameter(
                "bbox",
                say(
                    "Give the area as west, south, east, north, in degrees.",
                    "範囲は西、南、東、北の順に度で指定してください。",
                ),
            )
        left, top = ~world @ self._to_lon_lat.transform(west, north, direction="INVERSE")
        right, bottom = ~world @ self._to_lon_lat.transform(east, south, direction="INVERSE")
        # An edge that lies on a cell's edge must not gain a cell by rounding.
        top, left = math.floor(top + 1e-3), math.floor(left + 1e-3)
        return [top, left, max(math.ceil(bottom - 1e-3), top + 1), max(math.ceil(right - 1e-3), left + 1)]

    def _lon_lat(self, row: int, col: int) -> tuple[float, float]:
        return self._to_lon_lat.transform(*self.transform @ (col, row))

    def _middle_cell_m(self) -> tuple[float, float]:
        row, col = self.shape[0] // 2, self.shape[1] // 2
        down, across = (
            Geod(ellps="GRS80").inv(*self._lon_lat(row, col), *self._lon_lat(*neighbour))[2]
            for neighbour in ((row + 1, col), (row, col + 1))
        )
        return down, across

    def read_layered(self, window: Window) -> tuple[np.ndarray, np.ndarray]:
        (r0, r1), (c0, c1) = window.crop(*self.shape).toranges()
        rows = range(self._top + int(r0), self._top + int(r1))
        cols = range(self._left + int(c0), self._left + int(c1))
        heights = np.full((len(rows), len(cols)), np.nan, np.float32)
        origin = np.zeros(heights.shape, np.uint8)
        unsurveyed = np.ones(heights.shape, bool)
        more_rows, more_cols = halo(self._cell_m)
        around = (
            range(rows.start - more_rows, rows.stop + more_rows),
            range(cols.start - more_cols, cols.stop + more_cols),
        )
        masks = None
        for index, layer in enumerate(self._layers):
            if not layer.touching(rows, cols).size or not unsurveyed.any():
                continue
            cells = layer.read(rows, cols)
            taken = np.isfinite(cells) & unsurveyed
            rivalled = any(better.touching(*around).size for better in self._layers[:index])
            if rivalled and self.layers[index] not in _LASER and taken.any():
                first, land, high = masks = masks or self._masks(*around)
                taken &= gaps(first < index, land, high, self._cell_m)
            np.copyto(heights, cells, where=taken)
            np.copyto(origin, np.uint8(index), where=taken)
            # Water that a file names counts as surveyed, so nothing fills it.
            unsurveyed &= np.isnan(cells)
        return heights, origin

    def _masks(self, rows: range, cols: range) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The first layer to speak of each cell, whether any has a height there, and whether a high one."""
        first = np.full((len(rows), len(cols)), len(self._layers), np.uint8)
        land, high = np.zeros((2, *first.shape), bool)
        for index, layer in reversed(list(enumerate(self._layers))):
            if layer.touching(rows, cols).size:
                cells = layer.read(rows, cols)
                np.copyto(first, np.uint8(index), where=~np.isnan(cells))
                land |= np.isfinite(cells)
                high |= cells >= HIGH_M
        return first, land, high


def _check_alike(name: str, pieces: Sequence[Piece]) -> None:
    if len({piece.lattice.epsg for piece in pieces}) > 1:
        raise bad_file(
            name,
            "it holds both GML and PNG tiles. Import them separately.",
            "GML と PNG タイルの両方が入っています。別々に取り込んでください。",
        )
    if len({not piece.layer for piece in pieces}) > 1:
        raise bad_file(
            name,
            "some of its tiles are in a folder that names no layer. Name it as GSI does, such as dem5a_png.",
            "種類の分からないフォルダのタイルが混ざっています。dem5a_png のようなフォルダ名にしてください。",
        )
