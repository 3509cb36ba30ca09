"""The Web Mercator tile grid."""

import math
from dataclasses import dataclass

import numpy as np
from affine import Affine

from geo.errors import BadParameter
from geo.text import say
from tsunami.terrain.grid import apply

MERCATOR = "EPSG:3857"
RADIUS_M = 6378137.0
HALF_WORLD_M = math.pi * RADIUS_M
PIXELS = 256
MAX_ZOOM = 22


@dataclass(frozen=True)
class Tile:
    z: int
    x: int
    y: int

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            last = MAX_ZOOM if name == "z" else 2**self.z - 1
            if not 0 <= value <= last:
                raise BadParameter(
                    name, say(f"{value} is not from 0 to {last}.", f"{value} は 0〜{last} の範囲外です。")
                )

    @classmethod
    def holding(cls, lon: float, lat: float, z: int) -> "Tile":
        down = (1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2
        return cls(z, int((lon + 180) / 360 * 2**z), int(down * 2**z))

    @property
    def pixel_m(self) -> float:
        """In Mercator metres."""
        return 2 * HALF_WORLD_M / 2**self.z / PIXELS

    @property
    def transform(self) -> Affine:
        side_m = self.pixel_m * PIXELS
        return Affine(
            self.pixel_m, 0, self.x * side_m - HALF_WORLD_M, 0, -self.pixel_m, HALF_WORLD_M - self.y * side_m
        )

    @property
    def ground_pixel_m(self) -> float:
        _, south, _, north = self.bounds()
        return self.pixel_m * math.cos(math.radians((south + north) / 2))

    def bounds(self, pad: float = 0) -> tuple[float, float, float, float]:
        """West, south, east and north in degrees, with `pad` pixels around."""
        west, north = degrees(*self.transform @ (-pad, -pad))
        east, south = degrees(*self.transform @ (PIXELS + pad, PIXELS + pad))
        return west, south, east, north

    def box(self, pad: float = 0) -> dict[str, float]:
        return dict(zip(("west", "south", "east", "north"), self.bounds(pad), strict=True))

    def centres(self, pad: int = 0) -> tuple[np.ndarray, np.ndarray]:
        steps = np.arange(-pad, PIXELS + pad) + 0.5
        return apply(self.transform, *np.meshgrid(steps, steps))


def degrees(x: float, y: float) -> tuple[float, float]:
    return math.degrees(x / RADIUS_M), math.degrees(math.atan(math.sinh(y / RADIUS_M)))
