"""Lists of shelters, radio stations and other facilities, and special areas."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any

import shapely
from rest_framework import serializers

from facilities import kinds, lists, merging, register
from facilities.kinds import KINDS, Kind
from facilities.locating import locate
from facilities.models import Facility, Listing, SpecialArea
from geo import shapes, sql
from geo.files import Column, Row
from geo.importing import Job, Options, importer, polygon_of, some
from geo.models import Jurisdiction, Source

GSI = {
    "credit": "国土地理院 指定緊急避難場所・指定避難所データを加工",
    "note": "未掲載や、最新でない場合があります。最新の状況は市町村に確認してください。"
    " (This list may be incomplete or out of date; ask the municipality.)",
}
GSI_LISTS = {
    True: ("gsi-emergency-sites", "指定緊急避難場所"),
    False: ("gsi-designated-shelters", "指定避難所"),
}
OTHER_KINDS = [kind for kind in KINDS.values() if kind not in (kinds.SHELTER, kinds.RADIO_STATION)]
LISTED = ("kind", "name", "address", "lon", "lat", "precision", "details")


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


@importer("shelters", ShelterOptions)
def import_shelters(job: Job) -> None:
    role = job.options.get("role")
    if not role and re.search("tsunami.?building|津波避難ビル", job.path.name, re.IGNORECASE):
        role = "tsunami_building"
        job.warn(
            "By its name, this is taken for a list of tsunami buildings.",
            "ファイル名から、津波避難ビルの一覧とみなします。",
        )
    _import_list(job, [kinds.SHELTER], partial(lists.complete_shelter, role=role))


@importer("radio-stations")
def import_radio_stations(job: Job) -> None:
    _import_list(job, [kinds.RADIO_STATION], lists.complete_station)


@importer("facilities", FacilityOptions)
def import_facilities(job: Job) -> None:
    _import_list(
        job, [KINDS[job.options["facility_kind"]]] if "facility_kind" in job.options else OTHER_KINDS
    )


def _import_list(
    job: Job, candidates: list[Kind], complete: Callable[[dict[str, Any], Row], None] | None = None
) -> None:
    @cache
    def government(code: str) -> str:
        """Wards keep no lists of their own."""
        found = Jurisdiction.objects.ensure(code)
        return str(found.parent_id) if found.kind == Jurisdiction.Kind.WARD else found.code

    def understand(row: Row) -> lists.Entry | None:
        code = lists.lister(row)
        if code and not job.wants(code):
            return None
        said = (kinds.kind_named(row.values.get(key, "")) for key in ("category", "name"))
        kind = next((kind for kind in said if kind in candidates), None) or candidates[-1]
        return lists.entry(row, government(code or job.require_jurisdiction().code), kind, complete)

    by_government = defaultdict(list)
    for entry in job.rows(lists.columns(candidates), understand):
        by_government[entry.code].append(entry)
        job.show(**{key: getattr(entry, key) for key in LISTED if key != "details"}, **entry.details)
    if unread := [
        f"{each.name} ({each.unread[0]})" for rows in by_government.values() for each in rows if each.unread
    ]:
        job.warn(
            f"{len(unread)} rows give a figure that is no number. It is unknown, and kept as a remark: {some(unread, 3)}",
            f"数値でない記載が {len(unread)} 行あります。不明として扱い、備考に残します: {some(unread, 3)}",
        )
    source = _source(job)
    moved = [pk for code in list(by_government) for pk in _store(job, source, code, by_government.pop(code))]
    sql.execute("ANALYZE facilities_facility, facilities_listing")
    locate(Facility.objects.filter(pk__in=moved))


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


def _store(job: Job, source: Source, code: str, entries: list[lists.Entry]) -> list[int]:
    stored = register.stored_listings(code)
    earlier = {listing.key: listing for listing in stored if listing.source_id == source.pk}
    listings, edited = [listing for listing in stored if listing.source_id != source.pk], []
    for key, entry in zip(_keys(entries), entries, strict=True):
        listing = earlier.pop(key, None) or Listing(source=source, jurisdiction_id=code, key=key)
        if job.store(listing, {name: getattr(entry, name) for name in LISTED}):
            edited.append(listing)
        listings.append(listing)
    if job.report.rejected:
        # A row that could not be read is not a row that was withdrawn.
        listings += earlier.values()
    else:
        job.report.removed += len(earlier)
    return register.reconcile(code, listings, edited)


def _keys(entries: list[lists.Entry]) -> Iterable[str]:
    """Row numbers shift between editions, so a row is known by its name, and namesakes by their address."""
    names = [entry.gsi_id or merging.name_key(entry.name) for entry in entries]
    namesakes, seen = Counter(names), Counter[str]()
    for name, entry in zip(names, entries, strict=True):
        key = name if namesakes[name] == 1 else f"{name} {entry.address}"
        seen[key] += 1
        yield key if seen[key] == 1 else f"{key} {seen[key]}"


class SpecialAreaOptions(Options):
    name = serializers.CharField(required=False, help_text="Default: each row's name, else the file's.")


@importer("special-areas", SpecialAreaOptions)
def import_special_areas(job: Job) -> None:
    jurisdiction = job.require_jurisdiction()

    def understand(row: Row) -> tuple[str, shapely.MultiPolygon]:
        return job.options.get("name") or row.values.get("name") or job.source_name, polygon_of(row)

    parts = defaultdict(list)
    for name, outline in job.rows([Column("name", ("名称", "区域名", "地区名"))], understand):
        parts[name].append(outline)
    source = job.source()
    for name, outlines in parts.items():
        identity = {"jurisdiction": jurisdiction, "name": name}
        area, outline = (
            SpecialArea.objects.filter(**identity).first() or SpecialArea(**identity),
            shapes.union(outlines),
        )
        if job.store(area, {"geom": shapes.to_model(outline), "approximate": False, "source_id": source.pk}):
            area.save()
        job.show(name=name, lon=outline.centroid.x, lat=outline.centroid.y)
