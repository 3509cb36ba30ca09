"""Imports buildings and the census mesh, the evidence of where a town's residents live."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from django.db import connection

from geo.db import sql
from geo.errors import BadValue
from geo.files import Column, Row, osm, values
from geo.geometry import shapes
from geo.geometry.japan import in_japan
from geo.homes import buildings, mesh, surface
from geo.imports.engine import PREVIEW_ROWS, Job, importer
from geo.models import Building, Jurisdiction, MeshCell, Source
from geo.text import Text, say

BUILDING_COLUMNS = [Column("building", ()), Column("building:levels", ("階数",))]
MESH_COLUMNS = [
    Column("code", ("KEY_CODE", "メッシュコード", "地域メッシュコード"), required=True),
    # e-Stat numbers its columns after the table, as in T001142001, and the first is the population.
    Column("population", ("人口（総数）", "人口総数", "人口"), required=True, shapes=(r"t[0-9]{6}001.*",)),
]
MESH_CREDIT = "政府統計の総合窓口 (e-Stat) 国勢調査 地域メッシュ統計を加工"
# A degree of latitude by a degree of longitude at the equator, within 0.5% for Japan.
SQUARE_DEGREE_M2 = 111_000 * 111_440


class Site(NamedTuple):
    lon: float
    lat: float
    dwellings: float


def _site(shape: shapely.Geometry, tags: Mapping[str, str]) -> Site:
    [(lon, lat)] = shapely.get_coordinates(shape.centroid).tolist()
    area_m2 = shape.area * SQUARE_DEGREE_M2 * math.cos(math.radians(lat))
    return Site(round(lon, 7), round(lat, 7), round(buildings.dwellings(area_m2, tags), 2))


def _sites_of_row(row: Row) -> list[Site]:
    """A layer may hold a whole block's buildings as one feature."""
    parts = [row.geometry]
    if shapely.get_type_id(row.geometry) >= shapely.GeometryType.MULTIPOINT:
        parts = list(shapely.get_parts(shapely.get_parts(row.geometry)))
    kinds = (shapely.Point, shapely.Polygon)
    if sites := [_site(part, row.values) for part in parts if isinstance(part, kinds) and not part.is_empty]:
        return sites
    raise BadValue(say("It has no polygon or point.", "建物の図形（ポリゴンまたは点）がありません。"))


def _sites_of_osm(job: Job, kind: str) -> Iterator[Site]:
    for way in osm.buildings(job.path, kind):
        job.report.read += 1
        corners = [point for point in way.points if point]
        if not corners or not in_japan(*corners[0]):
            job.report.skipped += 1
        elif len(corners) == len(way.points) > 3:
            yield _site(shapely.Polygon(corners), way.tags)
        else:
            yield _site(shapely.MultiPoint(corners), way.tags)


@importer("buildings", label=Text("Buildings", "建物"), menu_order=130)
def import_buildings(job: Job) -> None:
    """OpenStreetMap (PBF, XML, Overpass JSON), or any layer of polygons or points."""
    if kind := osm.format_of(job.path):
        sites = list(_sites_of_osm(job, kind))
    else:
        sites = [site for several in job.rows(BUILDING_COLUMNS, _sites_of_row) for site in several]
    places = shapely.points(np.reshape([site[:2] for site in sites], (-1, 2)))
    wanted = _wanted(job, places)
    if not len(wanted) and not job.report.rejected:
        raise job.bad_file(
            "It holds no building in Japan, or none in the jurisdictions asked for.",
            "日本国内（団体を指定した場合はその範囲内）の建物がありません。",
        )
    for index in wanted[:PREVIEW_ROWS]:
        job.show(**sites[index]._asdict())
    source = job.source(credit=osm.CREDIT if kind else "")
    _replace(
        job, Building, source, ["dwellings"], [(sites[index].dwellings,) for index in wanted], places[wanted]
    )


@importer("mesh", label=Text("Census mesh", "国勢調査の地域メッシュ"), menu_order=140)
def import_mesh(job: Job) -> None:
    """Population by 1 km, 500 m, 250 m or 125 m mesh: e-Stat's file, or any table of codes and people."""
    seen = set[str]()

    def understand(row: Row) -> tuple[str, int] | None:
        code, people = values.plain(row.values["code"]), row.values["population"]
        # e-Stat's second header row has words over the figures, and no code.
        if not code and not any(letter.isdigit() for letter in people):
            return None
        west, south, *_ = mesh.cell_of(code).bounds
        if not in_japan(west, south):
            raise BadValue(say(f"Mesh {code} lies outside Japan.", f"メッシュ {code} は日本の範囲外です。"))
        if code in seen:
            raise BadValue(say(f"{code} is listed twice.", f"{code} が重複しています。"))
        if (population := values.count(people)) is None:
            raise BadValue(say(f"Mesh {code} has no population.", f"メッシュ {code} の人口がありません。"))
        seen.add(code)
        return code, population

    cells = list(job.rows(MESH_COLUMNS, understand))
    boxes = shapely.box(*np.reshape([mesh.cell_of(code).bounds for code, _ in cells], (-1, 4)).T)
    wanted = _wanted(job, boxes)
    if cells and not len(wanted):
        # e-Stat's files are 80 km squares, and a place may reach into one only where nobody lives.
        job.warn("It has no cell in the jurisdictions asked for.", "対象の団体の範囲にメッシュがありません。")
    for index in wanted[:PREVIEW_ROWS]:
        centre = boxes[index].centroid
        job.show(code=cells[index][0], population=cells[index][1], lon=centre.x, lat=centre.y)
    source = job.source(credit=MESH_CREDIT)
    _replace(job, MeshCell, source, ["code", "population"], [cells[index] for index in wanted], boxes[wanted])


def _wanted(job: Job, places: np.ndarray) -> np.ndarray:
    """The indexes of those that touch the jurisdictions asked for. These files carry no codes to go by."""
    asked = set(job.options.get("only") or ([job.jurisdiction.code] if job.jurisdiction else []))
    drawn = Jurisdiction.objects.filter(code__in=asked).values_list("code", "geom")
    outlines = {code: outline for code, outline in drawn if outline}
    if lacking := ", ".join(sorted(asked - set(outlines))):
        job.warn(
            f"No outline is loaded for {lacking}, so the whole file is kept.",
            f"{lacking} の境界が未登録のため、ファイル全体を取り込みます。",
        )
    if lacking or not asked:
        return np.arange(len(places))
    touching = np.zeros(len(places), bool)
    for outline in outlines.values():
        touching |= shapely.intersects(shapes.prepared(shapes.to_shape(outline)), places)
    job.report.skipped += int((~touching).sum())
    return np.flatnonzero(touching)


def _replace(
    job: Job,
    model: type[Building] | type[MeshCell],
    source: Source,
    fields: Sequence[str],
    rows: Sequence[tuple[Any, ...]],
    places: np.ndarray,
) -> None:
    """Store these in place of the source's earlier rows, and place people anew wherever either lay."""
    table, names = model._meta.db_table, ", ".join([*fields, "geom"])
    geoms = shapely.to_wkb(shapely.set_srid(places, 4326), hex=True, include_srid=True)
    after = Counter((*row, geom) for row, geom in zip(rows, geoms, strict=True))
    stored = sql.rows(f"SELECT {names} FROM {table} WHERE source_id = %(source)s", {"source": source.pk})
    before = Counter(tuple(row.values()) for row in stored)
    job.report.unchanged += (before & after).total()
    job.report.created += (after - before).total()
    job.report.removed += (before - after).total()
    own = model.objects.filter(source=source)
    extents = [surface.extent_of(own)]
    if before != after:
        own.delete()
        with (
            connection.cursor() as cursor,
            cursor.copy(f"COPY {table} (source_id, {names}) FROM STDIN") as copy,
        ):
            for row in after.elements():
                copy.write_row((source.pk, *row))
        sql.execute(f"ANALYZE {table}")
    # A source's date decides which of two answers, so a new one matters too.
    if before != after or job.changes:
        surface.follow_evidence([*extents, surface.extent_of(own)])
