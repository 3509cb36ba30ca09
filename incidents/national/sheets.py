"""What the national forms' workbooks share: their looks, and cells that hold text as text."""

import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import xlsxwriter
from django.utils import timezone

LINE_PT = 14
ROW_PT = 20
TALLEST_ROW_PT = 409
A4 = 9

CELL = {"font_name": "ＭＳ ゴシック", "font_size": 10, "border": 1, "valign": "vcenter", "text_wrap": True}
LABEL = {"align": "center"}
TITLE = {"border": 0, "bold": True, "font_size": 14}
NOTICE = {"border": 2, "bold": True, "font_size": 12, "font_color": "#9C0006", "bg_color": "#FFE5E5"}
SHADED = {"bg_color": "#FFF2CC"}


def printed_time(at: datetime) -> str:
    local = timezone.localtime(at, timezone.get_default_timezone())
    return f"{local.year}年{local.month}月{local.day}日 {local.hour}時{local.minute:02}分"


def height_pt(text: str, width: float, font_size: int = 10) -> float:
    """Excel does not fit a row to merged cells. Every letter is taken for a full-width one, to be safe."""
    scale = font_size / 10
    lines = sum(max(1, math.ceil(2 * scale * len(line) / width)) for line in text.split("\n"))
    return lines * LINE_PT * scale + ROW_PT - LINE_PT


class Sheet:
    def __init__(self, book: xlsxwriter.Workbook, name: str) -> None:
        self.book = book
        self.sheet = book.add_worksheet(name)
        self.sheet.set_paper(A4)
        self.sheet.set_margins(0.4, 0.4, 0.5, 0.5)

    def put(
        self,
        row: int,
        first: int,
        value: str | float,
        style: Mapping[str, Any],
        rows: int = 1,
        columns: int = 1,
    ) -> None:
        look = self.book.add_format({**CELL, **style})
        if rows * columns > 1:
            self.sheet.merge_range(row, first, row + rows - 1, first + columns - 1, "", look)
        if isinstance(value, str):
            # XlsxWriter takes a string of the shape <r>…</r> for markup of its own, and does not escape it.
            self.sheet.write_string(row, first, value + " " if value.endswith("</r>") else value, look)
        else:
            self.sheet.write_number(row, first, value, look)
