"""Point-in-polygon lookup of the town and the government that contain a point."""

from collections.abc import Sequence
from typing import NamedTuple

from geo.db import revisions, sql
from geo.models import Town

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
NEAREST = """
    SELECT jurisdiction_id AS jurisdiction
    FROM geo_town, ST_SetSRID(ST_Point(%(lon)s, %(lat)s), 4326) point
    WHERE ST_DWithin(geom, point, 0.03) ORDER BY geom <-> point, code LIMIT 1
"""


class Whereabouts(NamedTuple):
    town: str | None = None
    jurisdiction: str | None = None


def whereabouts(points: Sequence[tuple[float, float]]) -> list[Whereabouts]:
    found = sql.rows(WHERE, {"lon": [lon for lon, _ in points], "lat": [lat for _, lat in points]})
    return [Whereabouts(**row) for row in found]


def offshore_of(lon: float, lat: float) -> str | None:
    """For a point in no municipality, such as a beach or a boat: the nearest, if one is within about 3 km."""
    found = sql.rows(NEAREST, {"lon": lon, "lat": lat})
    return found[0]["jurisdiction"] if found else None


@revisions.remembered("geo_town", size=4096)
def name_of(code: str) -> str:
    return Town.objects.values_list("name", flat=True).get(code=code)
