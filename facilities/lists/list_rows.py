"""Turns a list's file into rows: whose each is, what it says, and where it stands."""

from dataclasses import replace
from functools import cache

from django.contrib.gis.geos import Point

from facilities import kinds
from facilities.lists import geocode, listings, municipalities, row_parser
from facilities.lists.readers import ListReader
from facilities.lists.row_parser import ParsedRow
from facilities.models import Precision
from geo import codes
from geo.boundaries.spelling import undo_ditto
from geo.files import Row
from geo.files.layer import Copied
from geo.imports.engine import Job, some
from geo.models import Jurisdiction

FAR_DEG = 0.1
# A municipality's own list may hold a few sites across its border. With more than this share, it is not its own.
MOST_ACROSS_THE_BORDER = 0.2


class ListRows:
    def __init__(self, job: Job, reader: ListReader) -> None:
        self.job = job
        self.reader = reader
        place = job.jurisdiction
        self.owned = bool(place and place.kind in ("municipality", "ward") and "only" not in job.options)
        self.prefecture = place.lineage[-1] if place else None
        self.government = cache(lambda code: listings.lister(Jurisdiction.objects.ensure(code)))
        self.address_above = ""
        # By the place of a row among those taken: the municipality that it stands in, if that is another.
        self.elsewhere: dict[int, str] = {}
        self.taken = 0

    def read(self) -> list[ParsedRow]:
        columns = row_parser.columns(self.reader.candidates)
        entries = self._own(list(self.job.rows(columns, self._understand, self.reader.survey)))
        entries = [
            each if each.precision else replace(each, **geocode.by_address(each.address, each.code))
            for each in entries
        ]
        self._warn_of_positions(entries)
        self.reader.report(entries)
        return entries

    def _understand(self, row: Row) -> ParsedRow | None:
        self._follow_sections(row)
        if _holds_no_facility(row):
            return None
        if row.values.get("address"):
            self.address_above = undo_ditto(row.values["address"], self.address_above)
            row.values["address"] = self.address_above + row.values.get("address_rest", "")
        code, stands_in = self._whose(row)
        if code and not self.job.wants(code):
            return None
        entry = self.reader.entry(row, self.government(code or self.job.require_jurisdiction().code))
        if stands_in and not code and self._is_foreign(stands_in):
            self.elsewhere[self.taken] = stands_in
        self.taken += 1
        return entry

    def _follow_sections(self, row: Row) -> None:
        sections = self.reader.table.sections
        while sections and (number := next(iter(sections))) < row.number:
            self.reader.enter_section(sections.pop(number))

    def _whose(self, row: Row) -> tuple[str | None, str | None]:
        """The government that lists the row, if the row says, and the municipality that it stands in."""
        code = row_parser.lister(row, self.owned)
        if code and len(code) == 5:
            return code, None
        stands_in = municipalities.of_row(row, code or self.prefecture)
        if self.owned:
            return (stands_in or code, None) if code else (None, stands_in)
        # Shelters are designated by municipalities, whoever gathers them into a list.
        is_shelter = kinds.SHELTER in self.reader.candidates
        return (stands_in or code if is_shelter or self.job.jurisdiction is None else code), None

    def _is_foreign(self, code: str) -> bool:
        place = self.job.require_jurisdiction()
        return not (code in place.lineage or place.code in (code, codes.parent_of(code)))

    def _own(self, entries: list[ParsedRow]) -> list[ParsedRow]:
        if not self.elsewhere:
            return entries
        job, count = self.job, len(self.elsewhere)
        known = codes.governments()
        where = some(
            [known[code].name if code in known else code for code in dict.fromkeys(self.elsewhere.values())]
        )
        if count <= MOST_ACROSS_THE_BORDER * len(entries) or job.options.get("all_rows"):
            job.warn(
                f"{count:,} rows stand in {where}, and are kept as sites that {job.jurisdiction} lists.",
                f"{count:,} 行は{where}にありますが、{job.jurisdiction}の一覧の施設として取り込みます。",
            )
            return entries
        if count == len(entries):
            raise job.bad_file(
                f"Its rows are of {where}, and none is of {job.jurisdiction}. Choose the right government.",
                f"{where}の一覧で、{job.jurisdiction}の行がありません。団体を選び直してください。",
            )
        job.report.skipped += count
        job.report.outcomes["other_municipalities"] = count
        job.warn(
            f"{count:,} rows are of other municipalities ({where}), and are passed over. --all-rows takes them too.",
            f"ほかの市区町村（{where}）の {count:,} 行は取り込みません。「ほかの市区町村の行も取り込む」（--all-rows）で追加できます。",
        )
        return [each for index, each in enumerate(entries) if index not in self.elsewhere]

    def _warn_of_positions(self, rows: list[ParsedRow]) -> None:
        job = self.job
        if rough := [each.name for each in rows if each.precision == Precision.TOWN]:
            job.warn(
                f"{len(rough)} rows are placed only by their town: {some(rough, 3)}",
                f"{len(rough)} 行は町丁・字までしか位置がわからず、おおよその位置に置いています: {some(rough, 3)}",
            )
        area = job.jurisdiction and job.jurisdiction.geom
        around = area and area.envelope.buffer(FAR_DEG).prepared
        if astray := [
            each.name
            for each in rows
            if around and each.lon and not around.contains(Point(each.lon, each.lat))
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


def _holds_no_facility(row: Row) -> bool:
    """A row with only a serial number, or one that merely carries on the merged cells above it."""
    own = [key for key, cell in row.values.items() if cell and not isinstance(cell, Copied)]
    if isinstance(row.values["name"], Copied):
        return set(own) <= {"remarks"}
    return row.geometry is None and set(own) <= {"government", "municipality", "municipality_name"}
