"""What an official map says of a government: whether it covers it, for what height, and with what arrival time."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np
import shapely

from geo.db import revisions, sql
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from tsunami.models import MappedCoast, Scenario, ValuePatch

# Whatever changes a map's coasts or values saves its scenario too.
TABLES = ("tsunami_scenario", "geo_jurisdiction")
VALUES = """
    SELECT (SELECT CASE layer WHEN 'arrival' THEN min(value) ELSE max(value) END FROM tsunami_valuepatch
            WHERE scenario_id = %(scenario)s AND layer = %(layer)s
              AND ST_Intersects(geom, ST_SetSRID(ST_Point(lon, lat), 4326)) GROUP BY layer) AS value
    FROM unnest(%(lon)s::float8[], %(lat)s::float8[]) WITH ORDINALITY AS given(lon, lat, position)
    ORDER BY position
"""


class Coast(TypedDict):
    jurisdiction: str
    covered: bool
    # Above T.P., the tide included.
    level_m: float | None
    level_estimated: bool
    arrival_min: float | None


class Coverage(NamedTuple):
    # By ward or wardless municipality.
    coasts: dict[str, Coast]
    unmapped_towns: frozenset[str]
    layers: frozenset[str]

    @property
    def codes(self) -> set[str]:
        return {code for code, coast in self.coasts.items() if coast["covered"]}

    def drawn_for_m(self, place: Jurisdiction) -> float | None:
        """For a city, the lowest of its wards'."""
        levels = [self.coasts[code]["level_m"] for code in place.codes if code in self.codes]
        return min((level for level in levels if level is not None), default=None)

    def arrival_min(self, place: Jurisdiction) -> float | None:
        times = [coast["arrival_min"] for code, coast in self.coasts.items() if code in place.codes]
        return min((time for time in times if time is not None), default=None)


@revisions.remembered(*TABLES, size=256)
def coverage_of(scenario_id: int) -> Coverage:
    rows = {row.jurisdiction_id: row for row in MappedCoast.objects.filter(scenario=scenario_id)}
    places = Jurisdiction.objects.filter(code__in=rows, children=None).defer("geom", "boundary")
    layers = ValuePatch.objects.filter(scenario=scenario_id).values_list("layer", flat=True).distinct()
    return Coverage(
        {place.code: _coast([rows[code] for code in place.lineage if code in rows]) for place in places},
        frozenset(town for row in rows.values() for town in row.unmapped_towns),
        frozenset(layers),
    )


def _coast(lineage: list[MappedCoast]) -> Coast:
    """Its own row, then those of the governments above it. What is stated outranks what is worked out."""
    own = lineage[0]
    level_m = next((row.level_m for row in lineage if row.level_m is not None), None)
    arrival_min = next((row.arrival_min for row in lineage if row.arrival_min is not None), own.earliest_min)
    return {
        "jurisdiction": own.jurisdiction_id,
        "covered": own.covered,
        "level_m": own.estimated_level_m if level_m is None else level_m,
        "level_estimated": level_m is None and own.estimated_level_m is not None,
        "arrival_min": arrival_min,
    }


@revisions.remembered(*TABLES, size=16)
def unmapped_outline(scenario_id: int) -> shapely.Geometry:
    towns = Town.objects.filter(code__in=coverage_of(scenario_id).unmapped_towns).values_list(
        "geom", flat=True
    )
    return shapes.prepared(shapes.union(map(shapes.to_shape, towns)))


def mapped_outline(scenario_id: int) -> shapely.Geometry:
    """The land that a map speaks for."""
    places = Jurisdiction.objects.filter(code__in=coverage_of(scenario_id).codes)
    land = shapes.union(shapes.to_shape(place.geom) for place in places if place.geom)
    return land.difference(unmapped_outline(scenario_id))


def planning_arrival_min(place: Jurisdiction) -> float | None:
    """The earliest that any official map gives for the place."""
    times = [coverage_of(each).arrival_min(place) for each in _maps_of(*place.lineage)]
    return min((time for time in times if time is not None), default=None)


def arrivals_min(place: Jurisdiction, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """At each point, the earliest of the maps' arrival layers, or NaN."""
    found = np.full(len(lon), np.nan)
    for each in _maps_of(*place.lineage):
        found = np.fmin(found, values_at(each, ValuePatch.Layer.ARRIVAL, lon.tolist(), lat.tolist()))
    return found


def values_at(scenario_id: int, layer: str, lon: Sequence[float], lat: Sequence[float]) -> np.ndarray:
    """The earliest arrival or the highest 基準水位 at each point, or NaN."""
    if layer not in coverage_of(scenario_id).layers:
        return np.full(len(lon), np.nan)
    rows = sql.rows(
        VALUES, {"scenario": scenario_id, "layer": str(layer), "lon": list(lon), "lat": list(lat)}
    )
    return np.array([row["value"] for row in rows], float)


@revisions.remembered(*TABLES, size=1024)
def _maps_of(*codes: str) -> list[int]:
    return list(Scenario.objects.official().filter(jurisdiction__in=codes).values_list("pk", flat=True))
