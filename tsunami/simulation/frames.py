"""Turns a simulation's frames into pictures on the web map's grid, whose pixels are codes for the water."""

import io

import numpy as np
from affine import Affine
from PIL import Image
from rasterio import transform, warp

from geo.geometry import shapes
from tsunami.simulated import DEEPEST_CODE, SEA_CODES
from tsunami.simulation.domain import Extent

MERCATOR = "EPSG:3857"
MOST_PIXELS = 900


class Camera:
    def __init__(self, extent: Extent, land: np.ndarray, wave_m: float) -> None:
        self.wave_cm = 100 * wave_m
        rows, columns = extent.shape
        box = warp.transform_bounds(
            extent.crs, MERCATOR, *transform.array_bounds(rows, columns, extent.transform)
        )
        self.bounds = [round(degrees, 7) for degrees in warp.transform_bounds(MERCATOR, shapes.LONLAT, *box)]
        shrink = min(1, MOST_PIXELS / max(rows, columns))
        height, width = round(rows * shrink), round(columns * shrink)
        # For each pixel, the number of its cell, or -1 beyond the grid.
        cells = np.full((height, width), -1, np.int32)
        left, bottom, right, top = box
        to_map = Affine((right - left) / width, 0, left, 0, (bottom - top) / height, top)
        numbers = np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)
        places = {
            "src_crs": extent.crs,
            "src_transform": extent.transform,
            "dst_crs": MERCATOR,
            "dst_transform": to_map,
        }
        warp.reproject(numbers, cells, dst_nodata=-1, **places)
        self.seen = cells >= 0
        self.rows, self.columns = np.divmod(np.maximum(cells, 0), columns)
        self.land = land

    def picture(self, frame_cm: np.ndarray, step: int) -> bytes:
        """`frame_cm` holds every `step`-th cell: the depth on land, and on the sea the height above the tide."""
        at = self.rows // step, self.columns // step
        height_cm = frame_cm[at]
        on_land = np.clip(np.ceil(height_cm / 10), 0, DEEPEST_CODE)
        # The middle code is the tide, and the last is the wave's own height.
        on_sea = SEA_CODES[0] + (np.clip(height_cm / self.wave_cm, -1, 1) + 1) / 2 * (len(SEA_CODES) - 1)
        codes = np.where(self.land[::step, ::step][at], on_land, np.round(on_sea)) * self.seen
        output = io.BytesIO()
        Image.fromarray(codes.astype(np.uint8)).save(output, "PNG")
        return output.getvalue()
