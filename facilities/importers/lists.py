"""Imports lists of shelters, radio stations and other facilities."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from rest_framework import serializers

from facilities import kinds
from facilities.derived_fields import locate
from facilities.kinds import KINDS, Kind
from facilities.lists import consequences, listings, merge_duplicates, openstreetmap, row_parser, statements
from facilities.lists.list_rows import ListRows
from facilities.lists.readers import FacilityReader, ListReader, StationReader
from facilities.lists.shelter_reader import ShelterReader
from facilities.models import Facility, Listing, Precision
from geo.db import sql
from geo.errors import BadFile
from geo.files import Table, osm
from geo.files.formats.workbook import only_sheet_read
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
OTHER_KINDS = [kind for kind in KINDS.values() if kind not in (kinds.SHELTER, kinds.RADIO_STATION)]


class ListOptions(Options):
    keep_earlier = serializers.BooleanField(
        default=False, help_text="Keep the rows of an earlier file of this name that this one lacks."
    )
    all_rows = serializers.BooleanField(
        default=False, help_text="Take the rows that stand in other municipalities as this one's own."
    )


class ShelterOptions(ListOptions):
    role = serializers.ChoiceField(
        [*(role.key for role in kinds.ROLES), "tsunami_refuge"],
        required=False,
        help_text="What every shelter of the list is.",
    )
    blanks_fit = serializers.BooleanField(
        default=False, help_text="The tsunami column marks only the unfit, so a blank is fit."
    )
    heights = serializers.ChoiceField(
        ["ground", "sea"], required=False, help_text="What heights are above, where the list does not say."
    )


class FacilityOptions(ListOptions):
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
    table = _import_shelters(job)
    for sheet in _further_sheets(job, table):
        options = job.options | {"sheet": sheet, "source": f"{job.source_name} {sheet}"}
        try:
            _import_shelters(replace(job, options=options))
        except BadFile as error:
            job.report.warnings.append(str(error))


def _import_shelters(job: Job) -> Table:
    reader = ShelterReader(job, [kinds.SHELTER])
    entries = ListRows(job, reader).read()
    # GSI's list of places to stay says nothing of tsunami: its other list does.
    if job.report.columns["tsunami"] or not _is_gsis(job, entries):
        consequences.warn_of_few_refuges(job, entries)
    source = _source(job, entries)
    before = consequences.refuges_of(_governments(job, source, entries))
    consequences.of_shelters(job, len(entries), _store_all(job, source, entries), before)
    return reader.table


def _further_sheets(job: Job, table: Table) -> list[str]:
    """A workbook may give each kind of shelter a sheet. Each is a source of its own, so that they merge."""
    if not table.other_sheets or job.options.get("columns"):
        return []
    first = table.titles[-1]
    kinds_read = {statements.of_title(first)}
    further = []
    for sheet in table.other_sheets:
        said = statements.of_title(sheet)
        if (said.for_tsunami or said.other_shelter) and said not in kinds_read:
            kinds_read.add(said)
            further.append(sheet)
    if further:
        job.report.warnings.remove(only_sheet_read(first, table.other_sheets))
        read, left = (
            ", ".join([first, *further]),
            [each for each in table.other_sheets if each not in further],
        )
        job.warn(f"These sheets are read: {read}", f"次のシートを読み込みます: {read}")
        job.report.warnings += [only_sheet_read(read, left)] if left else []
    return further


@importer(
    "radio-stations",
    ListOptions,
    label=Text("Radio stations", "防災行政無線"),
    for_officers=True,
    menu_order=20,
)
def import_radio_stations(job: Job) -> None:
    """Master stations, relays and outdoor speakers."""
    _import_list(job, StationReader(job, [kinds.RADIO_STATION]))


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
        _import_list(job, FacilityReader(job, candidates))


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


def _import_list(job: Job, reader: ListReader) -> None:
    entries = ListRows(job, reader).read()
    _store_all(job, job.source(), entries)
    consequences.of_facilities(job, entries)


def _governments(job: Job, source: Source, entries: list[row_parser.ParsedRow]) -> list[str]:
    """Those that the file has rows of, and those that only its earlier edition had."""
    found = [entry.code for entry in entries]
    if job.jurisdiction and source.key == job.source_key():
        earlier = Listing.objects.filter(source=source).values_list("jurisdiction", flat=True).distinct()
        found += filter(job.wants, earlier)
    return list(dict.fromkeys(found))


def _store_all(job: Job, source: Source, entries: list[row_parser.ParsedRow]) -> list[Listing]:
    """Returns the entries as they are stored."""
    by_government = defaultdict(list)
    for entry in entries:
        by_government[entry.code].append(entry)
        job.show(**{key: getattr(entry, key) for key in listings.LISTED if key != "details"}, **entry.details)
    listed: list[Listing] = []
    moved = []
    for code in _governments(job, source, entries):
        moved += _store(job, source, code, by_government.pop(code, []), listed)
    sql.execute("ANALYZE facilities_facility, facilities_listing")
    locate(Facility.objects.filter(pk__in=moved))
    return listed


def _is_gsis(job: Job, entries: list[row_parser.ParsedRow]) -> bool:
    """A city's own list may quote GSI's ids, but has columns of its own."""
    has_gsis_ids = bool(entries) and all(row_parser.GSI_ID.fullmatch(entry.gsi_id) for entry in entries)
    return has_gsis_ids and not any(job.report.columns[key] for key in ("capacity", "floors", "category"))


def _source(job: Job, entries: list[row_parser.ParsedRow]) -> Source:
    """GSI's lists are one source each, in whatever files they arrive."""
    if not _is_gsis(job, entries):
        return job.source()
    if Source.objects.filter(key=job.source_key()).exists():
        # Version 0.1.0 filed a prefecture's file under its name, and its new edition must replace it there.
        return job.source()
    name, title = GSI_LISTS[bool(job.report.columns["tsunami"])]
    return job.source(name, title=f"国土地理院 {title}", **GSI)


def _store(
    job: Job, source: Source, code: str, rows: list[row_parser.ParsedRow], listed: list[Listing]
) -> list[int]:
    """Adds the rows' listings to `listed`, and returns the facilities that now need locating."""
    stored = listings.stored_listings(code)
    earlier = {listing.key: listing for listing in stored if listing.source_id == source.pk}
    kept = [listing for listing in stored if listing.source_id != source.pk]
    edited = []
    for key, entry in zip(_keys(rows), rows, strict=True):
        listing = earlier.pop(key, None) or Listing(source=source, jurisdiction_id=code, key=key)
        if job.store(listing, {name: getattr(entry, name) for name in listings.LISTED}):
            edited.append(listing)
        kept.append(listing)
        listed.append(listing)
    gone = [listing.name for listing in earlier.values()]
    # A row that could not be read is not a row that was withdrawn.
    if job.report.rejected or job.options.get("keep_earlier"):
        kept += earlier.values()
    elif gone:
        job.remove(earlier.values())
        job.report.removals += gone
        job.warn(
            f"{len(gone)} rows of an earlier file of this name are not in this one, and are removed: {some(gone, 3)}. "
            "--keep-earlier keeps them.",
            f"同じ名前の前回のファイルにあった {len(gone)} 行がなくなったため、削除します: {some(gone, 3)}。"
            "残す場合は「前回のファイルの行を削除せずに残す」（--keep-earlier）を選んでください。",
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
