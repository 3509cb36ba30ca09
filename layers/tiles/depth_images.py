"""Depth for a level or an official map: as PNG tiles in the national legend, and as a GeoTIFF."""

import io
import math

import numpy as np
import rasterio
import shapely
from PIL import Image
from rasterio import features

from geo.db import sql
from layers.legend import LEGEND
from layers.tiles import height_tiles
from layers.tiles.mercator import MERCATOR, PIXELS, Tile
from tsunami import heights
from tsunami.water import Level, OfficialMap, Water

# Colour 0 is clear, and the legend's classes follow. The last stripes land whose depth is unknown.
UNKNOWN = len(LEGEND) + 1
PALETTE = [(0, 0, 0), *(depth.rgb for depth in LEGEND), (120, 120, 120)]
TOPS_M = np.array([depth.to_m for depth in LEGEND[:-1]], np.float32)
STRIPES = np.add.outer(np.arange(PIXELS), np.arange(PIXELS)) % 8 == 0
PATCHES = """
    SELECT coalesce(to_m - 0.001, from_m) AS depth_m, ST_AsBinary(ST_Transform(geom, 3857)) AS wkb FROM tsunami_depthpatch
    WHERE scenario_id = %(scenario)s AND geom && ST_MakeEnvelope(%(west)s, %(south)s, %(east)s, %(north)s, 4326)
    ORDER BY depth_m
"""
FINEST_ZOOM = 15
MOST_TILES = 400
NODATA = -9999


def depths_m(tile: Tile, water: Water) -> np.ndarray:
    """0 outside the scenario, and NaN where it is unknown or sea."""
    return _of_level(tile, water) if isinstance(water, Level) else _of_map(tile, water)


def _of_level(tile: Tile, level: Level) -> np.ndarray:
    found = height_tiles.relief(tile, shaded=False)
    level_cm = heights.level_cm(level.level_m)
    height = found.onset if level.basis == "connected" else found.ground
    unknown = (found.ground == heights.NODATA) | ((height == heights.NEVER) & (found.ground < level_cm))
    return np.where(unknown, np.nan, (height < level_cm) * (level_cm - found.ground) / 100).astype(np.float32)


def _of_map(tile: Tile, official: OfficialMap) -> np.ndarray:
    """Just under the top of each class, so that it keeps that class's colour."""
    depth_m = np.where(height_tiles.land(tile, official.codes), 0, np.nan).astype(np.float32)
    if patches := sql.rows(PATCHES, {"scenario": official.scenario.pk, **tile.box(pad=1)}):
        painted = [(shapely.from_wkb(bytes(patch["wkb"])), patch["depth_m"]) for patch in patches]
        features.rasterize(painted, out=depth_m, transform=tile.transform)
    return depth_m


def depth_tile(tile: Tile, water: Water) -> bytes:
    depth_m = depths_m(tile, water)
    classes = np.where(depth_m > 0, 1 + np.searchsorted(TOPS_M, depth_m, "right"), 0)
    if np.isnan(depth_m).any():
        classes[np.isnan(depth_m) & STRIPES & height_tiles.land(tile)] = UNKNOWN
    image = Image.fromarray(classes.astype(np.uint8))
    output = io.BytesIO()
    image.putpalette([channel for colour in PALETTE for channel in colour])
    image.save(output, "PNG", transparency=0)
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
            file.set_band_description(1, "depth_m: 0 is outside the scenario; nodata is unknown, or sea")
        return bytes(memory.read())
