"""Roads from any line layer."""

from collections import Counter
from typing import NamedTuple

import shapely
from django.db import connection

from evacuation.models import Road
from geo import sql
from geo.errors import BadValue
from geo.files import Column, Row
from geo.importing import Job, importer
from geo.text import say

COLUMNS = [
    Column("highway", ("fclass", "class", "道路種別")),
    Column("name", ("名称", "路線名")),
    Column("bridge", ()),
    Column("tunnel", ()),
    Column("brunnel", ()),
]
NO = ("", "no", "false", "f", "0")


class Line(NamedTuple):
    highway: str
    name: str
    bridge: bool
    tunnel: bool
    geom: str


def _lines(row: Row) -> list[Line]:
    parts = [part for part in shapely.get_parts(row.geometry) if part.geom_type == "LineString"]
    if not parts:
        raise BadValue(say("It has no line.", "線がありません。"))
    said = row.values
    bridge, tunnel = (
        said.get(key, "").lower() not in NO or said.get("brunnel") == key for key in ("bridge", "tunnel")
    )
    shapes = shapely.to_wkb(shapely.set_srid(parts, 4326), hex=True, include_srid=True)
    return [
        Line(said.get("highway") or "road", said.get("name", ""), bridge, tunnel, shape) for shape in shapes
    ]


@importer("roads")
def import_roads(job: Job) -> None:
    lines = [line for parts in job.rows(COLUMNS, _lines) for line in parts]
    source = job.source(job.source_name)
    stored = sql.rows(
        "SELECT highway, name, bridge, tunnel, geom FROM evacuation_road WHERE source_id = %(source)s",
        {"source": source.pk},
    )
    before, after = Counter(Line(**row) for row in stored), Counter(lines)
    job.report.unchanged += (before & after).total()
    job.report.created += (after - before).total()
    job.report.removed += (before - after).total()
    for line in lines[:10]:
        lon, lat = shapely.from_wkb(line.geom).coords[0]
        job.show(name=line.name, highway=line.highway, lon=lon, lat=lat)
    if before != after:
        Road.objects.filter(source=source).delete()
        statement = "COPY evacuation_road (source_id, highway, name, bridge, tunnel, geom) FROM STDIN"
        with connection.cursor() as cursor, cursor.copy(statement) as copy:
            for line in lines:
                copy.write_row((source.pk, *line))
        sql.execute("ANALYZE evacuation_road")
