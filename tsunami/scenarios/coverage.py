"""Works out which coasts an official map speaks for, and the height that it was drawn for on each.

A file may hold one coast of a prefecture alone, so a place that it leaves dry is not thereby dry.
"""

import numpy as np
import shapely
from django.db.models import Min

from geo.boundaries.coasts import is_inland, municipality_areas
from geo.db import sql
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from tsunami.heights import NODATA
from tsunami.models import MappedCoast, Scenario, Simulation, TownProfile, ValuePatch
from tsunami.terrain import lookup

# Less than this may be a neighbour's flooding that strays over the border.
LEAST_FLOODED_M2 = 2500
# A town that the sea reaches below this level, with no flooding within about 3 km, is on a coast that the map omits.
SHORE_CM = 300
FAR_DEG = 0.03
MOST_SAMPLES = 4000
# The lowest share of the flooded ground is taken for the shore.
SHORE_SHARE = 1 / 3

FLOODED = """
    SELECT town.jurisdiction_id AS code, sum(share * ST_Area(town.geom::geography)) AS area_m2
    FROM tsunami_floodedtown flooded JOIN geo_town town ON town.code = flooded.town_id
    WHERE scenario_id = %(scenario)s GROUP BY 1
"""
UNMAPPED = """
    SELECT DISTINCT town.code, town.jurisdiction_id
    FROM geo_town town JOIN tsunami_townprofile profile ON profile.town_id = town.code
    WHERE town.jurisdiction_id = ANY(%(codes)s) AND profile.onset_cm < %(shore_cm)s
      AND NOT EXISTS (SELECT FROM tsunami_depthpatch patch
                      WHERE scenario_id = %(scenario)s AND patch.geom && ST_Expand(town.geom, %(far)s))
"""
SAMPLES = """
    SELECT ST_X(point) AS lon, ST_Y(point) AS lat, from_m, area
    FROM (SELECT ST_PointOnSurface(patch.geom) AS point, from_m, ST_Area(patch.geom) AS area
          FROM tsunami_depthpatch patch, geo_jurisdiction place
          WHERE scenario_id = %(scenario)s AND place.code = %(code)s AND patch.geom && place.geom
          ORDER BY area DESC LIMIT %(most)s) sample
"""


def survey(scenario: Scenario) -> None:
    """After its flooded towns are known. What an officer has stated stays."""
    within = Jurisdiction.objects.filter(code__in=scenario.jurisdiction.codes, children=None)
    places = list(within.exclude(kind=Jurisdiction.Kind.GROUP).exclude(geom=None))
    if scenario.simulated:
        _survey_simulated(scenario, places)
        return
    flooded = _flooded(scenario, places)
    covered = flooded | _behind(flooded, [place.code for place in places])
    asked = {"scenario": scenario.pk, "codes": list(flooded), "shore_cm": SHORE_CM, "far": FAR_DEG}
    unmapped = sql.rows(UNMAPPED, asked)
    scenario.coasts.update(covered=False, unmapped_towns=[], estimated_level_m=None, earliest_min=None)
    for place in places:
        arrivals = scenario.values.filter(layer=ValuePatch.Layer.ARRIVAL, geom__intersects=place.geom)
        facts = {
            "covered": place.code in covered,
            "unmapped_towns": sorted(row["code"] for row in unmapped if row["jurisdiction_id"] == place.code),
            "estimated_level_m": _estimate_level_m(scenario, place) if place.code in flooded else None,
            "earliest_min": arrivals.aggregate(earliest=Min("value"))["earliest"],
        }
        MappedCoast.objects.update_or_create(scenario=scenario, jurisdiction=place, defaults=facts)


def _survey_simulated(scenario: Scenario, places: list[Jurisdiction]) -> None:
    """A simulation speaks for the towns that its terrains covered whole, even if it floods none."""
    digests = Simulation.objects.get(floods=scenario.pk).terrains
    measured = TownProfile.objects.filter(partly_covered=False, terrain__digest__in=digests).values("town")
    for place in places:
        unmeasured = Town.objects.filter(jurisdiction=place).exclude(code__in=measured)
        facts = {"covered": True, "unmapped_towns": list(unmeasured.values_list("code", flat=True))}
        MappedCoast.objects.update_or_create(scenario=scenario, jurisdiction=place, defaults=facts)
        scenario.complete = scenario.complete and not facts["unmapped_towns"]


def _flooded(scenario: Scenario, places: list[Jurisdiction]) -> set[str]:
    areas_m2 = {row["code"]: row["area_m2"] for row in sql.rows(FLOODED, {"scenario": scenario.pk})}
    with_towns = set(Town.objects.values_list("jurisdiction", flat=True).distinct())

    def is_flooded(place: Jurisdiction) -> bool:
        if place.code in with_towns:
            return bool(areas_m2.get(place.code, 0) >= LEAST_FLOODED_M2)
        return scenario.patches.filter(geom__coveredby=place.geom).exists()

    return {place.code for place in places if is_flooded(place)}


def _behind(flooded: set[str], codes: list[str]) -> set[str]:
    """The inland places whose nearest coast is mapped in every municipality that is loaded."""
    areas = municipality_areas()
    coastal = [code for code in codes if not is_inland(code)]
    mapped = {area for code in coastal if code in flooded for area in areas.get(code, [])}
    mapped -= {area for code in coastal if code not in flooded for area in areas.get(code, [])}
    return {code for code in codes if is_inland(code) and mapped.issuperset(areas[code])}


def _estimate_level_m(scenario: Scenario, place: Jurisdiction) -> float | None:
    """The median water surface over the shore. Each depth is the least of its class, so it errs low."""
    rows = sql.rows(SAMPLES, {"scenario": scenario.pk, "code": place.code, "most": MOST_SAMPLES})
    lon, lat, depth_m, area = np.reshape([list(row.values()) for row in rows], (-1, 4)).T
    ground_cm = lookup.surface(lon, lat).ground
    assert place.geom
    usable = (ground_cm != NODATA) & shapely.contains_xy(shapes.to_shape(place.geom), lon, lat)
    if not usable.any():
        return None
    ground_m, depth_m, area = ground_cm[usable] / 100, depth_m[usable], area[usable]
    shore = ground_m <= np.quantile(ground_m, SHORE_SHARE, weights=area, method="inverted_cdf")
    surface_m = np.quantile((ground_m + depth_m)[shore], 0.5, weights=area[shore], method="inverted_cdf")
    return float(np.floor(surface_m * 10 + 1e-6) / 10)
