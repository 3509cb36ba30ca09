"""Works out, once for a table of shelters, what its title and each of its columns can say."""

import re
from collections.abc import Mapping

from facilities import kinds
from facilities.lists import row_parser, statements
from facilities.lists.statements import Statement
from geo.errors import BadValue
from geo.files import Column, Table, values
from geo.files.columns import fold
from geo.files.vocabulary import vocabulary, words

COLUMNS = {column.key: column for column in row_parser.columns([kinds.SHELTER])}
ELEVATION = Column.from_vocabulary("elevation")
MARKED = [each.key for each in (*kinds.HAZARDS, *kinds.ROLES)]
_FIGURE = re.compile(r"\d(?![\d.]*\s?(階|f|年|月|号))")


class ShelterColumns:
    def __init__(self, table: Table, chosen: Mapping[str, str]) -> None:
        """`chosen` are the columns that the officer has matched, which stand as they are."""
        self.table = table
        self.chosen = chosen
        self.marks = {key: table.matched[key] for key in MARKED if key in table.matched}
        # A 1 among depths or levels is no tick.
        self.of_figures = {
            key for key, header in self.marks.items() if key not in chosen and self._has_figures(header)
        }
        self.capacities = self._all("capacity")
        self.heights = [*self._all("refuge_height_m"), *self._all("refuge_level_m")]
        self.elevation = next(
            (each for each in table.headers if ELEVATION.has_shape(each, ELEVATION.names)), None
        )
        self.categories = self._all("category")
        self.remarks = self._all("remarks")
        known = {*table.matched.values(), *table.position_headers, *self.categories, *self.remarks}
        others = [each for each in table.headers if each not in known and table.sample_of(each)]
        free_text = [each for each in others if not words("elsewhere").search(fold(each))]
        usable_part = [table.matched[key] for key in ("usable_part", "hazards") if key in table.matched]
        self.stating = [*self.remarks, *usable_part, *free_text]
        # A ban under 駐車場 or ペット is about that alone.
        self.asides = [each for each in free_text if not words("status_header").search(fold(each))]
        self.statuses = [
            *self.categories,
            *self.remarks,
            *self.marks.values(),
            *(each for each in others if words("status_header").search(fold(each))),
        ]
        self.endings = [each for each in others if words("ending_header").search(fold(each))]
        self.tsunami_marked = "tsunami" in self.marks and any(
            _mark(cell) == "yes" for cell in table.sample_of(self.marks["tsunami"])
        )
        self.categories_tell = any(
            statements.of_label(cell).for_tsunami
            for each in self.categories
            for cell in table.sample_of(each)
        )

    def _all(self, key: str) -> list[str]:
        """The matched column, then every other of its shape."""
        column, matched = COLUMNS[key], self.table.matched
        found = [matched[key]] if key in matched else []
        if key in self.chosen:
            return found
        names = {fold(name) for name in column.names}
        return found + [
            header
            for header in self.table.headers
            if header not in matched.values()
            and (fold(header) in names or column.has_shape(header))
            and not (column.unless and re.search(column.unless, fold(header)))
        ]

    def _has_figures(self, header: str) -> bool:
        cells = set(self.table.sample_of(header))
        return any(
            _mark(cell) is None and _FIGURE.search(re.sub(r"[※*]\d+", "", fold(cell))) for cell in cells
        )

    def capacities_in_order(self, for_tsunami: bool) -> list[str]:
        known = vocabulary()["capacities"]
        patterns = known["tsunami_refuge" if for_tsunami else "other"]

        def rank(header: str) -> tuple[bool, int]:
            text = fold(header)
            place = next(index for index, pattern in enumerate(patterns) if re.search(pattern, text))
            return bool(re.search(known["reduced"], text)), place

        return sorted(self.capacities, key=rank)

    def title(self, file_name: str) -> tuple[str, Statement]:
        """The nearest of its names that says what its rows are."""
        for text in (*reversed(self.table.titles), self.table.matched["name"], file_name):
            said = statements.of_title(text)
            is_header = text == self.table.matched["name"]
            if said.for_tsunami or (said.other_shelter and not is_header):
                return text, said
        return "", statements.NOTHING


def _mark(cell: str) -> str | None:
    try:
        return values.flag(cell) or "blank"
    except BadValue:
        return None
