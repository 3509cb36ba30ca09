"""Where the editions of an official map overlap, lets the newest count."""

import re

import numpy as np
import shapely

from geo.db import sql
from geo.models import Source
from tsunami.models import Scenario

# An edition speaks for the squares of this size, about 1 km, that it floods and for those around them.
SQUARE_DEG = 0.01
SQUARES = """
    SELECT DISTINCT x, y FROM tsunami_depthpatch,
         generate_series(floor(ST_XMin(geom) / %(side)s)::int - 1, floor(ST_XMax(geom) / %(side)s)::int + 1) x,
         generate_series(floor(ST_YMin(geom) / %(side)s)::int - 1, floor(ST_YMax(geom) / %(side)s)::int + 1) y
    WHERE scenario_id = %(scenario)s AND source_id = %(source)s
"""
# A municipality that the newer edition does not flood keeps the older, however near it lies.
SUPERSEDE = """
    WITH passed_over AS (
        SELECT ST_Union(place.geom) AS geom FROM geo_jurisdiction place
        WHERE place.code = ANY(%(codes)s) AND NOT EXISTS (SELECT FROM geo_jurisdiction WHERE parent_id = place.code)
          AND NOT EXISTS (SELECT FROM tsunami_depthpatch WHERE scenario_id = %(scenario)s AND source_id = %(source)s
                            AND geom && place.geom AND ST_Intersects(place.geom, ST_PointOnSurface(geom)))),
    region AS MATERIALIZED (
        SELECT coalesce(ST_Difference(near, passed_over.geom), near) AS geom
        FROM passed_over, ST_GeomFromWKB(%(near)s, 4326) near),
    gone AS (
        DELETE FROM tsunami_depthpatch patch USING region
        WHERE scenario_id = %(scenario)s AND source_id = ANY(%(older)s) AND ST_Intersects(region.geom, patch.geom)
          AND NOT ST_Touches(region.geom, patch.geom)
        RETURNING source_id, from_m, to_m,
                  CASE WHEN ST_Covers(region.geom, patch.geom) THEN NULL ELSE ST_Difference(patch.geom, region.geom) END AS rest)
    INSERT INTO tsunami_depthpatch (scenario_id, source_id, from_m, to_m, geom)
    SELECT %(scenario)s, source_id, from_m, to_m, piece.geom FROM gone, ST_Dump(rest) piece
    WHERE GeometryType(piece.geom) = 'POLYGON' AND NOT ST_IsEmpty(piece.geom)
"""


def year_in_name(file_name: str) -> str:
    """2016 of MLIT's A40-16_14_GML.zip."""
    found = re.match(r"A40-(\d\d)_", file_name)
    return f"20{found[1]}" if found else ""


def keep_the_newest(scenario: Scenario) -> None:
    """Files with no date are of one edition with all the others, and the deepest of them counts."""
    sources = Source.objects.filter(pk__in=scenario.patches.values("source").distinct())
    years = {each.pk: each.date[:4] for each in sources if each.date[:4].isdecimal()}
    for source in sorted(years, key=years.__getitem__, reverse=True):
        older = [other for other, year in years.items() if year < years[source]]
        asked = {"scenario": scenario.pk, "source": source}
        squares = sql.rows(SQUARES, {**asked, "side": SQUARE_DEG}) if older else []
        if squares:
            x, y = np.array([(square["x"], square["y"]) for square in squares]).T
            near = shapely.union_all(shapely.box(*(SQUARE_DEG * edge for edge in (x, y, x + 1, y + 1))))
            sql.execute(
                SUPERSEDE, {**asked, "older": older, "near": near.wkb, "codes": scenario.jurisdiction.codes}
            )
