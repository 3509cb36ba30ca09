"""Imports a zone from polygons, or from a list of towns as a plan prints it."""

import re
from typing import Any

import shapely
from rest_framework import serializers

from geo.errors import BadParameter, BadValue
from geo.files import Column, Row, read_text
from geo.geometry import shapes
from geo.imports.engine import Job, Options, importer, polygon_of
from geo.text import Text, say
from tsunami.models import Zone, ZoneEntry
from tsunami.zones import definition as zones
from tsunami.zones import district_lists, district_parser, losses

COLUMNS = [
    Column("ward", ("区", "区名", "行政区", "市区町村", "市区町村名", "市町村")),
    Column(
        "districts",
        ("町丁等", "対象町丁等", "町丁", "町丁名", "町丁目", "町丁・字", "町名", "地区名", "名称", "name"),
    ),
    Column("chome", ("丁目",)),
    Column("remark", ("備考", "範囲")),
]
FACTS = ("name", "purpose", "classes", "cautioned", "plan_date", "level_m", "shore_m")


class ZoneOptions(Options, zones.ZoneFacts):
    slug = serializers.SlugField(
        max_length=80, required=False, help_text="Default: made from the file's name."
    )


@importer(
    "zone", ZoneOptions, label=Text("Zone", "区域（避難対象地区など）"), for_officers=True, menu_order=40
)
def import_zone(job: Job) -> None:
    """Polygons, or a list of towns: a table, or plain text in a .txt file."""
    zone = zones.claim(job.slug(), job.require_jurisdiction().code, job.source_name)
    if job.path.suffix.lower() == ".txt":
        parts: list[Any] = [read_text(job.path, job.options.get("encoding"))]
        job.report.read += len(parts[0].splitlines())
    else:
        parts = list(job.rows(COLUMNS, _part))
    outlines = [part for part in parts if not isinstance(part, str)]
    text = "\n".join(p for p in parts if isinstance(p, str))
    if outlines and text:
        raise job.bad_file(
            "Some rows have a polygon and others have none.",
            "範囲の図形（ポリゴン）がある行とない行が混在しています。",
        )
    if not parts:
        return
    drawn = shapes.to_model(shapes.union(outlines)) if outlines else None
    before = losses.contents(zone) if zone.pk else losses.NOTHING
    try:
        entries = district_lists.entries_of_text(zone.jurisdiction, text)
        facts = {key: job.options[key] for key in FACTS if key in job.options}
        zone.listing = _listing(zone.entries.all() if zone.pk else [])  # type: ignore[attr-defined]
        fields = {
            "drawn": drawn,
            "listing": _listing(entries),
            "scenario_id": None,
            "source_id": job.source().pk,
        }
        if job.store(zone, facts | fields):
            zones.define(zone, drawn=drawn, districts=text)
            job.report.consequences += losses.warnings(zone.name, before, losses.contents(zone))
    except (BadValue, BadParameter) as error:
        raise job.bad_file(str(error), str(error)) from None
    job.report.warnings += district_lists.warnings(zone)
    _preview(job, zone)


def _part(row: Row) -> shapely.MultiPolygon | str:
    if row.geometry is not None or "districts" not in row.values:
        try:
            return polygon_of(row)
        except BadValue as error:
            hint = say(
                " A list of towns needs a column 町丁等, or a .txt file.",
                "町丁・字の一覧は、「町丁等」の列に入れるか、テキストファイル（.txt）にしてください。",
            )
            raise BadValue(f"{error}{hint}") from None
    chome = row.values.get("chome", "")
    remark = re.sub("[()（）\n]", " ", row.values.get("remark", "")).strip()
    towns = row.values["districts"] + chome + (f"({remark})" if remark else "")
    district_parser.parse(towns)
    # A blank or a ditto mark keeps the ward above.
    return "\n".join([re.sub(r"\s|〃|同上", "", row.values.get("ward", "")), towns + ","])


def _listing(entries: Any) -> list[str]:
    """A list as the change log shows it."""
    return [
        f"{each.jurisdiction_id} {'※' if each.marked else ''}{each.name}{each.code} {each.qualifier}".strip()
        for each in entries
    ]


def _preview(job: Job, zone: Zone) -> None:
    for link in zone.towns.select_related("town").order_by("id")[:10]:
        lon, lat = link.town.geom.point_on_surface.coords
        job.show(name=link.town.name, code=link.town_id, lon=lon, lat=lat)
    for entry in ZoneEntry.objects.filter(zone=zone, matched=False)[:10]:
        job.show(name=entry.name, code=None, lon=None, lat=None)
    if zone.geom and not job.report.preview:
        lon, lat = zone.geom.point_on_surface.coords
        job.show(name=zone.name, lon=lon, lat=lat)
