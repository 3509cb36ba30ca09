"""Roads for the base map that Takadai draws when no other is reachable."""

import orjson

from geo.db import sql
from layers.tiles.mercator import Tile

MAJOR = ["motorway", "trunk", "primary", "secondary"]
MAJOR_FROM_ZOOM = 11
MINOR_FROM_ZOOM = 14
LINES = """
    SELECT major, ST_AsGeoJSON(ST_Multi(ST_Collect(line)), 0)::json -> 'coordinates' AS lines
    FROM (SELECT highway = ANY(%(major)s) AS major,
                 (ST_Dump(ST_AsMVTGeom(ST_Transform(geom, 3857), ST_TileEnvelope(%(z)s, %(x)s, %(y)s), 4096, 64))).geom AS line
          FROM evacuation_road
          WHERE geom && ST_Transform(ST_TileEnvelope(%(z)s, %(x)s, %(y)s, margin => 64.0 / 4096), 4326)
            AND (%(minor)s OR highway = ANY(%(major)s))) clipped
    GROUP BY major
"""


def street_tile(tile: Tile) -> bytes:
    asked = {**vars(tile), "major": MAJOR, "minor": tile.z >= MINOR_FROM_ZOOM}
    found = (
        {row["major"]: row["lines"] for row in sql.rows(LINES, asked)} if tile.z >= MAJOR_FROM_ZOOM else {}
    )
    return orjson.dumps({"major": found.get(True, []), "minor": found.get(False, [])})
