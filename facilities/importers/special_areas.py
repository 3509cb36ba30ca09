"""Imports special areas from polygons, from the lots that a notice lists, or from those lots' polygons."""

from collections import defaultdict
from typing import NamedTuple

import shapely
from rest_framework import serializers

from facilities.models import SpecialArea
from facilities.special_areas import extent as special_areas
from facilities.special_areas import lots
from geo.errors import BadValue
from geo.files import Column, Row, read_text
from geo.geometry import shapes
from geo.imports.engine import Job, Options, importer, polygon_of, some
from geo.text import Text

COLUMNS = [
    Column("name", ("名称", "区域名", "地区名")),
    Column("place", ("大字名", "所在", "大字")),
    Column("section", ("小字名", "小字", "地割")),
    Column("lot", ("地番",)),
]


class Piece(NamedTuple):
    name: str
    lot: lots.Lot | None
    outline: shapely.MultiPolygon


class SpecialAreaOptions(Options):
    name = serializers.CharField(required=False, help_text="Default: each row's name, else the file's.")


@importer(
    "special-areas",
    SpecialAreaOptions,
    label=Text("Special disaster prevention areas", "特別防災区域"),
    for_officers=True,
    menu_order=50,
)
def import_special_areas(job: Job) -> None:
    """Polygons; or a notice's lots, as text in a .txt file; or polygons with a 地番, for such an area."""
    job.require_jurisdiction()
    if job.path.suffix.lower() == ".txt":
        _import_notice(job)
        return

    def understand(row: Row) -> Piece:
        lot = lots.parse_address("".join(row.values.get(key, "") for key in ("place", "section", "lot")))
        return Piece(
            job.options.get("name") or row.values.get("name") or job.source_name, lot, polygon_of(row)
        )

    pieces = list(job.rows(COLUMNS, understand))
    (_import_parcels if job.report.columns["lot"] else _import_outlines)(job, pieces)


def _area(job: Job, name: str) -> SpecialArea:
    identity = {"jurisdiction": job.jurisdiction, "name": name}
    return SpecialArea.objects.filter(**identity).first() or SpecialArea(**identity)


def _import_notice(job: Job) -> None:
    try:
        listed = lots.parse_notice(read_text(job.path, job.options.get("encoding")))
    except BadValue as error:
        raise job.bad_file(str(error), str(error)) from None
    job.report.read += len(listed)
    area = _area(job, job.options.get("name") or job.source_name)
    fields = {"lots": [list(lot) for lot in listed], "source_id": job.source().pk}
    if fields["lots"] != area.lots:
        fields |= {"parcels": None, "mapped_lots": []}
    if job.store(area, fields):
        special_areas.redraw(area)
    for lot in listed:
        job.show(name=str(lot), lon=None, lat=None)


def _import_outlines(job: Job, pieces: list[Piece]) -> None:
    named = defaultdict(list)
    for piece in pieces:
        named[piece.name].append(piece.outline)
    for name, outlines in named.items():
        area = _area(job, name)
        outline = shapes.union(outlines)
        fields = {
            "geom": shapes.to_model(outline),
            "approximate": False,
            "source_id": area.source_id or job.source().pk,
        }
        if area.lots:
            fields |= {"parcels": fields["geom"], "mapped_lots": area.lots}
        if job.store(area, fields):
            area.save()
        job.show(name=name, lon=outline.centroid.x, lat=outline.centroid.y)


def _import_parcels(job: Job, pieces: list[Piece]) -> None:
    by_number = defaultdict(list)
    for piece in pieces:
        if piece.lot:
            by_number[piece.lot[1:]].append((piece.lot.place, piece.outline))
    areas = SpecialArea.objects.filter(jurisdiction=job.jurisdiction).exclude(lots=[])
    if not areas:
        raise job.bad_file(
            "It holds lots, but no special area here is defined by lots. Import the notice's text first.",
            "地番の図形のファイルですが、地番で定めた区域が未登録です。先に告示の文面を取り込んでください。",
        )
    for area in areas:
        listed = special_areas.lots_of(area)
        found = [
            (lot, outline)
            for lot in listed
            for place, outline in by_number[lot[1:]]
            if lots.same_place(place, lot.place)
        ]
        mapped = list(dict.fromkeys(lot for lot, _ in found))
        if missing := [lot for lot in listed if lot not in set(mapped)]:
            job.warn(
                f"{len(missing)} lots of {area} have no polygon, so their towns stand for them: {some(missing, 3)}",
                f"{area}の {len(missing)} 筆は図形がないため、町丁・字の範囲で代用します: {some(missing, 3)}",
            )
        parcels = shapes.union(outline for _, outline in found)
        if found and job.store(
            area, {"parcels": shapes.to_model(parcels), "mapped_lots": [list(lot) for lot in mapped]}
        ):
            special_areas.redraw(area)
            job.show(name=area.name, lon=parcels.centroid.x, lat=parcels.centroid.y)
