"""The national damage forms, the flash and the final one: their items, consistency checks and xlsx export."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from itertools import groupby
from typing import Any, Literal

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from geo.text import Text, say
from incidents import form_fields
from incidents.form_fields import Blank
from incidents.national.sheets import (
    LABEL,
    NOTICE,
    ROW_PT,
    SHADED,
    TALLEST_ROW_PT,
    TITLE,
    Sheet,
    height_pt,
    printed_time,
)

Figures = Mapping[str, int | float | str]
Form = Literal["flash", "final"]

UNKNOWN = "不明"
UNREPORTED = "未報告"
AT_LEAST = "以上"
LEGEND = (
    f"「{UNKNOWN}」は数値等が分かっていない項目、「{UNREPORTED}」は報告が届いていないもので、どちらも0ではない。"
    f"「{AT_LEAST}」の付いた網掛けの数値は、未報告・不明の団体を除いた合計。"
)
FORM_SHEET = "第4号様式(その2)"
SHEETS: dict[Form, str] = {"flash": FORM_SHEET, "final": "第1号様式"}
BREAKDOWN_SHEET = "内訳"

# A panel of the form is three columns of headings, the unit and the figure. Widths are in half-width letters.
PANEL_WIDTHS = (4, 8, 11, 5, 15)
PANELS = 3
HEADINGS = 3
WIDTHS = PANEL_WIDTHS * PANELS
LAST = len(WIDTHS) - 1


@dataclass(frozen=True)
class Section:
    key: str
    label: Text
    blanks: dict[str, Blank]


@dataclass(frozen=True)
class Heading:
    disaster: str
    reporter: str
    place: str
    as_of: datetime
    number: int
    final: bool
    notices: list[str]
    form: Form = "flash"


@dataclass(frozen=True)
class Column:
    """One place. `figures` is None if it has not reported; `partial` holds the sums that lack someone's figure."""

    name: str
    figures: Figures | None
    note: str = ""
    partial: frozenset[str] = frozenset()


@cache
def _data() -> dict[str, Any]:
    return form_fields.read("damage_form")


@cache
def _tables() -> dict[str, dict[str, Any]]:
    """Each item as the data file has it, with the panel of its section."""
    return {
        table["key"]: {**table, "panel": section.get("panel")}
        for section in _data()["sections"]
        for table in section["blanks"]
    }


@cache
def sections() -> list[Section]:
    return [
        Section(
            section["key"], Text(*section["label"]), form_fields.blanks(map(_as_blank, section["blanks"]))
        )
        for section in _data()["sections"]
    ]


def _as_blank(table: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: value
        for key, value in table.items()
        if key not in ("printed", "includes", "sums", "only", "peak_of")
    }


def items() -> dict[str, Blank]:
    return {key: blank for section in sections() for key, blank in section.blanks.items()}


def final_within() -> timedelta:
    """From the end of the emergency response."""
    return timedelta(days=_data()["final"]["within_days"])


def items_of(form: Form) -> dict[str, Blank]:
    return {key: blank for key, blank in items().items() if _tables()[key].get("only", form) == form}


def peaks() -> dict[str, str]:
    """Each item that is a peak, with the item that it is the peak of."""
    return {key: table["peak_of"] for key, table in _tables().items() if "peak_of" in table}


def faults(figures: Figures) -> dict[str, str]:
    """A message, by key, for each figure that cannot be. An absent figure is unknown, and contradicts nothing."""
    numbers = {key: value for key, value in figures.items() if isinstance(value, int | float)}
    return dict(fault for key in _tables() if key in numbers for fault in _faults(key, numbers))


def _faults(key: str, numbers: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    value = numbers[key]
    label = items()[key].label
    if value < 0:
        yield key, say("This cannot be below 0.", "0以上で入力してください。")
        return
    for part in _tables()[key].get("includes", []):
        if numbers.get(part, 0) > value:
            yield (
                part,
                say(
                    f"This cannot exceed “{label}” ({value:,}).", f"「{label}」（{value:,}）を超えています。"
                ),
            )
    if "sums" in _tables()[key]:
        total, whole = _sum_of_parts(key, numbers)
        if value < total or (whole and value > total):
            yield key, say(f"Its parts add up to {total:,}.", f"内訳の合計（{total:,}）と合いません。")


def _sum_of_parts(key: str, numbers: Mapping[str, float]) -> tuple[float, bool]:
    """What the known parts come to, and whether every part is known. A subtotal left out is made of its own."""
    if "sums" not in _tables()[key]:
        return 0, False
    parts = [
        (numbers[part], True) if part in numbers else _sum_of_parts(part, numbers)
        for part in _tables()[key]["sums"]
    ]
    return sum(value for value, _ in parts), all(whole for _, whole in parts)


def to_xlsx(heading: Heading, columns: Sequence[Column]) -> bytes:
    """The form for the first of the columns, then a sheet with a row for each of them."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        _Form(book, columns[0], heading.form).draw(heading)
        _breakdown(Sheet(book, BREAKDOWN_SHEET), heading, columns)
    return output.getvalue()


def cell_of(column: Column, blank: Blank) -> tuple[str | float, dict[str, Any]]:
    """What an item's cell holds, and how it looks."""
    value = UNREPORTED if column.figures is None else column.figures.get(blank.key)
    align = {"align": "left" if blank.type == "text" else "right"}
    if value is None or isinstance(value, str):
        return value if value and value.strip() else UNKNOWN, align
    digits = "#,##0" if blank.type == "count" else "General"
    # Shrunk, because a number too wide for its cell would print as ####.
    style = {**align, "text_wrap": False, "shrink": True, "num_format": digits}
    if blank.key in column.partial:
        style |= {**SHADED, "num_format": f'{digits}"{AT_LEAST}"'}
    return value, style


def _as_of(heading: Heading) -> str:
    return f"{printed_time(heading.as_of)}現在"


def unit_of(blank: Blank) -> str:
    return blank.unit.ja if blank.unit else ""


class _Form(Sheet):
    """Drawn from the top down; `row` is the first row still free."""

    def __init__(self, book: xlsxwriter.Workbook, column: Column, form: Form) -> None:
        super().__init__(book, SHEETS[form])
        self.column, self.form, self.row = column, form, 0

    def draw(self, heading: Heading) -> None:
        for index, width in enumerate(WIDTHS):
            self.sheet.set_column(index, index, width)
        self.paragraph(_data()[self.form]["title"], TITLE)
        for notice in heading.notices:
            self.paragraph(notice, NOTICE)
        self.particulars(heading)
        self.figures()
        self.texts()
        for note in (*_data()[self.form]["footnotes"], LEGEND):
            self.paragraph(f"※ {note}", {"border": 0})
        self.sheet.print_area(0, 0, self.row - 1, LAST)
        self.sheet.fit_to_pages(1, 1)
        self.sheet.center_horizontally()
        self.sheet.hide_gridlines(2)

    def paragraph(self, text: str, style: Mapping[str, Any], first: int = 0) -> None:
        """Text as far as the right edge, over as many rows as its height takes."""
        height = height_pt(text, sum(WIDTHS[first:]), style.get("font_size", 10))
        rows = math.ceil(height / TALLEST_ROW_PT)
        self.put(self.row, first, text, style, rows, len(WIDTHS) - first)
        self.advance(rows, height / rows)

    def advance(self, rows: int, each_pt: float) -> None:
        for row in range(self.row, self.row + rows):
            self.sheet.set_row(row, each_pt)
        self.row += rows

    def particulars(self, heading: Heading) -> None:
        number = f"第{heading.number}報{'（確定）' if heading.final else ''}　{_as_of(heading)}"
        lines = {"都道府県・市町村": heading.place, "災害名": heading.disaster, "報告番号": number}
        if self.form == "final":
            del lines["報告番号"]
            lines["確定年月日"] = _as_of(heading) if heading.final else "未確定"
        lines["報告者名"] = heading.reporter
        if self.column.note:
            lines["備考"] = self.column.note
        for label, text in lines.items():
            self.put(self.row, 0, label, LABEL, columns=HEADINGS)
            self.paragraph(text, {}, HEADINGS)

    def figures(self) -> None:
        panels = [_in_panel(self.form, number + 1) for number in range(PANELS)]
        depth = max(map(len, panels))
        for number, blanks in enumerate(panels):
            first = number * len(PANEL_WIDTHS)
            self.put(self.row, first, "区分", LABEL, columns=HEADINGS + 1)
            self.put(self.row, first + HEADINGS + 1, "被害", LABEL)
            rows = range(self.row + 1, self.row + len(blanks) + 2)
            self.headings(blanks, rows, [first + level for level in range(HEADINGS + 1)])
            for row, blank in zip(rows, blanks, strict=False):
                self.put(row, first + HEADINGS, unit_of(blank), LABEL)
                self.put(row, first + HEADINGS + 1, *cell_of(self.column, blank))
                self.name(blank, row, first + HEADINGS + 1)
            if spare := depth - len(blanks):
                self.put(rows[-1], first, "", {"diag_type": 1}, spare, len(PANEL_WIDTHS))
        self.advance(depth + 1, ROW_PT)

    def texts(self) -> None:
        blanks = _in_panel(self.form, None)
        rows = [self.row]
        first = len(PANEL_WIDTHS)
        for blank in blanks:
            value, style = cell_of(self.column, blank)
            self.name(blank, self.row, first)
            self.paragraph(str(value), style, first)
            rows.append(self.row)
        self.headings(blanks, rows, [0, HEADINGS, first])

    def headings(self, blanks: list[Blank], rows: Sequence[int], edges: list[int]) -> None:
        """Neighbours share the headings they have in common. `rows` and `edges` end with the one beyond."""
        paths = [_tables()[blank.key]["printed"] for blank in blanks]
        for level, left in enumerate(edges[:-1]):
            start = 0
            for prefix, run in groupby(path[: level + 1] for path in paths):
                end = start + len(list(run))
                if len(prefix) > level:
                    right = edges[-1] if prefix == paths[start] else edges[level + 1]
                    self.put(rows[start], left, prefix[-1], LABEL, rows[end] - rows[start], right - left)
                start = end

    def name(self, blank: Blank, row: int, column: int) -> None:
        self.book.define_name(
            blank.key, f"='{SHEETS[self.form]}'!{xl_rowcol_to_cell(row, column, True, True)}"
        )


def _in_panel(form: Form, panel: int | None) -> list[Blank]:
    return [blank for key, blank in items_of(form).items() if _tables()[key]["panel"] == panel]


def _breakdown(page: Sheet, heading: Heading, columns: Sequence[Column]) -> None:
    """The notices are repeated, because this sheet may be printed or passed on alone."""
    blanks = list(items_of(heading.form).values())
    banner = "\n".join([*heading.notices, f"{heading.disaster}　{_as_of(heading)}", LEGEND])
    page.put(0, 0, banner, NOTICE if heading.notices else {}, columns=10)
    page.sheet.set_row(0, min(height_pt(banner, 2 * 24 + 8 * 13, 12), TALLEST_ROW_PT))
    labels = [blank.label.ja + (f"（{unit_of(blank)}）" if blank.unit else "") for blank in blanks]
    for index, label in enumerate(["団体名", "備考", *labels]):
        page.put(1, index, label, {**LABEL, "bold": True})
    page.sheet.set_column(0, 1, 24)
    for index, blank in enumerate(blanks, 2):
        page.sheet.set_column(index, index, 48 if blank.type == "text" else 13)
    for row, column in enumerate(columns, 2):
        page.put(row, 0, column.name, {})
        page.put(row, 1, column.note, {})
        for index, blank in enumerate(blanks, 2):
            page.put(row, index, *cell_of(column, blank))
    page.sheet.freeze_panes(2, 1)
    page.sheet.set_landscape()
    page.sheet.repeat_rows(1)
    page.sheet.repeat_columns(0)
