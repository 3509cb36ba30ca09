"""Readers of a list's rows: the base of them all, and those of radio stations and other facilities."""

import re
from collections.abc import Sequence

from facilities import kinds
from facilities.kinds import KINDS, Kind
from facilities.lists import findings, row_parser, statements
from facilities.lists.row_parser import ParsedRow
from geo.files import Column, Row, Table
from geo.files.columns import fold
from geo.files.vocabulary import vocabulary
from geo.imports.engine import Job

CATEGORY = Column.from_vocabulary("category")


class ListReader:
    """For one table. `survey` comes first, then `entry` for each row in order, then `report`."""

    def __init__(self, job: Job, candidates: Sequence[Kind]) -> None:
        self.job = job
        self.candidates = candidates
        self.findings = findings.Findings()
        # The headers that were read besides the matched ones.
        self.used: set[str] = set()

    def survey(self, table: Table) -> None:
        self.table = table

    def enter_section(self, heading: str) -> None:
        """The rows that follow stand under this heading."""

    def entry(self, row: Row, code: str) -> ParsedRow:
        raise NotImplementedError

    def report(self, entries: list[ParsedRow]) -> None:
        for each in entries:
            if each.unread:
                self.findings.add(findings.UNREAD_FIGURE, each.name, each.unread[0])
        findings.report_unused(self.job, self.table, self.used, all(each.precision for each in entries))
        self.findings.report(self.job)


class StationReader(ListReader):
    def entry(self, row: Row, code: str) -> ParsedRow:
        return row_parser.entry(row, code, kinds.RADIO_STATION, row_parser.complete_station)


class FacilityReader(ListReader):
    def survey(self, table: Table) -> None:
        super().survey(table)
        matched = table.matched.get("category")
        others = [each for each in table.headers if each != matched and CATEGORY.has_shape(each)]
        told = "category" in self.job.options.get("columns", {})
        self.categories = [*filter(None, [matched]), *([] if told else others)]
        titles = (*reversed(table.titles), table.matched["name"], self.job.path.stem)
        self.by_title = next(filter(None, map(_kind_of_title, titles)), None)

    def enter_section(self, heading: str) -> None:
        self.by_title = _kind_of_title(heading) or self.by_title

    def entry(self, row: Row, code: str) -> ParsedRow:
        categories = {header: kinds.kind_named(row.cells[header]) for header in self.categories}
        self.used.update(header for header, kind in categories.items() if kind)
        is_use = self.by_title and vocabulary()["kinds"][self.by_title.key].get("use")
        said = [
            self.by_title if is_use else None,
            *categories.values(),
            kinds.kind_named(row.values["name"]),
            self.by_title,
        ]
        kind = next((each for each in said if each in self.candidates), None) or self.candidates[-1]
        return row_parser.entry(row, code, kind, None)


def _kind_of_title(title: str) -> Kind | None:
    """Only if it names one kind alone."""
    text = fold(title)[: statements.LONGEST_TITLE]
    known = vocabulary()["kinds"].items()
    named = [key for key, words in known if "title" in words and re.search(words["title"], text)]
    return KINDS[named[0]] if len(named) == 1 else None
