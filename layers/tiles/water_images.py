"""The resident's map as PNG tiles: the sea, who must leave, and where only the worst known water reaches."""

import io
import math

import numpy as np
from PIL import Image
from scipy import ndimage

from geo.boundaries import surroundings
from geo.geometry import shapes
from geo.models import Jurisdiction
from layers.tiles.mercator import MERCATOR, PIXELS, Tile
from tsunami.hazards.exposure import SHORE_M, Exposure, exposures, inside_orders, open_water
from tsunami.hazards.in_force import InForce
from tsunami.hazards.two_waters import in_force_waters, with_neighbours
from tsunami.terrain import lookup

ZOOMS = range(11, 19)
CLEAR, SEA, LEAVE, READY, UNKNOWN = range(5)
PALETTE = [(0, 0, 0), (181, 217, 242), (242, 160, 168), (251, 233, 168), (120, 120, 120)]
COLOURS = {Exposure.LEAVE: LEAVE, Exposure.UNKNOWN: UNKNOWN, Exposure.READY: READY, Exposure.STAY: CLEAR}
STRIPES = np.add.outer(np.arange(PIXELS), np.arange(PIXELS)) % 8 == 0


def water_tile(tile: Tile, place: Jurisdiction, in_force: InForce) -> bytes:
    """Empty at zooms that no resident's map uses."""
    if tile.z not in ZOOMS:
        return b""
    # The shore's width reaches in from beyond the tile.
    pad = math.ceil(SHORE_M / tile.ground_pixel_m)
    x, y = tile.centres(pad)
    lon, lat = shapes.transformer(MERCATOR, shapes.LONLAT).transform(x.ravel(), y.ravel())
    surface = lookup.surface(lon, lat)
    sea = open_water(place.code, lon, lat, surface)
    on_shore = np.zeros(len(sea), bool)
    if sea.any():
        on_shore = (
            ndimage.distance_transform_edt(~sea.reshape(x.shape)) * tile.ground_pixel_m <= SHORE_M
        ).ravel()
    waters = with_neighbours(in_force_waters(place, in_force), place, in_force)
    found = exposures(waters.judge(lon, lat, surface), inside_orders(in_force.orders, lon, lat), on_shore)
    colours = np.array([COLOURS[each] for each in Exposure], np.uint8)[found]
    beyond = np.flatnonzero(~surface.covered)
    sea[beyond] = ~surroundings.on_land(place.code, lon[beyond], lat[beyond])
    colours[sea] = SEA
    colours = colours.reshape(x.shape)[pad:-pad, pad:-pad]
    image = Image.fromarray(np.where((colours == UNKNOWN) & ~STRIPES, CLEAR, colours).astype(np.uint8))
    image.putpalette([channel for colour in PALETTE for channel in colour])
    output = io.BytesIO()
    image.save(output, "PNG", transparency=CLEAR)
    return output.getvalue()
