"""Buffers a terrain in a scratch file during import, and gathers its statistics as it does so."""

import hashlib
from typing import IO

import numpy as np
import shapely
from affine import Affine
from rasterio.windows import Window

from geo.files.elevation import Elevation
from geo.geometry import shapes
from tsunami import heights
from tsunami.heights import NEVER, NODATA, Heights
from tsunami.terrain import grid
from tsunami.terrain.survey_gaps import SurveyGaps


class Spool:
    def __init__(self, scratch: IO[bytes], elevation: Elevation, outline: shapely.Geometry | None) -> None:
        """Cells outside `outline`, which is in degrees, are margin."""
        self.lowest_cm = NEVER
        self.highest_cm = NODATA
        # The number of each part that has cells, by its layer and whether it is margin.
        self.parts: dict[tuple[str, bool], int] = {}
        self._scratch = scratch
        self._starts = dict[Window, int]()
        own = outline and shapes.project(outline, shapes.LONLAT, elevation.crs.to_wkt())
        digest = hashlib.sha256(
            f"{elevation.crs.to_wkt()}{elevation.transform[:6]}{elevation.shape}".encode()
        )
        for window in grid.blocks(elevation.shape):
            metres, layer = elevation.read_layered(window)
            ground = heights.ground_cm(metres)
            part = layer * np.uint8(2)
            if own:
                transform = elevation.transform @ Affine.translation(window.col_off, window.row_off)
                part += ~grid.cells_of(own, transform, ground.shape)
            land = ground != NODATA
            part *= land
            self._starts[window] = scratch.tell()
            for plane in ground, part:
                digest.update(cells := plane.tobytes())
                scratch.write(cells)
            for number in np.flatnonzero(np.bincount(part[land])).tolist():
                self.parts[elevation.layers[number // 2], bool(number % 2)] = number
            self.lowest_cm = int(ground.min(where=land, initial=self.lowest_cm))
            self.highest_cm = int(ground.max(initial=self.highest_cm))
        self.gaps = SurveyGaps(elevation.shape, elevation.transform, elevation.crs, self.ground)
        self.digest = self.gaps.digest(digest.hexdigest()[:32])
        self.reaches_sea = any(
            _has_sea_on_edge(self.gaps.filled(window), window, elevation.shape) for window in self._starts
        )

    def ground(self, window: Window) -> Heights:
        return self._read(window, 0, np.dtype(np.int32))

    def part(self, window: Window) -> np.ndarray:
        return self._read(window, 4 * window.height * window.width, np.dtype(np.uint8))

    def _read(self, window: Window, offset: int, kind: np.dtype) -> np.ndarray:
        self._scratch.seek(self._starts[window] + offset)
        cells = self._scratch.read(window.height * window.width * kind.itemsize)
        return np.frombuffer(cells, kind).reshape(window.height, window.width)


def _has_sea_on_edge(ground: Heights, window: Window, shape: tuple[int, int]) -> bool:
    return any(
        (span.start == 0 and lines[0].min() <= 0) or (span.stop == count and lines[-1].min() <= 0)
        for lines, span, count in zip((ground, ground.T), window.toslices(), shape, strict=True)
    )
