"""Runs a simulation: reads the terrain and the buildings onto a grid, and drives each wave over them."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from geo.db import sql
from geo.geometry import shapes
from geo.models import Building
from tsunami.heights import NODATA
from tsunami.models import Terrain
from tsunami.simulation.coarsening import WATER, Cells, coarsened
from tsunami.simulation.coast import Coast, coast_of
from tsunami.simulation.domain import Extent, run_up_limit_m
from tsunami.simulation.sea import OFFSHORE_M
from tsunami.simulation.solver import SOLID_M, Flow, Unstable
from tsunami.simulation.waves import FLOODED_M, Wall, Wave
from tsunami.terrain.grid import apply

__all__ = ["Outcome", "Run", "Unstable", "read_coast", "run_wave", "simulate"]

Progress = Callable[[float], None]

FRAMES = 40
FRAME_SIDE = 700
# The most points of terrain that are read at once, and across one cell.
STRIP_POINTS = 200_000
MOST_SAMPLES = 24
# A river may cut this far down through a cell whose centre no water reaches.
GORGE_M = 20.0
# The share of the progress that reading the terrain takes.
READING = 0.1
BUILDINGS = f"""
    SELECT array_agg(ST_X(geom)) AS lon, array_agg(ST_Y(geom)) AS lat FROM {Building._meta.db_table}
    WHERE geom && ST_MakeEnvelope(%(west)s, %(south)s, %(east)s, %(north)s, 4326)
"""


class Run(NamedTuple):
    wave: Wave
    # The greatest depth on land. It is 0 on water, and where the land is never under FLOODED_M.
    depth_m: np.ndarray
    # From when the sea starts to rise. NaN where the depth is 0.
    arrival_s: np.ndarray
    frame_s: list[float]
    # On land the depth, and on water the height above the tide, of every `frame_step`-th row and column.
    frames_cm: list[np.ndarray]
    frame_step: int


class Outcome(NamedTuple):
    land: np.ndarray
    sea_bed: Literal["loaded", "nominal"]
    roughness: Literal["buildings", "uniform"]
    terrains: list[Terrain]
    runs: list[Run]


def simulate(
    extent: Extent,
    level_m: float,
    tide_m: float,
    waves: Sequence[Wave],
    walls: Sequence[Wall],
    progress: Progress,
) -> Outcome:
    """`level_m` is the height at the coast. `progress` is told the share done, and may raise to cancel."""
    coast, terrains = read_coast(extent, level_m, tide_m, walls, _part(progress, 0, READING))
    ends_s = np.cumsum([0, *(wave.duration_s for wave in waves)])
    ends = np.interp(ends_s, [0, ends_s[-1]], [READING, 1]).tolist()
    runs = [
        run_wave(coast, level_m, tide_m, wave, _part(progress, start, end))
        for wave, start, end in zip(waves, ends, ends[1:], strict=False)
    ]
    return Outcome(coast.land, coast.sea_bed, coast.roughness, terrains, runs)


def _part(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + share * (end - start))


def read_coast(
    extent: Extent, level_m: float, tide_m: float, walls: Sequence[Wall], progress: Progress
) -> tuple[Coast, list[Terrain]]:
    terrains: dict[int, Terrain] = {}
    centres_m = np.empty(extent.shape, np.float32)
    for strip in _strips(extent, 1):
        rows, columns = np.mgrid[strip, : extent.shape[1]] + 0.5
        centres_m[strip] = _heights_m(extent, columns, rows, terrains)
        progress(0.3 * strip.stop / extent.shape[0])
    cells = _cells(extent, centres_m, level_m, terrains, _part(progress, 0.3, 0.9))
    on_grid = [wall._replace(line=_in_cells(extent, wall.line)) for wall in walls]
    seeds = extent.count(*extent.sea_points) > 0
    coast = coast_of(cells, extent.cell_m, tide_m, seeds, on_grid, _buildings(extent))
    progress(1.0)
    return coast, list(terrains.values())


def _strips(extent: Extent, side: int) -> Iterator[slice]:
    rows, columns = extent.shape
    height = max(STRIP_POINTS // (columns * side * side), 4)
    for top in range(0, rows, height):
        yield slice(top, min(top + height, rows))


def _heights_m(extent: Extent, columns: np.ndarray, rows: np.ndarray, used: dict[int, Terrain]) -> np.ndarray:
    """Adds the terrains that answered to `used`. A gap in the survey, and all beyond the terrain, is solid."""
    found = extent.surface(columns.ravel(), rows.ravel())
    answered = np.flatnonzero(np.bincount(found.terrain[found.terrain >= 0]))
    used.update({found.terrains[index].pk: found.terrains[index] for index in answered})
    heights_m = np.where(found.ground == NODATA, np.where(found.water, WATER, SOLID_M), found.ground / 100)
    return heights_m.astype(np.float32).reshape(columns.shape)


def _cells(
    extent: Extent, centres_m: np.ndarray, level_m: float, terrains: dict[int, Terrain], progress: Progress
) -> Cells:
    """On low land and along the shore, every cell of the terrain is read. Elsewhere a cell's centre will do."""
    finest_m = min((terrain.cell_m for terrain in terrains.values()), default=extent.cell_m)
    # A terrain's cells may be oblong, or turned against the grid.
    side = min(math.ceil(1.25 * extent.cell_m / finest_m), MOST_SAMPLES)
    water = centres_m == WATER
    low = ~water & (centres_m < run_up_limit_m(level_m) + GORGE_M)
    shore = water & ndimage.maximum_filter(~water, 2 * math.ceil(OFFSHORE_M / extent.cell_m) + 1)
    detailed = ndimage.maximum_filter(low | shore, 3)
    cells = np.empty((len(Cells._fields), *extent.shape), np.float32)
    for strip in _strips(extent, side):
        # The row above is read again, for the sills between the strips.
        top = max(strip.start - 1, 0)
        fine_m = centres_m[top : strip.stop].repeat(side, 0).repeat(side, 1)
        if side > 1:
            rows, columns = np.nonzero(detailed[top : strip.stop].repeat(side, 0).repeat(side, 1))
            fine_m[rows, columns] = _heights_m(
                extent, (columns + 0.5) / side, top + (rows + 0.5) / side, terrains
            )
        cells[:, strip] = np.array(coarsened(fine_m, side))[:, strip.start - top :]
        progress(strip.stop / extent.shape[0])
    return Cells(*cells)


def _in_cells(extent: Extent, line: shapely.LineString) -> shapely.LineString:
    x, y = shapely.get_coordinates(shapes.project(line, shapes.LONLAT, extent.crs)).T
    return shapely.LineString(np.column_stack(apply(~extent.transform, x, y)))


def _buildings(extent: Extent) -> np.ndarray | None:
    [found] = sql.rows(
        BUILDINGS, dict(zip(("west", "south", "east", "north"), extent.outline.bounds, strict=True))
    )
    if not found["lon"]:
        return None
    to_grid = shapes.transformer(shapes.LONLAT, extent.crs)
    return extent.count(*to_grid.transform(np.array(found["lon"]), np.array(found["lat"])))


def run_wave(
    coast: Coast, level_m: float, tide_m: float, wave: Wave, progress: Progress, threads: int | None = None
) -> Run:
    def sea_m(time_s: float) -> float:
        return tide_m + max(level_m - tide_m, 0) * wave.share(time_s)

    flow = Flow(coast.basin, coast.still_m, coast.ground_m + np.float32(FLOODED_M))
    step = math.ceil(max(coast.land.shape) / FRAME_SIDE)
    shown = np.s_[::step, ::step]
    ground_m, land, open_sea = (grid[shown].copy() for grid in (coast.ground_m, coast.land, coast.open_sea))
    frame_s: list[float] = []
    frames_cm = []
    for until_s in np.linspace(0, wave.duration_s, FRAMES + 1).tolist():
        for time_s in flow.advance(until_s, sea_m, threads):
            progress(min(time_s / wave.duration_s, 1.0))
        if flow.time_s in frame_s:
            continue
        frame_s.append(flow.time_s)
        above_m = flow.level_m[shown] - ground_m
        np.copyto(above_m, 0, where=land & (above_m < FLOODED_M))
        np.copyto(above_m, sea_m(flow.time_s) - tide_m, where=open_sea)
        frames_cm.append(np.rint(above_m * 100).astype(np.int16))
    flooded = coast.land & np.isfinite(flow.arrival_s)
    depth_m = np.where(flooded, flow.peak_m - coast.ground_m, 0)
    return Run(wave, depth_m, np.where(flooded, flow.arrival_s, np.nan), frame_s, frames_cm, step)
