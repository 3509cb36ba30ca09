"""Renders the printed map's background: sea, relief, depth, and where depth is doubtful or unknown."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from affine import Affine
from PIL import Image
from rasterio import features, warp
from scipy import ndimage

from layers.legend import LEGEND
from layers.printing.frame import Frame
from layers.tiles import depth_images, height_tiles
from layers.tiles.mercator import HALF_WORLD_M, MERCATOR, PIXELS, Tile
from tsunami import heights
from tsunami.heights import State
from tsunami.water import Water

PIXELS_A_UNIT = 6
FINEST_ZOOM = 15
SEA = (190, 215, 232)
LAND = (252, 251, 247)
ELSEWHERE = (231, 232, 231)
# What a pixel is, after the legend's classes 0 to 7.
OUTSIDE, DOUBTFUL, UNKNOWN, NO_LAND, UNMAPPED = range(len(LEGEND), len(LEGEND) + 5)
# Unmapped ground is taken for sea if this much of its edge is known to be a shore.
SHORE_SHARE = 0.2


class Ground(NamedTuple):
    image: Image.Image
    # On the paper.
    doubtful: shapely.Geometry
    unknown: shapely.Geometry


def ground(
    frame: Frame, water: Water | None, land: np.ndarray, own: shapely.Geometry, shores: list[shapely.Geometry]
) -> Ground:
    """`land` holds the outlines of all the municipalities in view, and `own` the map's.

    `shores` is what is known to meet the sea. All are on the paper.
    """
    box = frame.box
    shape = round(box.height * PIXELS_A_UNIT), round(box.width * PIXELS_A_UNIT)
    pixel = Affine.scale(box.width / shape[1], box.height / shape[0])
    to_paper = Affine.translation(box.x, box.y) @ pixel
    tiles, origin = _mosaic(frame, water)
    kind, shade = planes = np.zeros((2, *shape), np.uint8)
    places = {"src_crs": MERCATOR, "dst_crs": frame.crs, "dst_transform": frame.transform @ pixel}
    warp.reproject(tiles, planes, src_transform=origin, **places)

    def inside(outlines: list[shapely.Geometry]) -> np.ndarray:
        drawable = [outline for outline in outlines if outline.area]
        return features.rasterize(drawable, shape, transform=to_paper, dtype="uint8").astype(bool)

    def traced(wanted: int) -> shapely.Geometry:
        mask = kind == wanted
        found = features.shapes(mask.view(np.uint8), mask, transform=to_paper)
        pieces = [shapely.geometry.shape(outline) for outline, _ in found]
        return shapely.MultiPolygon(list(shapely.simplify(pieces, 0.7 / PIXELS_A_UNIT)))

    kind[(kind >= NO_LAND) & inside([own, *land])] = UNKNOWN
    kind[_open_sea(kind == UNMAPPED, (kind == NO_LAND) | inside(shores))] = NO_LAND
    kind[kind == UNMAPPED] = UNKNOWN
    light = np.clip(1 + 0.32 * (shade.astype(np.float32) / height_tiles.FLAT - 1), 0.8, 1.01)
    rgb = np.array([ELSEWHERE, LAND], np.float32)[inside([own]).view(np.uint8)] * light[..., None]
    rgb[kind == NO_LAND] = SEA
    # Depths are never shaded or veiled: their colours are the legend's exactly.
    rgb[kind < OUTSIDE] = np.array([depth.rgb for depth in LEGEND])[kind[kind < OUTSIDE]]
    return Ground(Image.fromarray(rgb.astype(np.uint8)), traced(DOUBTFUL), traced(UNKNOWN))


def _open_sea(unmapped: np.ndarray, shore: np.ndarray) -> np.ndarray:
    """What no terrain and no municipality covers may be the sea, or a neighbour that is not loaded."""
    pieces, count = ndimage.label(unmapped)
    beside = ndimage.maximum_filter(pieces, 3) * ~unmapped
    edge, wet = (np.bincount(each.ravel(), minlength=count + 1) for each in (beside, beside[shore]))
    return np.asarray(unmapped & (wet > SHORE_SHARE * edge)[pieces])


def _mosaic(frame: Frame, water: Water | None) -> tuple[np.ndarray, Affine]:
    west, south, east, north = frame.extent
    world_m = 2 * HALF_WORLD_M * math.cos(math.radians(north))
    z = round(math.log2(world_m / PIXELS / (frame.unit_m / PIXELS_A_UNIT)))
    # Finer tiles than half a unit of paper add time, and no terrain has the detail.
    z = min(z, FINEST_ZOOM if frame.unit_m >= 6 else FINEST_ZOOM + 1)
    first, last = Tile.holding(west, north, z), Tile.holding(east, south, z)
    columns, rows = range(first.x, last.x + 1), range(first.y, last.y + 1)
    return np.block([[_planes(Tile(z, x, y), water) for x in columns] for y in rows]), first.transform


def _planes(tile: Tile, water: Water | None) -> np.ndarray:
    found = height_tiles.relief(tile)
    land = (found.ground != heights.NODATA) | found.gap
    kind = np.select([land, found.inside], [UNKNOWN, NO_LAND], UNMAPPED)
    if water:
        state, depth_m = depth_images.flooding(tile, water, found)
        kind = np.select(
            [state == State.WET, state == State.DOUBTFUL, state == State.DRY],
            [depth_images.legend_classes(depth_m), DOUBTFUL, OUTSIDE],
            kind,
        )
    return np.stack([kind, found.shade]).astype(np.uint8)
