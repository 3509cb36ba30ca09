"""Turns a grid of terrain into the basin that the solver takes: sea bed, shore, seawalls and roughness."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from rasterio import features
from scipy import ndimage

from geo.errors import BadParameter
from geo.text import say
from tsunami.simulation import sea
from tsunami.simulation.coarsening import Cells
from tsunami.simulation.solver import SOLID_M, Basin
from tsunami.simulation.waves import Wall

# Manning's n of water, and of land with no buildings loaded.
WATER_MANNING, UNIFORM_MANNING = 0.025, 0.04
# From open land to a dense town, by the buildings on a hectare.
BUILDINGS_PER_HA, BUILT_MANNING = (0, 5, 20, 40), (0.025, 0.04, 0.06, 0.08)
# A sea held rigidly at its level would trap a seiche against the shore, far above the height asked for.
GIVE = 0.3
# A cell whose lowest point is this far below the ground to both sides holds a channel.
CHANNEL_M = 1.0
# A failed wall takes the levee within this distance of its line.
LEVEE_REACH_M = 30.0


class Coast(NamedTuple):
    basin: Basin
    # Dry before the wave. Depths are measured from `ground_m`, which is above the bed where a stream crosses a cell.
    land: np.ndarray
    ground_m: np.ndarray
    # The level before the wave.
    still_m: np.ndarray
    # All the sea whose level is given. The solver needs only its edge.
    open_sea: np.ndarray
    sea_bed: Literal["loaded", "nominal"]
    roughness: Literal["buildings", "uniform"]


def coast_of(
    cells: Cells,
    cell_m: float,
    tide_m: float,
    seeds: np.ndarray,
    walls: Sequence[Wall] = (),
    buildings: np.ndarray | None = None,
) -> Coast:
    """`seeds` marks some cells of the open sea, and `buildings` counts them. Walls are in columns and rows."""
    for wall in walls:
        if not wall.standing:
            cells = _breached(cells, wall.line, max(LEVEE_REACH_M / cell_m, 1.5))
    covered = cells.lowest_m < SOLID_M
    unsurveyed = cells.water_share > 0.5
    surveyed = sea.surveyed_sea(
        np.where(unsurveyed, np.inf, cells.ground_m), unsurveyed, covered, cell_m, seeds
    )
    water = unsurveyed | surveyed
    land = np.isfinite(cells.ground_m) & ~water
    distance_m = sea.from_shore_m(water, land, cell_m)
    open_sea = sea.offshore(distance_m, seeds)
    if not open_sea.any():
        raise BadParameter(
            "cell_m",
            say(
                f"Cells of {cell_m:g} m are too large to show the sea here. Use smaller ones.",
                f"{cell_m:g} m の格子では海を表せません。格子を小さくしてください。",
            ),
        )

    # Some terrains give the sea a height of 0, which is no bed.
    surveyed &= cells.ground_m < 0
    share = np.where(water, 1, cells.water_share)
    # A stream narrower than its cell is spread over the cell, and is shallower for it.
    nominal_m = np.minimum(sea.nominal_bed_m(distance_m) * share, cells.ground_m)
    bed_m = np.where(surveyed, cells.ground_m, np.where(share > 0, nominal_m, _land_bed_m(cells)))
    bed_m = np.minimum(bed_m, SOLID_M).astype(np.float32)

    sills_m = [cells.sill_west_m.copy(), cells.sill_north_m.copy()]
    for sill_m, axis in zip(sills_m, (1, 0), strict=True):
        # Land is dry at high tide, so something keeps the tide out, even where the terrain does not show it.
        shore = (share > 0) != np.roll(share > 0, 1, axis)
        sill_m[shore] = np.maximum(sill_m[shore], tide_m)
        for wall in walls:
            if wall.standing:
                crossed = _faces_crossed(wall.line, bed_m.shape, axis)
                sill_m[crossed] = np.maximum(sill_m[crossed], wall.crest_m)
    still_m = np.where(share > 0, np.maximum(bed_m, tide_m), bed_m).astype(np.float32)

    beyond = open_sea & ndimage.binary_erosion(open_sea | ~covered, border_value=1)
    bed_m[beyond] = SOLID_M
    driven = open_sea & ~beyond
    manning = np.where(water, WATER_MANNING, _land_manning(buildings, cell_m)).astype(np.float32)
    near_shore = water & ~open_sea
    loaded = surveyed[near_shore].sum() > near_shore.sum() / 2
    return Coast(
        Basin(cell_m, bed_m, manning, driven, sills_m[0], sills_m[1], give=GIVE),
        land,
        np.where(land, np.maximum(cells.ground_m, still_m), still_m),
        still_m,
        open_sea,
        "loaded" if loaded else "nominal",
        "uniform" if buildings is None else "buildings",
    )


def _land_bed_m(cells: Cells) -> np.ndarray:
    """The mean height, but the lowest along a channel, which the mean would dam."""
    around_m = np.pad(cells.ground_m, 1, "edge")
    west_east_m = np.minimum(around_m[1:-1, :-2], around_m[1:-1, 2:])
    north_south_m = np.minimum(around_m[:-2, 1:-1], around_m[2:, 1:-1])
    channel = cells.lowest_m + CHANNEL_M < np.minimum(np.maximum(west_east_m, north_south_m), SOLID_M)
    return np.where(channel, cells.lowest_m, cells.ground_m)


def _land_manning(buildings: np.ndarray | None, cell_m: float) -> np.ndarray | float:
    if buildings is None:
        return UNIFORM_MANNING
    per_cell = ndimage.uniform_filter(buildings.astype(np.float32), 2 * round(50 / cell_m) + 1)
    # Far from any building, they may only not be loaded: a neighbour's town is no open field.
    known = ndimage.maximum_filter(buildings > 0, 2 * round(500 / cell_m) + 1)
    return np.where(
        known, np.interp(per_cell * 1e4 / cell_m**2, BUILDINGS_PER_HA, BUILT_MANNING), UNIFORM_MANNING
    )


def _faces_crossed(line: shapely.LineString, shape: tuple[int, ...], axis: int) -> tuple[np.ndarray, ...]:
    """The cells that a line parts from the cell before them on an axis."""
    rows, columns = np.nonzero(features.rasterize([line.buffer(1.5)], shape))
    centres = np.column_stack([columns, rows]) + 0.5
    before = centres - ((1, 0) if axis else (0, 1))
    crossed = shapely.intersects(line, shapely.linestrings(np.stack([before, centres], axis=1)))
    return rows[crossed], columns[crossed]


def _breached(cells: Cells, line: shapely.LineString, reach: float) -> Cells:
    """The ground along a line is cut down to the nearest land beside it, and its sills go."""
    strip = features.rasterize([line.buffer(reach, cap_style="flat")], cells.ground_m.shape) > 0
    if not strip.any():
        return cells
    # Past the line's ends, the levee still stands, and is no measure of the ground behind it.
    ends = features.rasterize([line.buffer(3 * reach)], strip.shape) > features.rasterize(
        [line.buffer(3 * reach, cap_style="flat")], strip.shape
    )
    beside = ~strip & ~ends & (cells.water_share == 0) & (cells.ground_m > -sea.SEA_BED_DEPTH_M)
    beside &= np.isfinite(cells.ground_m)
    nearest = ndimage.distance_transform_edt(~beside, return_distances=False, return_indices=True)
    cut = strip & np.isfinite(cells.ground_m)
    # Land stays land, even beside a shallow sea bed.
    behind_m = np.maximum(cells.ground_m[tuple(nearest)], 0.01)
    ground_m = np.where(cut, np.minimum(cells.ground_m, behind_m), cells.ground_m)
    return cells._replace(
        ground_m=ground_m,
        lowest_m=np.minimum(cells.lowest_m, ground_m),
        sill_west_m=np.where(strip | np.roll(strip, 1, 1), -np.inf, cells.sill_west_m),
        sill_north_m=np.where(strip | np.roll(strip, 1, 0), -np.inf, cells.sill_north_m),
    )
