"""Computes the fields derived from a facility's position: town, ward, heights and onset level."""

from collections.abc import Iterable
from typing import Any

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

# In a facility's details: its height above the ground is worked out from its height above the sea.
FROM_LEVEL = "height_from_level"


def with_height(details: dict[str, Any], ground_cm: int | None) -> dict[str, Any]:
    """A floor that seems to lie under the ground has no height to offer."""
    if "refuge_level_m" not in details or ("refuge_height_m" in details and FROM_LEVEL not in details):
        return details
    own = {key: value for key, value in details.items() if key not in ("refuge_height_m", FROM_LEVEL)}
    if ground_cm is None:
        return own
    height_m = max(round(details["refuge_level_m"] - ground_cm / 100, 2), 0.0)
    return own | {"refuge_height_m": height_m, FROM_LEVEL: True}


def locate(facilities: QuerySet[Facility]) -> None:
    # Before the update, which may take them out of the query.
    leveled = list(facilities.filter(details__has_key="refuge_level_m").values_list("id", flat=True))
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
    refuges = list(Facility.objects.filter(pk__in=leveled).only("details", "ground_cm"))
    for refuge in refuges:
        refuge.details = with_height(refuge.details, refuge.ground_cm)
    Facility.objects.bulk_update(refuges, ["details"], BATCH)


def positions(facilities: Iterable[Facility]) -> np.ndarray:
    """Longitude and latitude, of those that are placed."""
    return np.reshape([facility.geom.coords for facility in facilities if facility.geom], (-1, 2))
