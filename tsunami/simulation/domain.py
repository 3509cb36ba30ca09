"""Chooses the grid that a place is simulated on: its low land, the sea nearby, and a size of cell."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from affine import Affine
from scipy import ndimage

from geo.errors import BadParameter
from geo.geometry import shapes
from geo.models import Jurisdiction
from geo.text import say
from tsunami.heights import NODATA
from tsunami.simulation import sea
from tsunami.simulation.waves import LONG, SHORT
from tsunami.terrain import lookup
from tsunami.terrain.grid import apply, cells_of

MOST_CELLS = 4_000_000
CELL_SIZES_M = (10, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500)
# However coarse the terrain, the water off its shore needs cells this fine.
COARSE_TERRAIN_CELL_M = 25
# What two cores do in about a minute.
MINUTE_CELL_STEPS = 2e10
# The sea is looked for this far from the place, on a survey of about this many points.
SEARCH_M = 8000.0
SURVEY_POINTS, FINEST_SURVEY_M = 250_000, 30.0
# How much of the neighbours' land and of the sea is kept around the place's own low land.
MARGIN_M = 1000.0


@dataclass(frozen=True)
class Extent:
    """A north-up grid of square cells. Its CRS is in true metres."""

    cell_m: float
    crs: str
    transform: Affine
    shape: tuple[int, int]
    # Some points of the open sea, as x and y. The grid alone cannot tell the sea from a lake on its edge.
    sea_points: np.ndarray = field(default_factory=lambda: np.empty((2, 0)), compare=False, repr=False)

    @property
    def outline(self) -> shapely.Polygon:
        """In longitude and latitude."""
        rows, columns = self.shape
        box = shapely.box(*self.transform @ (0, rows), *self.transform @ (columns, 0))
        return shapes.project(box.segmentize(box.length / 32), self.crs, shapes.LONLAT)

    def surface(self, columns: np.ndarray, rows: np.ndarray) -> lookup.Surface:
        """The terrain at positions that are counted in cells from the north-west corner."""
        to_lonlat = shapes.transformer(self.crs, shapes.LONLAT)
        return lookup.surface(*to_lonlat.transform(*apply(self.transform, columns, rows)))

    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = np.indices(self.shape).reshape(2, -1) + 0.5
        return columns, rows

    def count(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """How many of some points lie in each cell."""
        columns, rows = apply(~self.transform, x, y)
        return np.histogram2d(rows, columns, self.shape, [(0, side) for side in self.shape])[0].astype(
            np.int32
        )


class Bounds(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def grid(self, crs: str, cell_m: float, sea_points: np.ndarray | None = None) -> Extent:
        shape = math.ceil((self.north - self.south) / cell_m), math.ceil((self.east - self.west) / cell_m)
        transform = Affine(cell_m, 0, self.west, 0, -cell_m, self.north)
        return Extent(cell_m, crs, transform, shape, np.empty((2, 0)) if sea_points is None else sea_points)

    def cells(self, cell_m: float) -> float:
        return (self.east - self.west) * (self.north - self.south) / cell_m**2


def run_up_limit_m(level_m: float) -> float:
    """The grid is drawn around the ground below this. Water may still climb higher."""
    return level_m + max(level_m / 2, 3.0)


def plan(place: Jurisdiction, level_m: float, cell_m: float | None) -> Extent:
    if cell_m is not None and not 0 < cell_m <= CELL_SIZES_M[-1]:
        raise _bad_cell_size()
    survey, outline = _survey_grid(place)
    found = survey.surface(*survey.centres())
    ground_m = np.where(found.ground == NODATA, np.inf, found.ground / 100).reshape(survey.shape)
    covered, water = found.covered.reshape(survey.shape), found.water.reshape(survey.shape)
    water = water | sea.surveyed_sea(ground_m, water, covered, survey.cell_m)
    land = covered & ~water
    own = land & np.isfinite(ground_m) & cells_of(outline, survey.transform, survey.shape, all_touched=True)
    if not own.any():
        raise _no_terrain(place)
    from_shore_m = sea.from_shore_m(water, land, survey.cell_m)
    wider_than_a_river = from_shore_m >= max(sea.NARROWEST_SEA_M, survey.cell_m)
    open_sea = sea.offshore(from_shore_m, sea.rim(covered) & wider_than_a_river)
    if not open_sea.any():
        raise _no_sea(place)
    to_sea, nearest = ndimage.distance_transform_edt(~open_sea, return_indices=True)
    to_sea_m = to_sea * survey.cell_m
    if to_sea_m[own].min() > SEARCH_M:
        raise _no_sea(place)

    # The shore counts even where it is a cliff, and so does the nearest sea where it lies beyond a neighbour.
    shore = own & (to_sea_m <= to_sea_m[own].min() + sea.OFFSHORE_M)
    wanted = shore | (own & (ground_m < run_up_limit_m(level_m)))
    wanted[tuple(nearest[:, shore])] = True
    kept = _box_of(ndimage.maximum_filter(wanted, 2 * math.ceil(MARGIN_M / survey.cell_m) + 1) & covered)
    rows, columns = kept
    bounds = Bounds(
        *survey.transform @ (columns.start, rows.stop), *survey.transform @ (columns.stop, rows.start)
    )

    if cell_m is None:
        wet_m2 = (~open_sea & (water | (ground_m < level_m)))[kept].sum() * survey.cell_m**2
        near_shore = (water & ~open_sea & np.isfinite(ground_m))[kept]
        depth_m = max(level_m, 0) - ground_m[kept][near_shore].min(initial=-sea.OFFSHORE_DEPTH_M)
        answering = np.unique(found.terrain[own.ravel()])
        terrain_m = min(found.terrains[index].cell_m for index in answering)
        cell_m = _default_cell_m(bounds, float(wet_m2), float(depth_m), terrain_m)
    if bounds.cells(cell_m) > MOST_CELLS:
        raise _too_large(bounds, cell_m)
    sea_rows, sea_columns = np.nonzero(open_sea)
    return bounds.grid(
        survey.crs, cell_m, np.array(apply(survey.transform, sea_columns + 0.5, sea_rows + 0.5))
    )


def _survey_grid(place: Jurisdiction) -> tuple[Extent, shapely.Geometry]:
    """A coarse grid over the terrain in and around a place, and the place's outline on it."""
    geom = Jurisdiction.objects.filter(code=place.code).values_list("geom", flat=True).first()
    if not geom or not lookup.under(geom):
        raise _no_terrain(place)
    west, south, east, north = geom.extent
    crs = (
        f"+proj=tmerc +lat_0={(south + north) / 2:.3f} +lon_0={(west + east) / 2:.3f} "
        "+k=1 +x_0=0 +y_0=0 +datum=WGS84 +units=m +no_defs"
    )
    outline = shapes.project(shapes.to_shape(geom), shapes.LONLAT, crs)
    around = outline.envelope.buffer(SEARCH_M, join_style="mitre")
    terrains = lookup.under(shapes.to_model(shapes.project(around, crs, shapes.LONLAT)))
    footprints = shapes.project([shapes.to_shape(each.footprint) for each in terrains], shapes.LONLAT, crs)
    searched = around & shapely.box(*shapely.total_bounds(footprints))
    if not searched.area:
        raise _no_terrain(place)
    bounds = Bounds(*searched.bounds)
    return bounds.grid(crs, max(math.sqrt(bounds.cells(1) / SURVEY_POINTS), FINEST_SURVEY_M)), outline


def _box_of(cells: np.ndarray) -> tuple[slice, slice]:
    rows, columns = ndimage.find_objects(cells.astype(np.uint8))[0]
    return rows, columns


def _default_cell_m(bounds: Bounds, wet_m2: float, depth_m: float, terrain_m: float) -> float:
    """The finest size at which the default waves take about a minute, unless the terrain is coarser."""
    signal_m = (SHORT.duration_s + LONG.duration_s) * 1.5 * math.sqrt(2 * 9.8 * depth_m)
    for cell_m in CELL_SIZES_M:
        if cell_m < min(0.9 * terrain_m, COARSE_TERRAIN_CELL_M):
            continue
        if wet_m2 * signal_m / cell_m**3 <= MINUTE_CELL_STEPS and bounds.cells(cell_m) <= MOST_CELLS:
            break
    return float(cell_m)


def _no_terrain(place: Jurisdiction) -> BadParameter:
    return BadParameter(
        "jurisdiction",
        say(
            f"No terrain is loaded for {place.name}. Import terrain before simulating.",
            f"{place.name}の標高データが未登録です。標高データを取り込んでから計算してください。",
        ),
    )


def _no_sea(place: Jurisdiction) -> BadParameter:
    return BadParameter(
        "jurisdiction",
        say(
            f"The loaded terrain shows no sea within {SEARCH_M / 1000:g} km of {place.name}.",
            f"取り込んだ標高データでは、{place.name}から {SEARCH_M / 1000:g} km 以内に海がありません。",
        ),
    )


def _bad_cell_size() -> BadParameter:
    return BadParameter(
        "cell_m",
        say(
            f"Give a size above 0 and up to {CELL_SIZES_M[-1]} m. Larger cells cannot show a coast.",
            f"0 m より大きく {CELL_SIZES_M[-1]} m 以下で指定してください。これより大きい格子では海岸を表せません。",
        ),
    )


def _too_large(bounds: Bounds, cell_m: float) -> BadParameter:
    cells, fitting_m = bounds.cells(cell_m), math.ceil(math.sqrt(bounds.cells(1) / MOST_CELLS))
    return BadParameter(
        "cell_m",
        say(
            f"Cells of {cell_m:g} m make a grid of {cells:,.0f}, and the limit is {MOST_CELLS:,}. "
            f"Cells of {fitting_m} m or more would fit.",
            f"{cell_m:g} m の格子では格子数が {cells:,.0f} になり、上限の {MOST_CELLS:,} を超えます。"
            f"格子を {fitting_m} m 以上にしてください。",
        ),
    )
