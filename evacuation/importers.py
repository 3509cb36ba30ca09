"""Imports roads from OpenStreetMap or from any line layer."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import shapely
from django.db import connection

from evacuation.models import Road
from evacuation.network import access, barriers
from geo.db import sql
from geo.errors import BadValue
from geo.files import Column, Row, osm
from geo.geometry.japan import in_japan
from geo.homes import surface
from geo.imports.engine import Job, importer
from geo.text import Text, say

COLUMNS = [
    Column("highway", ("fclass", "class", "道路種別")),
    Column("name", ("名称", "路線名")),
    *(
        Column(tag, ())
        for tag in ("bridge", "tunnel", "brunnel", "layer", "foot", "access", "abandoned", "disused")
    ),
]
NO = ("", "no", "false", "f", "0")
OSM_CREDIT = osm.CREDIT


class Line(NamedTuple):
    highway: str
    name: str
    bridge: bool
    tunnel: bool
    layer: int
    walkable: bool
    geom: str


def _lines(tags: Mapping[str, str], parts: Sequence[shapely.LineString]) -> list[Line]:
    bridge, tunnel = (
        tags.get(key, "").lower() not in NO or tags.get("brunnel") == key for key in ("bridge", "tunnel")
    )
    layer = int(tags["layer"]) if re.fullmatch("-?[0-9]", tags.get("layer", "")) else 0
    walkable = access.is_walkable(tags)
    shapes = shapely.to_wkb(shapely.set_srid(parts, 4326), hex=True, include_srid=True)
    return [
        Line(tags.get("highway") or "road", tags.get("name", ""), bridge, tunnel, layer, walkable, shape)
        for shape in shapes
    ]


def _of_row(row: Row) -> list[Line]:
    parts = [
        part
        for part in shapely.get_parts(row.geometry)
        if part.geom_type == "LineString" and not part.is_empty
    ]
    if not parts:
        raise BadValue(say("It has no line.", "道路の線のデータがありません。"))
    return _lines(row.values, parts)


def _of_osm(job: Job, kind: str) -> Iterator[list[Line]]:
    roads = list(_osm_roads(job, kind))
    nodes = osm.nodes(job.path, kind, access.NODE_KEYS)
    closed = {(node.lon, node.lat) for node in nodes if access.stops_walkers(node.tags)}
    walkable = {number: line for number, (tags, line) in enumerate(roads) if access.is_walkable(tags)}
    left = dict(zip(walkable, barriers.cut(list(walkable.values()), closed), strict=True))
    for number, (tags, line) in enumerate(roads):
        if pieces := left.get(number, [line]):
            yield _lines(tags, pieces)


def _osm_roads(job: Job, kind: str) -> Iterator[tuple[Mapping[str, str], shapely.LineString]]:
    for way in osm.ways(job.path, kind):
        job.report.read += 1
        runs = [
            list(run)
            for known, run in groupby(way.points, lambda point: bool(point and in_japan(*point)))
            if known
        ]
        if parts := [shapely.LineString(run) for run in runs if len(run) > 1]:
            yield from ((way.tags, part) for part in parts)
        else:
            job.report.skipped += 1


@importer("roads", label=Text("Roads", "道路"), menu_order=120)
def import_roads(job: Job) -> None:
    """OpenStreetMap (PBF, XML, Overpass JSON), or any layer of lines."""
    kind = osm.format_of(job.path)
    lines = [line for parts in (_of_osm(job, kind) if kind else job.rows(COLUMNS, _of_row)) for line in parts]
    if kind and not lines:
        raise job.bad_file(
            "It holds no road in Japan whose nodes it also holds.",
            "日本国内の道路（ノードを含むもの）がありません。",
        )
    source = job.source(job.source_name, credit=OSM_CREDIT if kind else "")
    names = ", ".join(Line._fields)
    stored = sql.rows(
        f"SELECT {names} FROM evacuation_road WHERE source_id = %(source)s", {"source": source.pk}
    )
    before, after = Counter(Line(**row) for row in stored), Counter(lines)
    job.report.unchanged += (before & after).total()
    job.report.created += (after - before).total()
    job.report.removed += (before - after).total()
    for line in lines[:10]:
        lon, lat = shapely.from_wkb(line.geom).coords[0]
        job.show(name=line.name, highway=line.highway, lon=lon, lat=lat)
    if before != after:
        extents = [surface.extent_of(Road.objects.filter(source=source))]
        Road.objects.filter(source=source).delete()
        with (
            connection.cursor() as cursor,
            cursor.copy(f"COPY evacuation_road (source_id, {names}) FROM STDIN") as copy,
        ):
            for line in lines:
                copy.write_row((source.pk, *line))
        sql.execute("ANALYZE evacuation_road")
        surface.follow_streets([*extents, surface.extent_of(Road.objects.filter(source=source))])
