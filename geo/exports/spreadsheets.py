"""Writes CSV and xlsx tables that Japanese Excel opens properly, with users' text kept as text."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import xlsxwriter

from geo.text import say

Rows = Iterable[Sequence[Any]]
FORMULA_MARKS = tuple("=+-@\t\r＝＋－＠")


class Share(float):
    """A number from 0 to 1, which a workbook shows as a percentage."""


def _plain(value: Any) -> Any:
    if isinstance(value, bool):
        return say("true", "はい") if value else say("false", "いいえ")
    if isinstance(value, list):
        return "; ".join(str(item) for item in value)
    return value if value is None or isinstance(value, int | float) else str(value)


def _inert(value: Any) -> Any:
    """A CSV cell cannot be marked as text, except by the apostrophe that Excel itself uses."""
    return "'" + value if isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_MARKS) else value


def to_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_inert(_plain(value)) for value in row] for row in rows)
    # Without the byte-order mark, Excel reads UTF-8 as Shift_JIS.
    return text.getvalue().encode("utf-8-sig")


def to_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """The first row of each sheet is its header."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        percent = book.add_format({"num_format": "0.0%"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            widths = dict[int, int]()
            for number, row in enumerate(rows):
                for column, value in enumerate(map(_plain, row)):
                    if value is not None:
                        write = sheet.write_string if isinstance(value, str) else sheet.write_number
                        style = percent if isinstance(value, Share) else None
                        write(number, column, value, style if number else bold)
                    if number < 200:
                        widths[column] = max(widths.get(column, 8), _width(str(value)))
            for column, width in widths.items():
                sheet.set_column(column, column, min(width + 2, 60))
            sheet.freeze_panes(1, 0)
    return output.getvalue()


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
