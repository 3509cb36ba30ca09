"""Depth for a level or an official map: as PNG tiles in the national legend, and as a GeoTIFF."""

import io
import math
from typing import NamedTuple

import numpy as np
import rasterio
import shapely
from PIL import Image
from rasterio import features

from geo.db import sql
from geo.geometry import shapes
from layers.legend import LEGEND
from layers.tiles import height_tiles
from layers.tiles.mercator import MERCATOR, PIXELS, Tile
from tsunami import heights, mapped_coasts
from tsunami.heights import State
from tsunami.water import Level, OfficialMap, Water

# Colour 0 is clear, and the legend's classes follow. Then come the stripes of land that cannot be judged,
# and the dots of land that is possibly below, with the tint between them.
UNKNOWN, DOT, DOT_GAP = range(len(LEGEND) + 1, len(LEGEND) + 4)
PALETTE = [(0, 0, 0), *(depth.rgb for depth in LEGEND), (120, 120, 120), (150, 104, 30), (222, 190, 120)]
OPACITY = {0: 0, DOT_GAP: 30}
TOPS_M = np.array([depth.to_m for depth in LEGEND[:-1]], np.float32)
ROWS, COLUMNS = np.indices((PIXELS, PIXELS))
STRIPES = (ROWS + COLUMNS) % 8 == 0
DOTS = (ROWS % 4 == 0) & ((COLUMNS + ROWS // 2) % 4 == 0)
# A patch that lies between two columns of pixel centres paints nothing. From afar, that is most of them.
PATCHES = """
    SELECT coalesce(to_m - 0.001, from_m) AS depth_m, ST_AsBinary(ST_Transform(geom, 3857)) AS wkb FROM tsunami_depthpatch
    WHERE scenario_id = %(scenario)s AND geom && ST_MakeEnvelope(%(west)s, %(south)s, %(east)s, %(north)s, 4326)
      AND floor((ST_XMax(geom) - %(left)s) / %(pixel)s - 0.499) >= ceil((ST_XMin(geom) - %(left)s) / %(pixel)s - 0.501)
    ORDER BY depth_m
"""
FINEST_ZOOM = 15
MOST_TILES = 400
NODATA = -9999
NOT_MAPPED = 255
BAND_DESCRIPTION = (
    "depth_m: 0 is outside the scenario, or possibly below its level; nodata is unknown, or sea"
)


class Flooding(NamedTuple):
    """For each pixel, its State, and its depth: 0 where it is not below, and NaN where it is unknown or sea."""

    state: np.ndarray
    depth_m: np.ndarray


def flooding(tile: Tile, water: Water, relief: height_tiles.Relief | None = None) -> Flooding:
    """A caller that has read the tile's relief passes it, so that it is not read twice."""
    if isinstance(water, Level):
        return _of_level(relief or height_tiles.relief(tile, shaded=False), water)
    return _of_map(tile, water)


def depths_m(tile: Tile, water: Water) -> np.ndarray:
    return flooding(tile, water).depth_m


def _of_level(relief: height_tiles.Relief, level: Level) -> Flooding:
    state = heights.states(relief.ground, relief.onset, relief.error_m, level.level_m, level.basis)
    depth_m = np.where(state == State.WET, (heights.level_cm(level.level_m) - relief.ground) / 100, 0)
    return Flooding(state, np.where(state == State.UNKNOWN, np.nan, depth_m).astype(np.float32))


def _of_map(tile: Tile, official: OfficialMap) -> Flooding:
    """A depth is just under the top of its class, so that it keeps that class's colour."""
    depth_m = np.full((PIXELS, PIXELS), np.nan, np.float32)
    if official.codes:
        depth_m[height_tiles.land(tile, official.codes)] = 0
    in_view = shapely.box(*tile.bounds(pad=1))
    unmapped = shapes.polygons(mapped_coasts.unmapped_outline(official.scenario.pk).intersection(in_view))
    if not unmapped.is_empty:
        outline = shapes.project(unmapped, shapes.LONLAT, MERCATOR)
        depth_m[features.geometry_mask([outline], depth_m.shape, tile.transform, invert=True)] = np.nan
    left, _, right, _ = tile.bounds()
    columns = {"left": left, "pixel": (right - left) / PIXELS}
    if patches := sql.rows(PATCHES, {"scenario": official.scenario.pk, **columns, **tile.box(pad=1)}):
        painted = [(shapely.from_wkb(bytes(patch["wkb"])), patch["depth_m"]) for patch in patches]
        features.rasterize(painted, out=depth_m, transform=tile.transform)
    state = np.select([np.isnan(depth_m), depth_m > 0], [State.UNKNOWN, State.WET], State.DRY)
    return Flooding(state, depth_m)


def legend_classes(depth_m: np.ndarray) -> np.ndarray:
    """Each depth's index in the legend."""
    return np.searchsorted(TOPS_M, depth_m, "right")


def class_tile(tile: Tile, water: Water) -> bytes:
    """A byte a pixel, for the browser to compare: 0 outside, a legend class from 1, or NOT_MAPPED."""
    state, depth_m = flooding(tile, water)
    classes = np.select(
        [state == State.WET, state == State.DRY], [1 + legend_classes(depth_m), 0], NOT_MAPPED
    )
    return classes.astype(np.uint8).tobytes()


def depth_tile(tile: Tile, water: Water) -> bytes:
    relief = height_tiles.relief(tile, shaded=False) if isinstance(water, Level) else None
    state, depth_m = flooding(tile, water, relief)
    colours = np.select(
        [state == State.WET, state == State.DOUBTFUL],
        [1 + legend_classes(depth_m), np.where(DOTS, DOT, DOT_GAP)],
    )
    if (unknown := state == State.UNKNOWN).any():
        # The sea has no verdict either, but only land is striped.
        land = height_tiles.land(tile)
        if relief:
            land |= (relief.ground != heights.NODATA) | relief.gap
        colours[unknown & land & STRIPES] = UNKNOWN
    image = Image.fromarray(colours.astype(np.uint8))
    image.putpalette([channel for colour in PALETTE for channel in colour])
    output = io.BytesIO()
    image.save(output, "PNG", transparency=bytes(OPACITY.get(index, 255) for index in range(len(PALETTE))))
    return output.getvalue()


def geotiff(extent: tuple[float, float, float, float], water: Water, notice: list[str]) -> bytes:
    """Cloud-optimised, on the Web Mercator grid: at about 4 m, or as fine as its size allows."""
    west, south, east, north = extent
    for z in range(FINEST_ZOOM, -1, -1):
        first, last = Tile.holding(west, north, z), Tile.holding(east, south, z)
        columns, rows = range(first.x, last.x + 1), range(first.y, last.y + 1)
        if math.prod(map(len, (columns, rows))) <= MOST_TILES:
            break
    depth_m = np.nan_to_num(
        np.block([[depths_m(Tile(z, x, y), water) for x in columns] for y in rows]), nan=NODATA
    )
    profile = {
        "crs": MERCATOR,
        "transform": first.transform,
        "nodata": NODATA,
        "compress": "deflate",
        "resampling": "nearest",
    }
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="COG", width=depth_m.shape[1], height=depth_m.shape[0], count=1, dtype="float32", **profile
        ) as file:
            file.write(depth_m, 1)
            file.update_tags(TIFFTAG_IMAGEDESCRIPTION=water.name, TIFFTAG_COPYRIGHT="\n".join(notice))
            file.set_band_description(1, BAND_DESCRIPTION)
        return bytes(memory.read())
