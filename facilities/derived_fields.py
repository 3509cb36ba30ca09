"""Computes the fields derived from a facility's position: town, ward, ground height and onset level."""

from collections.abc import Iterable

import numpy as np
from django.db.models import F, FloatField, Func, QuerySet

from facilities.models import Facility
from geo.boundaries import town_at_point
from geo.db import sql
from tsunami.terrain import lookup

BATCH = 5000
LON, LAT = (Func(F("geom"), function=name, output_field=FloatField()) for name in ("ST_X", "ST_Y"))
UPDATE = """
    UPDATE facilities_facility facility
    SET town_id = found.town, stands_in_id = found.jurisdiction,
        ground_cm = found.ground, onset_cm = found.onset, terrain_id = found.terrain
    FROM unnest(%(id)s::bigint[], %(town)s::text[], %(jurisdiction)s::text[], %(ground)s::int[], %(onset)s::int[],
                %(terrain)s::bigint[]) AS found(id, town, jurisdiction, ground, onset, terrain)
    WHERE facility.id = found.id
"""


def locate(facilities: QuerySet[Facility]) -> None:
    facilities.filter(geom=None).update(
        town=None, stands_in=None, ground_cm=None, onset_cm=None, terrain=None
    )
    placed = list(facilities.exclude(geom=None).values_list("id", LON, LAT))
    for start in range(0, len(placed), BATCH):
        batch = placed[start : start + BATCH]
        points = [(lon, lat) for _, lon, lat in batch]
        where = town_at_point.whereabouts(points)
        spots = lookup.spots(points)
        found = {
            "id": [row[0] for row in batch],
            "town": [each.town for each in where],
            "jurisdiction": [each.jurisdiction for each in where],
            "ground": [spot.ground_cm for spot in spots],
            "onset": [spot.onset_cm for spot in spots],
            "terrain": [spot.terrain and spot.terrain.pk for spot in spots],
        }
        sql.execute(UPDATE, found)


def positions(facilities: Iterable[Facility]) -> np.ndarray:
    """Longitude and latitude, of those that are placed."""
    return np.reshape([facility.geom.coords for facility in facilities if facility.geom], (-1, 2))
