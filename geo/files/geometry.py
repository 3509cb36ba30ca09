"""Reprojects, repairs and validates imported geometries in bulk.

The results are two-dimensional, in longitude and latitude, and inside Japan.
"""

import numpy as np
import shapely
from pyproj import Transformer

from geo.geometry.japan import WATERS, in_japan
from geo.text import say

_CENTIMETRE_DEG = 1e-7
_REACH = shapely.box(*WATERS.buffer(5).bounds)


def look_like_metres(geometries: list[shapely.Geometry | None]) -> bool:
    sizes = np.abs(shapely.bounds(geometries)).max(axis=1) if geometries else np.empty(0)
    sizes = sizes[np.isfinite(sizes)]
    return bool(sizes.size and np.median(sizes) > 360)


@np.errstate(all="ignore")
def settle(
    geometries: np.ndarray, transformer: Transformer | None
) -> tuple[np.ndarray, set[int], dict[int, str]]:
    """The geometries, the indexes of those repaired, and why any were dropped."""
    problems = {}
    geometries = geometries.copy()
    geometries[shapely.is_empty(geometries)] = None
    points, owners = shapely.get_coordinates(geometries, return_index=True)
    if transformer:
        points = np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
    west, south, east, north = _REACH.bounds
    near = (points >= (west, south)).all(axis=1) & (points <= (east, north)).all(axis=1)
    strays = points[~near]
    for index, at in zip(*np.unique(owners[~near], return_index=True), strict=True):
        problems[int(index)] = _outside(*strays[at])
    geometries[list(problems)] = None
    if transformer or shapely.has_z(geometries).any() or shapely.has_m(geometries).any():
        kept = ~np.isin(owners, list(problems))
        geometries = shapely.set_coordinates(shapely.force_2d(geometries), points[kept])

    present = ~shapely.is_missing(geometries)
    repaired = set()
    for index in np.flatnonzero(present & ~shapely.is_valid(geometries)).tolist():
        geometries[index] = _repair(geometries[index])
        if geometries[index].is_empty:
            problems[index] = say(
                "The shape has no area or length; redraw it.",
                "図形に面積または長さがありません。描き直してください。",
            )
        else:
            repaired.add(index)
    for index in np.flatnonzero(present & ~shapely.intersects(WATERS, geometries)).tolist():
        if index not in problems:
            problems[index] = _outside(*shapely.get_coordinates(geometries[index])[0])
    geometries[list(problems)] = None
    return geometries, repaired - problems.keys(), problems


def _repair(geometry: shapely.Geometry) -> shapely.Geometry:
    repaired = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
    if repaired.is_empty and shapely.get_dimensions(geometry) == 2:
        # Published files hold slivers that rounding has flattened, and their rows still count.
        return shapely.make_valid(geometry).buffer(_CENTIMETRE_DEG, quad_segs=1)
    return repaired


def _outside(lon: float, lat: float) -> str:
    where = f"{lon:.7g}, {lat:.7g}"
    if in_japan(lat, lon):
        return say(
            f"Longitude and latitude ({where}) look swapped.", f"経度と緯度（{where}）が逆のようです。"
        )
    return say(
        f"Longitude and latitude {where} lie outside Japan; check them, and the coordinate system (--crs).",
        f"経度・緯度 {where} は日本の範囲外です。値と「座標系」（--crs）を確認してください。",
    )
