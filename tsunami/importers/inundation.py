"""Imports official inundation maps, each stored as polygons of depth classes."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from affine import Affine
from rest_framework import serializers

from geo.db import sql
from geo.errors import BadParameter
from geo.files import Column, Row, open_raster
from geo.geometry import shapes
from geo.imports.engine import Job, Options, importer, polygon_of
from geo.text import Text, say
from tsunami.models import DepthPatch, Scenario
from tsunami.scenarios import definition as scenarios
from tsunami.scenarios import depth_classes
from tsunami.scenarios.depth_classes import DepthClass
from tsunami.terrain import grid

COLUMNS = [Column("depth", ("A40_003", "浸水深", "浸水深区分", "最大浸水深", "depth_m"), required=True)]
TIFF_ENDINGS = (".tif", ".tiff")
# Small pieces keep the spatial index sharp.
STORE = """
    INSERT INTO tsunami_depthpatch (scenario_id, source_id, from_m, to_m, geom)
    SELECT %(scenario)s, %(source)s, %(from_m)s, %(to_m)s, piece
    FROM (SELECT (ST_Dump(ST_Subdivide(geom, 128))).geom AS piece FROM ST_Dump(ST_GeomFromWKB(%(wkb)s, 4326))) cut
    WHERE GeometryType(piece) = 'POLYGON'
"""
DIGEST = """
    SELECT md5(string_agg(piece, '' ORDER BY piece)) AS digest
    FROM (SELECT md5(concat(from_m, to_m, geom)) AS piece FROM tsunami_depthpatch
          WHERE scenario_id = %(scenario)s AND source_id = %(source)s) pieces
"""


class InundationOptions(Options):
    slug = serializers.SlugField(
        max_length=80, required=False, help_text="Files of one slug make one map. Default: CODE-official."
    )
    name = serializers.CharField(required=False, help_text="Default: 津波浸水想定.")


@importer(
    "inundation",
    InundationOptions,
    label=Text("Official inundation map", "津波浸水想定"),
    for_officers=True,
    menu_order=60,
)
def import_inundation(job: Job) -> None:
    """An official inundation map: A40 polygons with depth classes, or a GeoTIFF of depths."""
    jurisdiction = job.require_jurisdiction()
    classes = defaultdict(list)
    for depth, outline in _raster_pieces(job) if _is_raster(job) else job.rows(COLUMNS, _piece):
        classes[depth].append(outline)
    slug = job.options.get("slug") or f"{jurisdiction.code}-official"
    scenario = Scenario.objects.filter(slug=slug).first() or Scenario(
        slug=slug, jurisdiction=jurisdiction, name="津波浸水想定"
    )
    if scenario.jurisdiction_id != jurisdiction.code or scenario.level_m is not None:
        raise BadParameter(
            "slug", say(f"{slug} is another scenario's.", f"{slug} は別の想定が使っています。")
        )
    source = job.source()
    new = scenario.pk is None
    job.actor.require(jurisdiction.code)
    scenario.name = job.options.get("name", scenario.name)
    scenario.source = source
    scenario.save()
    stored = {"scenario": scenario.pk, "source": source.pk}
    before = sql.rows(DIGEST, stored)
    DepthPatch.objects.filter(**stored).delete()
    for depth, outlines in sorted(classes.items(), key=lambda item: item[0].from_m):
        whole = shapes.union(outlines)
        sql.execute(STORE, {**stored, **depth._asdict(), "wkb": whole.wkb})
        inside = whole.representative_point()
        job.show(name=f"{depth.from_m:g}–{depth.to_m or ''} m", lon=inside.x, lat=inside.y)
    changed = before != sql.rows(DIGEST, stored)
    outcome = "created" if new else "updated" if changed else "unchanged"
    setattr(job.report, outcome, getattr(job.report, outcome) + 1)
    if changed:
        sql.execute("ANALYZE tsunami_depthpatch")
        scenarios.redraw(scenario)


def _is_raster(job: Job) -> bool:
    return any(ending in job.path.name.lower() for ending in TIFF_ENDINGS)


def _piece(row: Row) -> tuple[DepthClass, shapely.Geometry] | None:
    depth = depth_classes.parse(row.values["depth"])
    return None if depth.to_m == 0 else (depth, polygon_of(row))


def _raster_pieces(job: Job) -> Iterator[tuple[DepthClass, shapely.Geometry]]:
    wet = False
    with open_raster(job.path, job.options.get("crs")) as raster:
        for window in grid.blocks(raster.shape):
            depth_m = raster.read(window)
            if np.any(depth_m > depth_classes.DEEPEST_M):
                raise job.bad_file(
                    f"It holds values over {depth_classes.DEEPEST_M}. Depths must be metres, with nodata declared.",
                    f"{depth_classes.DEEPEST_M} を超える値があります。浸水深はメートル単位とし、欠測値を設定してください。",
                )
            transform = raster.transform @ Affine.translation(window.col_off, window.row_off)
            if traced := list(depth_classes.traced(depth_m, transform)):
                outlines = shapes.project(
                    np.array([outline for _, outline in traced]), raster.crs.to_wkt(), shapes.LONLAT
                )
                yield from zip((depth for depth, _ in traced), shapely.make_valid(outlines), strict=True)
                wet = True
        job.report.warnings += raster.warnings
    job.report.read += 1
    if not wet:
        raise job.bad_file("No cell of it is under water.", "浸水しているセルがありません。")
