"""Exports the towns below a level as an xlsx workbook, laid out as a plan's appendix.

`import zone` can read the workbook back.
"""

import io
import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import xlsxwriter
from django.utils import timezone

from geo.models import Jurisdiction
from geo.provenance import FICTIONAL, notice
from geo.text import say
from tsunami.towns_below import TownRow, TownsBelow, towns_below
from tsunami.water import Level, Water
from tsunami.zones import district_lists

# Column widths are in half-width letters.
WIDTHS = (16, 76)
LINE_PT = 15
# Excel's rows are at most 409 points high, so a long list takes several.
MOST_LETTERS = 600


def appendix(place: Jurisdiction, water: Water) -> bytes:
    answer = towns_below(place, water)
    output = io.BytesIO()
    first = "区" if place.kind == "ward" or place.children.filter(kind="ward").exists() else "市区町村"
    with xlsxwriter.Workbook(output) as book:
        # The importer takes the first sheet that has its columns, and no other sheet has them.
        _sheet(
            book,
            say("Appendix", "別表"),
            _titles(place, water, answer),
            [(first, "町丁等"), *_rows(place, answer["results"])],
        )
        title = say(
            "Possibly below, within the terrain's error: not in the appendix",
            "標高の誤差を考えると、水位より低い可能性のある町丁・字（別表には含みません）",
        )
        header = say("Where", "所在"), say("Possibly below", "低い可能性")
        _sheet(book, header[1], [title], [header, *_rows(place, answer["possibly_below"])])
        title = say(
            "Could not be judged, and may flood: not in the appendix",
            "判定できず、浸水のおそれがある町丁・字（別表には含みません）",
        )
        header = say("Where", "所在"), say("Unknown", "判定不能")
        _sheet(book, header[1], [title], [header, *_unknown(place, answer)])
        header = say("No.", "番号"), say("Notes", "注記")
        _sheet(book, header[1], [], [header, *((str(n), line) for n, line in enumerate(notice(answer), 1))])
    return output.getvalue()


def _titles(place: Jurisdiction, water: Water, answer: TownsBelow) -> list[str]:
    if not isinstance(water, Level):
        title = say(
            f"{place}: towns that {water.name} reaches", f"別表 {place} 「{water.name}」で浸水する町丁・字"
        )
    elif water.basis == "connected":
        title = say(
            f"{place}: towns below {water.name}, joined to the sea",
            f"別表 {place} {water.name} より低く海とつながる土地のある町丁・字",
        )
    else:
        title = say(
            f"{place}: towns below {water.name}", f"別表 {place} {water.name} より低い土地のある町丁・字"
        )
    below = answer["summary"]["towns_below"]
    count = say("unknown", "不明") if below is None else below
    possibly = len(answer["possibly_below"])
    unknown = len(answer["unknown"])
    counts = say(
        f"Towns: {count}. On other sheets: {possibly} possibly below, {unknown} unknown. A town that is not listed may still flood.",
        f"該当件数 {count}。別シートに「低い可能性」{possibly} 件、「判定不能」{unknown} 件。表になくても浸水のおそれがあります。",
    )
    notices = [str(FICTIONAL)] if answer["fictional"] else []
    return [title, *notices, f"{counts} ({timezone.localdate().isoformat()})"]


def _rows(place: Jurisdiction, towns: Sequence[TownRow]) -> Iterator[tuple[str, str]]:
    for heading, items in district_lists.written(place, [town["code"] for town in towns]):
        line: list[str] = []
        for item in items:
            if sum(map(len, line)) + len(line) > MOST_LETTERS:
                yield heading, "、".join(line)
                line = []
            line.append(item)
        yield heading, "、".join(line)


def _unknown(place: Jurisdiction, answer: TownsBelow) -> Iterator[tuple[str, str]]:
    for note, group in groupby(
        sorted(answer["unknown"], key=lambda town: town["reason"]), lambda town: town["note"]
    ):
        towns = list(group)
        yield say("Why", "理由"), note
        yield from (
            (town["name"], say("All of it", "全域")) for town in towns if town["reason"] == "no_towns"
        )
        yield from _rows(place, towns)


def _sheet(book: Any, name: str, titles: list[str], rows: list[tuple[str, str]]) -> None:
    """Ruled, and one page of A4 wide. The first of the rows is the header."""
    sheet = book.add_worksheet(name)
    cell = {"border": 1, "text_wrap": True, "valign": "top"}
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(len(titles))
    for column, width in enumerate(WIDTHS):
        sheet.set_column(column, column, width)
    for number, title in enumerate(titles):
        style = book.add_format({"bold": not number, "text_wrap": True, "valign": "top"})
        sheet.merge_range(number, 0, number, 1, "", style)
        sheet.write_string(number, 0, title, style)
        sheet.set_row(number, _height(title, sum(WIDTHS)))
    head = book.add_format(cell | {"bold": True, "align": "center", "bg_color": "#EEEEEE"})
    body = book.add_format(cell)
    for number, row in enumerate(rows, len(titles)):
        for column, text in enumerate(row):
            sheet.write_string(number, column, text, body if number > len(titles) else head)
        sheet.set_row(number, max(map(_height, row, WIDTHS)))


def _height(text: str, width: int) -> float:
    return LINE_PT * math.ceil(2.1 * len(text) / width) + 4
