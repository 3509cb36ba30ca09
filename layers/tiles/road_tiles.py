"""Roads and their names, for the maps that Takadai draws itself."""

import orjson

from geo.db import sql
from layers.tiles.mercator import Tile

MAJOR = ["motorway", "trunk", "primary", "secondary"]
MAJOR_FROM_ZOOM = 11
NAMES_FROM_ZOOM = 13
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
# Each street's longest unbroken stretch in the tile, straightened for a label to lie along. Main roads come first.
NAMES = """
    WITH streets AS (
        SELECT name, bool_or(highway = ANY(%(major)s)) AS major,
               ST_AsMVTGeom(ST_Transform(ST_LineMerge(ST_Collect(geom)), 3857),
                            ST_TileEnvelope(%(z)s, %(x)s, %(y)s), 4096, 0) AS lines
        FROM evacuation_road
        WHERE name <> '' AND geom && ST_Transform(ST_TileEnvelope(%(z)s, %(x)s, %(y)s), 4326)
          AND (%(minor)s OR highway = ANY(%(major)s))
        GROUP BY name),
    longest AS (
        SELECT DISTINCT ON (name) name, major, part.geom AS line
        FROM streets, ST_Dump(lines) part
        ORDER BY name, ST_Length(part.geom) DESC)
    SELECT name, ST_AsGeoJSON(ST_Simplify(line, 80, true), 0)::json -> 'coordinates' AS line
    FROM longest ORDER BY major DESC, ST_Length(line) DESC
"""


def street_tile(tile: Tile) -> bytes:
    asked = {**vars(tile), "major": MAJOR, "minor": tile.z >= MINOR_FROM_ZOOM}
    found = (
        {row["major"]: row["lines"] for row in sql.rows(LINES, asked)} if tile.z >= MAJOR_FROM_ZOOM else {}
    )
    names = sql.rows(NAMES, asked) if tile.z >= NAMES_FROM_ZOOM else []
    return orjson.dumps({"major": found.get(True, []), "minor": found.get(False, []), "names": names})
