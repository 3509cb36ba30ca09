"""Stores the polygons of a map's depths, arrival times and 基準水位."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from geo.db import sql
from geo.models import Source
from tsunami.models import Scenario
from tsunami.scenarios.depth_classes import DepthClass

BATCH = 5000
# Small pieces keep the spatial index sharp.
PIECES = """
    FROM (SELECT (ST_Dump(ST_Subdivide(ST_GeomFromWKB(wkb, 4326), 128))).geom AS piece
          FROM unnest(%(wkb)s::bytea[]) wkb) cut
    WHERE GeometryType(piece) = 'POLYGON'
"""
STORE = f"""
    INSERT INTO tsunami_depthpatch (scenario_id, source_id, from_m, to_m, geom)
    SELECT %(scenario)s, %(source)s, %(from_m)s, %(to_m)s, piece {PIECES}
"""
STORE_VALUES = f"""
    INSERT INTO tsunami_valuepatch (scenario_id, source_id, layer, value, geom)
    SELECT %(scenario)s, %(source)s, %(layer)s, %(value)s, piece {PIECES}
"""
Outlines = Sequence[shapely.Geometry] | np.ndarray


def store_depths(scenario: Scenario, source: Source, depth: DepthClass, outlines: Outlines) -> None:
    _store(STORE, outlines, scenario=scenario.pk, source=source.pk, **depth._asdict())


def store_values(scenario: Scenario, source: Source, layer: str, value: float, outlines: Outlines) -> None:
    _store(STORE_VALUES, outlines, scenario=scenario.pk, source=source.pk, layer=layer, value=value)


def _store(statement: str, outlines: Outlines, **facts: Any) -> None:
    for start in range(0, len(outlines), BATCH):
        sql.execute(statement, {**facts, "wkb": shapely.to_wkb(outlines[start : start + BATCH]).tolist()})


def analyse() -> None:
    sql.execute("ANALYZE tsunami_depthpatch, tsunami_valuepatch")
