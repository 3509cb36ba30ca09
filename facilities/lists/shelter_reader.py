"""Reads each row of a list of shelters for its meaning: what it is designated for, and how many it holds."""

import re
from collections import Counter
from typing import Any

from facilities import kinds
from facilities.kinds import UNMARKED
from facilities.lists import figures, findings, row_parser, statements
from facilities.lists.readers import ListReader
from facilities.lists.row_parser import ParsedRow
from facilities.lists.shelter_columns import MARKED, ShelterColumns
from facilities.lists.statements import Ended, Statement
from geo.errors import BadValue
from geo.files import Row, Table, values
from geo.files.columns import fold
from geo.files.layer import Copied
from geo.files.vocabulary import vocabulary, words

READ_HERE = (*MARKED, "capacity", "floors", "refuge_height_m", "refuge_level_m", "remarks")
LABELS = {each.key: each.label.ja for each in kinds.SHELTER.attributes}
HEIGHT_KEYS = {"ground": "refuge_height_m", "sea": "refuge_level_m"}
# What --role may say of every row.
WHOLE_LIST = {"tsunami_building": Statement(True, "yes"), "tsunami_refuge": Statement(True)}


class ShelterReader(ListReader):
    def survey(self, table: Table) -> None:
        super().survey(table)
        self.columns = ShelterColumns(table, self.job.options.get("columns", {}))
        self.title_text, self.title = self.columns.title(self.job.path.stem)
        self.capacities = {each: self.columns.capacities_in_order(each) for each in (True, False)}
        self.tsunami_marks = Counter[str]()
        self.by_title = 0
        self.section = self.title
        self.section_ended = next(filter(None, map(statements.ending, table.titles[-1:])), None)

    def enter_section(self, heading: str) -> None:
        said = statements.of_title(heading)
        ended = statements.ending(heading)
        if said.for_tsunami or said.other_shelter:
            self.section, self.section_ended = said, ended
        elif not re.match("[※*注]", fold(heading)):
            self.section_ended = ended

    def entry(self, row: Row, code: str) -> ParsedRow:
        floors = row.values.get("floors", "")
        for key in READ_HERE:
            row.values.pop(key, None)
        found = row_parser.entry(row, code, kinds.SHELTER, None)
        remarks = [row.cells[header] for header in self.columns.remarks]
        self.used.update(self.columns.remarks)
        self._read_marks(row, found, remarks)
        if ended := self._ending(row, found):
            self._end(found, ended)
        else:
            self._read_designation(row, found)
        self._read_capacity(row, found, remarks)
        self._read_heights(row, found, floors, remarks)
        if self.section.for_tsunami and found.details.get("tsunami") == "yes" and "floors" in found.details:
            found.details.setdefault("tsunami_building", True)
        if said := " / ".join(dict.fromkeys(filter(None, remarks))):
            found.details["remarks"] = said
        return found

    def _read_marks(self, row: Row, found: ParsedRow, remarks: list[str]) -> None:
        if listed := row.values.get("hazards"):
            found.details |= statements.hazards_listed(listed)
        for key, header in self.columns.marks.items():
            text = row.cells[header]
            flag = self._flag(key, text) if text else UNMARKED
            if key == "tsunami":
                self.tsunami_marks[flag or ""] += 1
                if not text and self.job.options.get("blanks_fit"):
                    flag = "yes"
            if flag is None and not values.is_blank(text):
                self.findings.add(findings.UNREAD_MARK, found.name, f"{header}: {text}")
            if len(text) > 1 and not values.is_mark(text) and not values.is_blank(text):
                remarks.append(f"{LABELS[key]}: {text}")
            if key not in vocabulary()["hazards"]:
                if flag not in (None, UNMARKED):
                    found.details[key] = flag != "no"
            elif flag and (flag != UNMARKED or key not in found.details):
                found.details[key] = flag

    def _flag(self, key: str, text: str) -> str | None:
        """None for a cell that says nothing that is understood."""
        folded = fold(text)
        if folded[:1].isdigit() and key in self.columns.of_figures and not words("upstairs").search(folded):
            return None
        if folded == "0" and self.columns.marks[key].upper().startswith("P20"):
            # 国土数値情報 writes 0 wherever the municipality gave no hazard.
            return UNMARKED
        if key in ("tsunami", "tsunami_building"):
            note = re.sub("^[○◯〇●◎可]", "", folded).strip("()※*")
            if words("upstairs").search(note) or statements.of_remark(text).for_tsunami:
                return "yes"
        if folded == fold(LABELS[key]):
            return "yes"
        try:
            return values.flag(text)
        except BadValue:
            return "conditional" if words("upstairs").search(folded) else None

    def _ending(self, row: Row, found: ParsedRow) -> Ended | None:
        said = [(header, statements.ending(row.cells[header])) for header in self.columns.statuses]
        said += [(header, "withdrawn") for header in self.columns.endings if _is_set(row.cells[header])]
        for header, ended in said:
            if ended:
                self.used.add(header)
                return ended
        in_brackets = " ".join(re.findall(r"[(【].*", fold(found.name)))
        return statements.ending(in_brackets) or self.section_ended

    def _end(self, found: ParsedRow, ended: Ended) -> None:
        """A withdrawal outranks another list's mark. A plan does not: that list may be newer."""
        self.findings.add(findings.WITHDRAWN if ended == "withdrawn" else findings.PLANNED, found.name)
        for key in MARKED:
            was = found.details.pop(key, None)
            if key == "tsunami" or (was and key in vocabulary()["hazards"]):
                found.details[key] = "no" if ended == "withdrawn" else UNMARKED

    def _statements(self, row: Row, found: ParsedRow) -> list[Statement]:
        """The row's own words."""
        labels = {header: statements.of_label(row.cells[header]) for header in self.columns.categories}
        others = {header: statements.of_remark(row.cells[header]) for header in self.columns.stating}
        others |= {header: others[header]._replace(forbids_tsunami=False) for header in self.columns.asides}
        said = {header: each for header, each in (labels | others).items() if each != statements.NOTHING}
        self.used.update(header for header, each in said.items() if each.for_tsunami or each.against_tsunami)
        by_name = statements.of_label(found.name)
        marked = statements.of_remark(row.cells.get(self.columns.marks.get("tsunami", ""), ""))
        return [
            *said.values(),
            *(each for each in (by_name, marked) if each.for_tsunami or each.forbids_tsunami),
        ]

    def _from_the_whole(self, own: list[Statement], found: ParsedRow) -> list[Statement]:
        """What the officer, or else the title, says of every row that does not speak for itself."""
        if told := WHOLE_LIST.get(self.job.options.get("role", "")):
            return [told]
        if not self.section.for_tsunami or self.section.other_shelter or found.gsi_id:
            return []
        is_another_kind = self.columns.categories_tell and any(each.other_shelter for each in own)
        unmarked = self.columns.tsunami_marked and found.details.get("tsunami") != "yes"
        if is_another_kind or (unmarked and self.section.building == "no"):
            return []
        if any(each.for_tsunami for each in own):
            return []
        self.by_title += 1
        # A list of buildings may end with a few mounds and hills.
        return [self.section._replace(building="no" if self.section.building == "no" else "unless_open")]

    def _read_designation(self, row: Row, found: ParsedRow) -> None:
        details = found.details
        own = self._statements(row, found)
        said = own + self._from_the_whole(own, found)
        unmarked = details.get("tsunami", UNMARKED) == UNMARKED
        designated = details.get("tsunami") == "yes" or (unmarked and any(each.for_tsunami for each in said))
        if any(each.forbids_tsunami for each in own):
            if designated or details.get("tsunami") == "conditional":
                self.findings.add(findings.FORBIDDEN, found.name)
            details["tsunami"] = "no"
        elif any(each.against_tsunami for each in own):
            if designated:
                details["tsunami"] = "conditional"
                self.findings.add(findings.CONTRADICTED, found.name)
            elif unmarked:
                details["tsunami"] = "no"
        categories = [row.cells[header] for header in self.columns.categories]
        called = (
            "".join(each for each in categories if not statements.of_label(each).for_tsunami) + found.name
        )
        if any(each.is_building(called) for each in said):
            details.setdefault("tsunami_building", True)
        role = self.job.options.get("role")
        row_parser.complete_shelter(details, row, None if role in WHOLE_LIST else role)
        if details.get("tsunami", UNMARKED) == UNMARKED and any(each.for_tsunami for each in said):
            details["tsunami"] = "yes"
            details.setdefault("emergency_site", True)

    def _unread(self, found: ParsedRow, label: str, text: str, remarks: list[str]) -> None:
        remarks.append(f"{label}: {text}")
        self.findings.add(findings.UNREAD_FIGURE, found.name, remarks[-1])

    def _read_capacity(self, row: Row, found: ParsedRow, remarks: list[str]) -> None:
        for header in self.capacities[found.details.get("tsunami") in ("yes", "conditional")]:
            text = row.cells[header]
            if isinstance(text, Copied):
                # One figure for several rows counts once.
                continue
            try:
                people, partial = figures.capacity(text)
            except BadValue:
                self._unread(found, LABELS["capacity"], text, remarks)
                continue
            if partial:
                remarks.append(f"{LABELS['capacity']}: {text}")
                self.findings.add(findings.PARTIAL_FIGURE, found.name, text)
            if people:
                found.details["capacity"] = people
                self.used.add(header)
                return

    def _read_heights(self, row: Row, found: ParsedRow, floors: str, remarks: list[str]) -> None:
        read: dict[str, Any] = {}
        try:
            read["floors"] = figures.floors(floors)
        except BadValue:
            self._unread(found, LABELS["floors"], floors, remarks)
        headers = self.columns.heights
        if self.columns.elevation and words("elevation_of_refuge").search(fold(" ".join(remarks))):
            headers = [*headers, self.columns.elevation]
        for header in headers:
            text = row.cells[header]
            is_level = header == self.table.matched.get("refuge_level_m")
            stated = "sea" if is_level else figures.basis_of(header) or self.job.options.get("heights")
            try:
                heights = figures.heights(text, stated or "ground")
            except BadValue:
                self._unread(found, header, text, remarks)
                continue
            if heights and not (stated or figures.basis_of(text)):
                self.findings.add(findings.BASIS_ASSUMED, found.name, text)
            for basis, height_m in heights.items():
                read[HEIGHT_KEYS[basis]] = min(height_m, read.get(HEIGHT_KEYS[basis], height_m))
                self.used.add(header)
        found.details |= {key: value for key, value in read.items() if value}

    def report(self, entries: list[ParsedRow]) -> None:
        job = self.job
        if self.by_title:
            called = self.title_text or self.table.name
            job.warn(
                f"By its title or headings ({called}), {self.by_title:,} rows are taken for tsunami refuges.",
                f"表題・見出し（{called}）から、{self.by_title:,} 行を津波の避難場所とみなします。",
            )
        elif self.title.for_tsunami and self.title.other_shelter and not self.columns.categories_tell:
            job.warn(
                f"Its title ({self.title_text}) names tsunami refuges and other shelters, so it settles no row.",
                f"表題（{self.title_text}）には津波以外の避難所も含まれるため、表題からは判断しません。",
            )
        for key in self.columns.of_figures:
            header = self.columns.marks[key]
            job.warn(
                f"The column {header} holds figures, such as depths. A figure there is not taken for a yes.",
                f"「{header}」の列には浸水深などの数値があります。数値は「可」として扱いません。",
            )
        marks = self.tsunami_marks
        if marks["no"] and marks[UNMARKED] and not marks["yes"] and not job.options.get("blanks_fit"):
            header, blanks = self.columns.marks["tsunami"], f"{marks[UNMARKED]:,}"
            job.warn(
                f"The column {header} marks only the unfit. If its {blanks} blanks are fit, say so (--blanks-fit).",
                f"「{header}」の列には × しかありません。空欄の {blanks} 行も使えるなら、「使える」とみなす設定（--blanks-fit）にします。",
            )
        super().report(entries)


def _is_set(cell: str) -> bool:
    return not values.is_blank(cell) and not (values.is_mark(cell) and values.flag(cell) == "no")
