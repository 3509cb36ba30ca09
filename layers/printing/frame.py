"""Projects ground coordinates onto the printed page.

The projection is a transverse Mercator about the map's own centre, at a round scale.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from affine import Affine

from geo.geometry import shapes
from layers.printing.paper import Box

ROUND_SCALES = (1, 1.1, 1.25, 1.4, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10)
LARGEST_SCALE = 5000
MARGIN = 1.03


@dataclass(frozen=True)
class Frame:
    box: Box
    crs: str
    scale: int
    unit_m: float
    """The ground that one unit of the sheet stands for."""

    @classmethod
    def around(cls, area: shapely.Geometry, box: Box, unit_mm: float) -> "Frame":
        west, south, east, north = area.bounds
        crs = _plane((west + east) / 2, (south + north) / 2)
        reach_m = np.abs(shapes.project(area.convex_hull, shapes.LONLAT, crs).bounds).reshape(2, 2).max(0)
        needed = max(MARGIN * 2000 * (reach_m / (box.width, box.height)).max() / unit_mm, LARGEST_SCALE)
        power = 10 ** math.floor(math.log10(needed))
        scale = round(next(step * power for step in ROUND_SCALES if step * power >= needed))
        return cls(box, crs, scale, scale * unit_mm / 1000)

    @classmethod
    def at(cls, lon: float, lat: float, box: Box, scale: int, unit_mm: float) -> "Frame":
        return cls(box, _plane(lon, lat), scale, scale * unit_mm / 1000)

    @property
    def transform(self) -> Affine:
        """From the frame's top left corner, in the sheet's units, to metres on the plane."""
        half_width_m, half_height_m = self.box.width / 2 * self.unit_m, self.box.height / 2 * self.unit_m
        return Affine(self.unit_m, 0, -half_width_m, 0, -self.unit_m, half_height_m)

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees."""
        x, y = self.transform.c, self.transform.f
        edge = shapely.box(x, -y, -x, y).segmentize(y / 4)
        west, south, east, north = shapes.project(edge, self.crs, shapes.LONLAT).bounds
        return west, south, east, north

    def on_paper(self, lonlat: Any) -> Any:
        """A geometry, or an array of them, without the detail that print cannot show."""
        centre = self.box.x + self.box.width / 2, self.box.y + self.box.height / 2
        flat = shapes.project(lonlat, shapes.LONLAT, self.crs)
        return shapely.simplify(shapely.transform(flat, lambda xy: xy * (1, -1) / self.unit_m + centre), 0.04)

    def bar_m(self, room: float) -> int:
        """The longest round distance that fits in so much paper."""
        most_m = room * self.unit_m
        power = 10 ** math.floor(math.log10(most_m))
        return int(next(step * power for step in (5, 4, 2, 1) if step * power <= most_m))


def _plane(lon: float, lat: float) -> str:
    return f"+proj=tmerc +lon_0={lon:.5f} +lat_0={lat:.5f} +ellps=GRS80"
