"""Tiles of the places that people find their way by, for the resident's map."""

from django.http import HttpRequest, HttpResponse

from geo.db import sql
from layers.http_cache import as_json, public
from layers.tiles.mercator import Tile

# The most useful first. A shelter may be too low to go to, so it is named only where it is a school, which everyone knows.
KINDS = ["railway_station", "school", "office", "hospital", "landmark", "beach"]
FROM_ZOOM = 13
MOST = 30
LANDMARKS = """
    SELECT name, kind, ST_AsGeoJSON(point, 0)::json -> 'coordinates' AS point
    FROM facilities_facility,
         ST_AsMVTGeom(ST_Transform(geom, 3857), ST_TileEnvelope(%(z)s, %(x)s, %(y)s), 4096, 0) point
    WHERE geom && ST_Transform(ST_TileEnvelope(%(z)s, %(x)s, %(y)s), 4326)
      AND (kind = ANY(%(kinds)s) OR kind = 'shelter' AND name ~ '学校$')
      AND precision <> 'town' AND point IS NOT NULL
    ORDER BY array_position(%(kinds)s, kind), length(name), id
    LIMIT %(most)s
"""


@public("facilities_facility")
def landmarks(request: HttpRequest, **zxy: int) -> HttpResponse:
    tile = Tile(**zxy)
    found = sql.rows(LANDMARKS, {**vars(tile), "kinds": KINDS, "most": MOST}) if tile.z >= FROM_ZOOM else []
    return as_json({"landmarks": found})
