"""Inundation depth classes: parses official maps' labels, and polygonises a depth raster by class."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from affine import Affine
from rasterio import features

from geo.errors import BadValue
from geo.text import say

# The national legend's breaks, and others between them.
BREAKS_M = np.array([0, 0.3, 0.5, 1, 1.5, 2, 2.5, *range(3, 21), 25, 30, 40, 50])
DEEPEST_M = 100


class DepthClass(NamedTuple):
    from_m: float
    to_m: float | None


def parse(text: str) -> DepthClass:
    """0.3m以上 ～ 0.5m未満, 0.3m未満, 20m以上, or one depth."""
    plain = unicodedata.normalize("NFKC", text).lower().strip()
    found = re.findall(r"(\d+(?:\.\d+)?)\s*(cm)?", plain)
    depths = [float(number) / (100 if centimetres else 1) for number, centimetres in found]
    if len(depths) == 2 and depths[0] < depths[1] <= DEEPEST_M:
        return DepthClass(*depths)
    if len(depths) == 1 and depths[0] <= DEEPEST_M and not plain.startswith("-"):
        if re.search("未満|以下|^[~〜<]", plain):
            return DepthClass(0, depths[0])
        return DepthClass(depths[0], None) if re.search("以上|超|[~〜]$|^>", plain) else _holding(depths[0])
    raise BadValue(
        say(
            f"{text!r} is not a depth such as 0.3m以上 ～ 0.5m未満.",
            f"「{text}」は浸水深（例: 0.3m以上 ～ 0.5m未満）として読めません。",
        )
    )


def _holding(depth_m: float) -> DepthClass:
    return _numbered(int(np.searchsorted(BREAKS_M, depth_m, "right"))) if depth_m else DepthClass(0, 0)


def _numbered(number: int) -> DepthClass:
    return DepthClass(
        float(BREAKS_M[number - 1]), float(BREAKS_M[number]) if number < len(BREAKS_M) else None
    )


def traced(depth_m: np.ndarray, transform: Affine) -> Iterator[tuple[DepthClass, shapely.Polygon]]:
    """The wet cells of a raster, as polygons of one class each."""
    numbers = np.searchsorted(BREAKS_M.astype(depth_m.dtype), depth_m, "right").astype(np.uint8)
    for outline, number in features.shapes(numbers, depth_m > 0, transform=transform):
        yield _numbered(int(number)), shapely.geometry.shape(outline)
