"""The annual report, 第3号様式 災害年報, as a workbook: a column for each disaster, and their total."""

import io
from collections.abc import Sequence

import xlsxwriter

from incidents.national import damage_form
from incidents.national.damage_form import LEGEND, Column, cell_of, unit_of
from incidents.national.sheets import LABEL, NOTICE, TALLEST_ROW_PT, TITLE, Sheet, height_pt

SHEET = "第3号様式"
HEADING_WIDTHS = (34, 6)
FIGURE_WIDTH = 18
FOOTNOTES = (
    "確定報告の合計。日付は、災害を登録した日。",
    "公共施設の被害額は、査定済額と未査定額を分けていない。",
    LEGEND,
)


def to_xlsx(title: str, notices: Sequence[str], columns: Sequence[Column]) -> bytes:
    """The last column is the total. A column's note is its date."""
    output = io.BytesIO()
    first = len(HEADING_WIDTHS)
    widths = [*HEADING_WIDTHS, *[FIGURE_WIDTH] * len(columns)]
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        page = Sheet(book, SHEET)

        def across(row: int, text: str, style: dict) -> None:
            page.put(row, 0, text, style, columns=len(widths))
            page.sheet.set_row(
                row, min(height_pt(text, sum(widths), style.get("font_size", 10)), TALLEST_ROW_PT)
            )

        for index, width in enumerate(widths):
            page.sheet.set_column(index, index, width)
        across(0, title, TITLE)
        across(1, "\n".join(notices), NOTICE if notices else {"border": 0})
        page.put(2, 0, "災害名", LABEL, columns=first)
        page.put(3, 0, "発生年月日", LABEL, columns=first)
        for index, column in enumerate(columns, first):
            page.put(2, index, column.name, {**LABEL, "bold": True})
            page.put(3, index, column.note, LABEL)
        blanks = damage_form.items_of("final").values()
        for row, blank in enumerate(blanks, 4):
            page.put(row, 0, blank.label.ja, {})
            page.put(row, 1, unit_of(blank), LABEL)
            for index, column in enumerate(columns, first):
                is_textual_total = blank.type == "text" and column is columns[-1]
                page.put(row, index, *(("", {}) if is_textual_total else cell_of(column, blank)))
        for row, note in enumerate(FOOTNOTES, 4 + len(blanks)):
            across(row, f"※ {note}", {"border": 0})
        page.sheet.freeze_panes(4, first)
        page.sheet.fit_to_pages(1, 0)
        page.sheet.repeat_rows(2, 3)
    return output.getvalue()
