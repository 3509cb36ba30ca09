"""Imports lists of shelters, radio stations and other facilities."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from django.contrib.gis.geos import Point
from rest_framework import serializers

from facilities import kinds
from facilities.derived_fields import locate
from facilities.kinds import KINDS, Kind
from facilities.lists import geocode, listings, merge_duplicates, openstreetmap, row_parser
from facilities.models import Facility, Listing, Precision
from geo.boundaries.spelling import undo_ditto
from geo.db import sql
from geo.files import Row, osm
from geo.imports.engine import Job, Options, importer, some
from geo.models import Jurisdiction, Source
from geo.text import Text

GSI = {
    "credit": "国土地理院 指定緊急避難場所・指定避難所データを加工",
    "note": "未掲載や、最新でない場合があります。最新の状況は市町村に確認してください。"
    " (This list may be incomplete or out of date; ask the municipality.)",
}
GSI_LISTS = {
    True: ("gsi-emergency-sites", "指定緊急避難場所"),
    False: ("gsi-designated-shelters", "指定避難所"),
}
FAR_DEG = 0.1
OTHER_KINDS = [kind for kind in KINDS.values() if kind not in (kinds.SHELTER, kinds.RADIO_STATION)]


class ShelterOptions(Options):
    role = serializers.ChoiceField(
        [role.key for role in kinds.ROLES], required=False, help_text="What every shelter of the list is."
    )


class FacilityOptions(Options):
    facility_kind = serializers.ChoiceField(
        [kind.key for kind in OTHER_KINDS],
        required=False,
        help_text="Default: by each row's category or name.",
    )


@importer(
    "shelters", ShelterOptions, label=Text("Shelters", "避難場所・避難所"), for_officers=True, menu_order=10
)
def import_shelters(job: Job) -> None:
    """GSI's two lists, or a government's own."""
    role = job.options.get("role")
    if not role and re.search("tsunami.?building|津波避難ビル", job.path.name, re.IGNORECASE):
        role = "tsunami_building"
        job.warn(
            "By its name, this is taken for a list of tsunami buildings.",
            "ファイル名から、津波避難ビルの一覧とみなします。",
        )
    _import_list(job, [kinds.SHELTER], partial(row_parser.complete_shelter, role=role))


@importer("radio-stations", label=Text("Radio stations", "防災行政無線"), for_officers=True, menu_order=20)
def import_radio_stations(job: Job) -> None:
    """Master stations, relays and outdoor speakers."""
    _import_list(job, [kinds.RADIO_STATION], row_parser.complete_station)


@importer(
    "facilities",
    FacilityOptions,
    label=Text("Other facilities", "その他の施設"),
    for_officers=True,
    menu_order=30,
)
def import_facilities(job: Job) -> None:
    """Any other list of places, or OpenStreetMap's stations, beaches and landmarks."""
    candidates = [KINDS[job.options["facility_kind"]]] if "facility_kind" in job.options else OTHER_KINDS
    if file_format := osm.format_of(job.path):
        _import_osm(job, file_format, candidates)
    else:
        _import_list(job, candidates)


def _import_osm(job: Job, file_format: str, candidates: list[Kind]) -> None:
    government = cache(lambda code: listings.lister(Jurisdiction.objects.find(code)))
    places = openstreetmap.read(job.path, file_format)
    entries = [
        row_parser.ParsedRow(
            government(code),
            place.kind,
            place.name,
            address="",
            lon=place.lon,
            lat=place.lat,
            precision=Precision.SURVEYED.value,
            details={"category": place.category},
        )
        for place, code in zip(places, openstreetmap.governments(places), strict=True)
        if code and job.wants(code) and KINDS[place.kind] in candidates
    ]
    if not entries:
        raise job.bad_file(
            "It holds no named station, beach or landmark in the towns asked for. Load the towns first.",
            "対象の町丁・字の中に、名称のある駅・海岸・目印がありません。先に町丁・字を取り込んでください。",
        )
    job.report.read += len(places)
    job.report.skipped += len(places) - len(entries)
    _store_all(job, job.source(credit=osm.CREDIT), entries)


def _import_list(
    job: Job, candidates: list[Kind], complete: Callable[[dict[str, Any], Row], None] | None = None
) -> None:
    government = cache(lambda code: listings.lister(Jurisdiction.objects.ensure(code)))
    owned = bool(
        job.jurisdiction and job.jurisdiction.kind in ("municipality", "ward") and "only" not in job.options
    )
    above = ""

    def understand(row: Row) -> row_parser.ParsedRow | None:
        nonlocal above
        if row.values.get("address"):
            above = row.values["address"] = undo_ditto(row.values["address"], above)
        code = row_parser.lister(row, owned)
        if code and not job.wants(code):
            return None
        said = (kinds.kind_named(row.values.get(key, "")) for key in ("category", "name"))
        kind = next((kind for kind in said if kind in candidates), None) or candidates[-1]
        entry = row_parser.entry(row, government(code or job.require_jurisdiction().code), kind, complete)
        return entry if entry.precision else replace(entry, **geocode.by_address(entry.address, entry.code))

    entries = list(job.rows(row_parser.columns(candidates), understand))
    _warn(job, entries)
    _store_all(job, _source(job), entries)


def _store_all(job: Job, source: Source, entries: list[row_parser.ParsedRow]) -> None:
    by_government = defaultdict(list)
    for entry in entries:
        by_government[entry.code].append(entry)
        job.show(**{key: getattr(entry, key) for key in listings.LISTED if key != "details"}, **entry.details)
    moved = [pk for code in list(by_government) for pk in _store(job, source, code, by_government.pop(code))]
    sql.execute("ANALYZE facilities_facility, facilities_listing")
    locate(Facility.objects.filter(pk__in=moved))


def _warn(job: Job, rows: list[row_parser.ParsedRow]) -> None:
    if unread := [f"{each.name} ({each.unread[0]})" for each in rows if each.unread]:
        job.warn(
            f"{len(unread)} rows give a figure that is no number. It is unknown, and kept as a remark: {some(unread, 3)}",
            f"数値でない記載が {len(unread)} 行あります。不明として扱い、備考に残します: {some(unread, 3)}",
        )
    if rough := [each.name for each in rows if each.precision == Precision.TOWN]:
        job.warn(
            f"{len(rough)} rows are placed only by their town: {some(rough, 3)}",
            f"{len(rough)} 行は町丁の代表点に置いています: {some(rough, 3)}",
        )
    area = job.jurisdiction and job.jurisdiction.geom
    around = area and area.envelope.buffer(FAR_DEG).prepared
    if astray := [
        each.name for each in rows if around and each.lon and not around.contains(Point(each.lon, each.lat))
    ]:
        job.warn(
            f"{len(astray)} rows lie well outside {job.jurisdiction}. Check their coordinates: {some(astray, 3)}",
            f"{len(astray)} 行の位置が{job.jurisdiction}から大きく離れています。座標を確認してください: {some(astray, 3)}",
        )
    if unplaced := [each.name for each in rows if not each.precision]:
        job.warn(
            f"{len(unplaced)} rows have no position yet, and gain one when their addresses are loaded: {some(unplaced, 3)}",
            f"{len(unplaced)} 行は位置が不明です。住所データを取り込むと位置が付きます: {some(unplaced, 3)}",
        )


def _source(job: Job) -> Source:
    """GSI's lists are one source each, in whatever files they arrive."""
    if (
        job.report.kind == "shelters"
        and job.report.columns["gsi_id"]
        and "都道府県名及び市町村名" in job.report.headers
    ):
        name, title = GSI_LISTS[bool(job.report.columns["tsunami"])]
        return job.source(name, title=f"国土地理院 {title}", **GSI)
    return job.source()


def _store(job: Job, source: Source, code: str, rows: list[row_parser.ParsedRow]) -> list[int]:
    stored = listings.stored_listings(code)
    earlier = {listing.key: listing for listing in stored if listing.source_id == source.pk}
    kept = [listing for listing in stored if listing.source_id != source.pk]
    edited = []
    for key, entry in zip(_keys(rows), rows, strict=True):
        listing = earlier.pop(key, None) or Listing(source=source, jurisdiction_id=code, key=key)
        if job.store(listing, {name: getattr(entry, name) for name in listings.LISTED}):
            edited.append(listing)
        kept.append(listing)
    if job.report.rejected:
        # A row that could not be read is not a row that was withdrawn.
        kept += earlier.values()
    else:
        job.remove(earlier.values())
        if gone := [listing.name for listing in earlier.values()]:
            job.warn(
                f"{len(gone)} rows of an earlier file of this name are not in this one, and are removed: {some(gone, 3)}",
                f"同じ名前の前回のファイルにあった {len(gone)} 行がなくなったため、削除します: {some(gone, 3)}",
            )
    return listings.reconcile(code, kept, edited)


def _keys(rows: list[row_parser.ParsedRow]) -> Iterable[str]:
    """Row numbers shift between editions, so a row is known by its name, and namesakes by their address."""
    names = [entry.gsi_id or merge_duplicates.name_key(entry.name) for entry in rows]
    namesakes = Counter(names)
    seen = Counter[str]()
    for name, entry in zip(names, rows, strict=True):
        key = name if namesakes[name] == 1 else f"{name} {entry.address}"
        seen[key] += 1
        yield key if seen[key] == 1 else f"{key} {seen[key]}"
