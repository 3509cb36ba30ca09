"""Finds the roads that homes may stand along, for `geo.homes` to place people by."""

import numpy as np
import shapely

from geo.db import sql
from geo.homes import surface
from geo.homes.streets import Streets

NO_FRONTAGE = [
    *("motorway", "motorway_link", "trunk_link", "raceway", "rail", "transit", "ferry"),
    *("construction", "proposed", "abandoned", "disused"),
    *("track", "path", "footway", "cycleway", "bridleway", "steps", "pier"),
]
ROADS = """
    SELECT ST_AsBinary(geom) AS wkb, source_id FROM evacuation_road
    WHERE geom && ST_GeomFromWKB(%(box)s, 4326) AND NOT bridge AND NOT tunnel AND highway <> ALL(%(classes)s)
    ORDER BY 1
"""


@surface.street_layer
def streets_in(box: shapely.Polygon) -> Streets:
    roads = sql.rows(ROADS, {"box": box.wkb, "classes": NO_FRONTAGE}, binary=True)
    lines = shapely.from_wkb([road["wkb"] for road in roads])
    return Streets(lines, np.array([road["source_id"] for road in roads], int))
