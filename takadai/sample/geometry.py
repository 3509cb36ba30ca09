"""Geometry, noise and raster helpers for generating the sample city.

Coordinates are metres east and north of the terrain's south-west corner.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from rasterio import Affine
from rasterio.features import rasterize, shapes
from scipy import ndimage
from scipy.interpolate import CubicSpline, RectBivariateSpline
from shapely import Geometry, LineString, Polygon

XY = tuple[float, float]

WIDTH_M = 9400
HEIGHT_M = 7200
CELL_M = 10
EAST, NORTH = np.meshgrid(
    np.arange(CELL_M / 2, WIDTH_M, CELL_M), np.arange(HEIGHT_M - CELL_M / 2, 0, -CELL_M), sparse=True
)
GRID = Affine(CELL_M, 0, 0, 0, -CELL_M, HEIGHT_M)
SHAPE = (NORTH.size, EAST.size)
# A line cut exactly at another may miss it by a rounding error, so it is cut a little beyond.
OVERSHOOT_M = 2.0


def points(text: str) -> np.ndarray:
    """Read "x,y x,y ...", as in an SVG polyline."""
    return np.array([pair.split(",") for pair in text.split()], dtype=float)


def curve(text: str, step_m: float = 25) -> LineString:
    """A smooth line through the points."""
    knots = points(text)
    along = np.r_[0, np.hypot(*np.diff(knots, axis=0).T).cumsum()]
    spline = CubicSpline(along, knots, bc_type="natural")
    return LineString(spline(np.linspace(0, along[-1], int(along[-1] / step_m) + 2)))


def noise(seed: int, size_m: float) -> RectBivariateSpline:
    """A smooth random field over (east, north), with bumps about this size and 1 high."""
    east, north = (np.arange(-size_m, reach + 2 * size_m, size_m) for reach in (WIDTH_M, HEIGHT_M))
    return RectBivariateSpline(east, north, np.random.default_rng(seed).normal(size=(east.size, north.size)))


def noise_cells(seed: int, size_m: float) -> np.ndarray:
    return noise(seed, size_m)(EAST[0], NORTH[::-1, 0]).T[::-1]


def wobble(geometry: Geometry, seed: int, size_m: float, by_m: float) -> Geometry:
    """Bend a geometry as a hand would."""
    fields = noise(seed, size_m), noise(seed + 1, size_m)
    return shapely.transform(
        shapely.segmentize(geometry, size_m / 5),
        lambda xy: xy + by_m * np.column_stack([field.ev(*xy.T) for field in fields]),
    )


def burn(geometries: Sequence[Geometry]) -> np.ndarray:
    """For each cell, the number (from 1) of the geometry that holds its centre, else 0."""
    numbered = [(geometry, number) for number, geometry in enumerate(geometries, 1)]
    return rasterize(numbered, SHAPE, transform=GRID, dtype="int16")


def cells(geometry: Geometry) -> np.ndarray:
    return burn([geometry]) > 0


def traced(mask: np.ndarray) -> Polygon:
    """A smooth outline of the largest patch of cells."""
    patches = [
        Polygon(shape["coordinates"][0]) for shape, _ in shapes(mask.view("uint8"), mask, transform=GRID)
    ]
    steps = shapely.get_coordinates(max(patches, key=shapely.area).segmentize(CELL_M))[:-1]
    return largest(Polygon(ndimage.gaussian_filter1d(steps, 2, axis=0, mode="wrap")).buffer(0)).simplify(1.5)


def height_at(ground: np.ndarray, xy: np.ndarray) -> np.ndarray:
    """NaN beyond the terrain."""
    row, column = ((HEIGHT_M - xy[:, 1]) // CELL_M).astype(int), (xy[:, 0] // CELL_M).astype(int)
    inside = (row >= 0) & (row < SHAPE[0]) & (column >= 0) & (column < SHAPE[1])
    return np.where(inside, ground[row * inside, column * inside], np.nan)


def ramp(value: np.ndarray, start: float, end: float) -> np.ndarray:
    """0 at the start, easing to 1 at the end."""
    share = np.clip((value - start) / (end - start), 0, 1)
    return share * share * (3 - 2 * share)


def lines(geometry: Geometry) -> list[LineString]:
    return [part for part in shapely.get_parts(geometry) if isinstance(part, LineString) and part.length]


def largest(geometry: Geometry) -> Polygon:
    return max(shapely.get_parts(geometry), key=shapely.area)


def noded(linework: Sequence[Geometry]) -> np.ndarray:
    """The lines, cut wherever they meet."""
    return shapely.get_parts(shapely.union_all(linework, grid_size=0.25))


def faces(linework: Sequence[Geometry], within: Geometry) -> list[Polygon]:
    """The pieces that the lines cut an area into. Neighbours share their vertices exactly."""
    pieces = shapely.get_parts(shapely.polygonize(noded([*linework, within.boundary])))
    return list(pieces[shapely.contains(within, shapely.point_on_surface(pieces))])


def clusters(xy: np.ndarray, count: int) -> list[np.ndarray]:
    """Indices of the points in compact groups of nearly equal size, made by halving."""

    def halve(members: np.ndarray, parts: int) -> list[np.ndarray]:
        ordered = members[np.argsort(xy[members, np.ptp(xy[members], axis=0).argmax()], kind="stable")]
        if parts == 1:
            return [ordered]
        shares = pairwise((0, parts // 2, parts))
        return [
            group
            for low, high in shares
            for group in halve(
                ordered[len(ordered) * low // parts : len(ordered) * high // parts], high - low
            )
        ]

    return halve(np.arange(len(xy)), min(count, len(xy))) if len(xy) else []
