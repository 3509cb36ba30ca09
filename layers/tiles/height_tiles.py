"""Heights for one map tile, and the binary tile that the browser colours for itself."""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
import shapely
from django.contrib.gis.geos import Polygon
from rasterio import features
from scipy import ndimage

from geo.db import sql
from layers.tiles.mercator import MERCATOR, PIXELS, Tile
from tsunami.heights import NEVER, NODATA, Heights
from tsunami.models import Terrain
from tsunami.terrain import lookup
from tsunami.terrain.grid import GAP, UNRANKED, Grid, Mask, Samples, overviews

NO_HEIGHT = -32768
TOP = 32767
FLAT = 180
IN_TERRAIN = 1
IN_MUNICIPALITY = 2
NO_SEA = 4
SURVEY_GAP = 8
LAND = """
    SELECT ST_AsBinary(ST_Transform(
        ST_Simplify(ST_ClipByBox2D(geom, box), (ST_XMax(box) - ST_XMin(box)) / 1024, true), 3857)) AS wkb
    FROM geo_jurisdiction, ST_MakeEnvelope(%(west)s, %(south)s, %(east)s, %(north)s, 4326) box
    WHERE kind IN ('ward', 'municipality') AND geom && box
      AND (cardinality(%(codes)s::text[]) = 0 OR code = ANY(%(codes)s))
"""


class Relief(NamedTuple):
    inside: Mask
    ground: Heights
    onset: Heights
    error_m: np.ndarray
    shade: np.ndarray

    @property
    def gap(self) -> Mask:
        return np.asarray(self.onset == GAP)


def relief(tile: Tile, shaded: bool = True) -> Relief:
    """Each pixel comes from the most accurate terrain that has a height there."""
    shape = (PIXELS, PIXELS)
    ground, onset = np.full((2, *shape), NODATA, np.int32)
    inside, water = np.zeros((2, *shape), bool)
    rank = np.full(shape, UNRANKED)
    shade = np.full(shape, FLAT, np.uint8)
    parts = lookup.under(Polygon.from_bbox(tile.bounds()))
    for terrain, ranks in lookup.wholes(parts):
        found, lit = _relief_of(terrain, ranks, tile, shaded)
        inside |= found.inside
        water |= found.water
        better = found.rank < rank
        ground[better], onset[better], rank[better] = (plane[better] for plane in found[1:])
        np.copyto(shade, lit, where=better)
    onset[inside & (rank == UNRANKED) & ~water] = GAP
    error_m = np.array([*(part.error_m for part in parts), 0.0])[np.minimum(rank, len(parts))]
    return Relief(inside, ground, onset, error_m, shade)


def _relief_of(
    terrain: Terrain, ranks: Mapping[int, int], tile: Tile, shaded: bool
) -> tuple[Samples, np.ndarray]:
    """The pixels of all of a terrain's parts, and their shade."""
    cells_a_pixel = tile.ground_pixel_m / terrain.cell_m
    # Slopes span a whole cell, and the tile is padded so that they do at its edges too.
    reach = min(max(1, round(1 / cells_a_pixel)), 32)
    pad = 3 * reach * shaded
    overview = min(math.floor(math.log2(cells_a_pixel)), overviews(terrain.path)) - 1
    with Grid(terrain.path, ranks, overview if overview >= 0 else None) as grid:
        found = grid.sample(*tile.centres(pad), MERCATOR)
    core = np.s_[pad : pad + PIXELS, pad : pad + PIXELS]
    shade = hillshade(found.ground, reach, tile.ground_pixel_m)[core] if shaded else np.array(FLAT, np.uint8)
    return Samples._make(plane[core] for plane in found), shade


def hillshade(ground: Heights, reach: int, pixel_m: float) -> np.ndarray:
    """Lit from the north-west, and smoothed over `reach` pixels so that the cells' steps do not show."""
    known = ground != NODATA
    weight = ndimage.gaussian_filter(known.astype(np.float32), 0.7 * reach)
    total = ndimage.gaussian_filter(np.where(known, ground / 100, 0).astype(np.float32), 0.7 * reach)
    south, east = np.gradient(total / np.maximum(weight, 1e-9), pixel_m)
    light = (1 + (east + south) / math.sqrt(2)) / np.sqrt(1 + east**2 + south**2)
    return np.clip(FLAT * light, 0, 255).astype(np.uint8)


def land(tile: Tile, codes: Collection[str] = ()) -> Mask:
    outlines = [
        shapely.from_wkb(bytes(row["wkb"]))
        for row in sql.rows(LAND, {**tile.box(pad=2), "codes": list(codes)})
        if row["wkb"]
    ]
    drawable = [outline for outline in outlines if outline.area > 0]
    if not drawable:
        return np.zeros((PIXELS, PIXELS), bool)
    return features.geometry_mask(drawable, (PIXELS, PIXELS), tile.transform, invert=True)


def height_tile(tile: Tile, error_in_cm: bool = False) -> bytes:
    """Five planes, as docs/gis.md lays out. Empty where nothing is loaded."""
    found = relief(tile)
    cover = found.inside * IN_TERRAIN + land(tile) * IN_MUNICIPALITY + (found.onset == NEVER) * NO_SEA
    cover += found.gap * SURVEY_GAP
    if not cover.any():
        return b""
    heights = [
        np.where(found.ground == NODATA, NO_HEIGHT, np.clip(plane, NO_HEIGHT + 1, TOP))
        for plane in (found.ground, found.onset)
    ]
    if error_in_cm:
        error = np.round(found.error_m * 100).astype("<u2")
    else:
        error = np.minimum(np.ceil(np.round(found.error_m * 10, 6)), 255).astype("u1")
    planes = [*(plane.astype("<i2") for plane in heights), error, found.shade, cover.astype("u1")]
    return b"".join(plane.tobytes() for plane in planes)
