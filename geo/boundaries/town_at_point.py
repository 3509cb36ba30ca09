"""Point-in-polygon lookup of the town and the government that contain a point."""

from collections.abc import Sequence
from typing import NamedTuple

from geo.db import sql

# Neighbouring outlines leave gaps of a few metres, so a point takes the nearest within about 10 m.
WHERE = """
    SELECT town.code AS town, coalesce(town.jurisdiction_id, (
               SELECT code FROM geo_jurisdiction
               WHERE kind IN ('ward', 'municipality') AND ST_Intersects(geom, spot.point)
               ORDER BY kind DESC, code LIMIT 1)) AS jurisdiction
    FROM (SELECT ST_SetSRID(ST_Point(lon, lat), 4326) AS point, position
          FROM unnest(%(lon)s::float8[], %(lat)s::float8[]) WITH ORDINALITY AS given(lon, lat, position)) spot
    LEFT JOIN LATERAL (SELECT code, jurisdiction_id FROM geo_town WHERE ST_DWithin(geom, spot.point, 1e-4)
                       ORDER BY ST_Distance(geom, spot.point), code LIMIT 1) town ON true
    ORDER BY spot.position
"""


class Whereabouts(NamedTuple):
    town: str | None = None
    jurisdiction: str | None = None


def whereabouts(points: Sequence[tuple[float, float]]) -> list[Whereabouts]:
    found = sql.rows(WHERE, {"lon": [lon for lon, _ in points], "lat": [lat for _, lat in points]})
    return [Whereabouts(**row) for row in found]
