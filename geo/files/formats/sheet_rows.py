"""Separates a spreadsheet's data rows from its titles, headings, notes and totals."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from statistics import median_low, mode

from geo.files import limits
from geo.files.columns import POSITION_COLUMNS, Column, ReadOptions, distinct, fold, guess
from geo.files.formats.sheet_header import NUMERIC, SAMPLE_ROWS, filled, find_heading, past_symbols
from geo.files.layer import Layer, Record, Struck
from geo.files.messages import Warnings, bad_file, brief
from geo.text import Text, say

TITLE = Text("above the header", "見出しより上")
REPEAT = Text("the header again", "見出しの繰り返し")
NOTE = Text("a heading or note", "小見出しまたは注記")
STRUCK = Text("struck through", "取り消し線")
TOTAL = Text("a total or footer", "合計または欄外")

_METADATA = re.compile(r"#[A-Za-z_ ]+(?:<--.*)?")
_TOTAL = re.compile(
    r"[(【<]?(?:計|(?:\w*[合小総累]|\w+[市区町村])計|内訳|総数|以上|(?:grand|sub)?totals?|sum)[)】>]?"
    r"(?::?\(?[\d,]+\w{0,3}\)?|:)?"
)
_NOTE = re.compile(r"^(?:[※*#【■□◆◇●▼<《〈(\[]|注[\d):意記]|(?:出典|資料|備考|source|notes?):)|。$|現在\)?$")
_SECTION = re.compile(r"(?:区|地域|方面|エリア)$")


@dataclass
class Body:
    """What the rows of one sheet usually look like."""

    header_rows: list[list[str]]
    width: int
    usual_length: int
    usual_filled: int
    last_used: int
    position: list[int]
    identity: list[int]
    """The columns that say what or where a row is."""
    names: list[int]
    in_footer: bool = False
    sections: dict[int, str] = field(default_factory=dict)

    def reason_to_skip(self, cells: list[str], length: int) -> Text | None:
        for index in self.position:
            if cells[index][:1].isdigit():
                self.in_footer = False
                return None
        texts = [cell for cell in cells if cell]
        if texts in self.header_rows:
            return REPEAT
        if len(texts) > 1 and _METADATA.fullmatch(cells[0]):
            return NOTE
        label = next((fold(text) for text in texts if not NUMERIC.fullmatch(text)), "")
        identities = [fold(cells[index]) for index in self.identity if cells[index]]
        if _TOTAL.fullmatch(label) and all(text == label or text[:1].isdigit() for text in identities):
            self.in_footer = True
            return TOTAL
        if self.in_footer and not identities:
            return TOTAL
        if len(texts) == 1 and self.usual_filled > 1:
            stands_out = self.usual_filled > 2 and (length == 1 or _SECTION.search(label))
            if not identities or stands_out or _NOTE.search(label):
                return NOTE
        self.in_footer = False
        return None

    def raggedness(self, cells: list[str], length: int) -> str | None:
        too_long = length > self.width and (length > self.usual_length or any(cells[self.width :]))
        too_short = length <= self.last_used and self.usual_length >= self.width
        if not (too_long or too_short):
            return None
        return say(
            f"The row has {length} cells where the header has {self.width}; "
            "look for a stray or missing comma.",
            f"見出しは {self.width} 列ですが、この行は {length} 列です。カンマの過不足を確認してください。",
        )


def read_grid(
    name: str, rows: Iterable[list[str]], columns: Sequence[Column], options: ReadOptions, warnings: Warnings
) -> Layer:
    numbered = ((number, cells) for number, cells in enumerate(rows, 1) if any(cells))
    start = list(islice(numbered, SAMPLE_ROWS))
    if not start:
        raise bad_file(
            name, "it has no rows. Check the file.", "行がありません。ファイルを確認してください。"
        )
    sample = [cells for _, cells in start]
    limits.check_columns(name, max(map(len, sample)))
    heading = find_heading(sample, columns, options)
    titles = tuple(" ".join(filter(None, cells)) for cells in sample[: heading.first])
    for number, cells in start[: heading.first]:
        _report(warnings, number, cells, TITLE)

    end = heading.first + heading.height
    headers = heading.headers
    data = sample[end:] or sample[-1:]
    naming = {column.key for column in columns if column.required} | {"name", "address"}
    for key, (index, *_) in guess(headers, columns, options).items():
        if key in naming and (moved := past_symbols(headers, index, data)):
            warnings.add(
                f"{headers[index].text} stands over a column of marks, so the column to its right is read.",
                f"{headers[index].text} の列は記号だけなので、その右の列を読み込みます。",
            )
            headers = moved

    headers = distinct(headers)
    used = {key: indexes[0] for key, indexes in guess(headers, columns, options).items()}
    position = [used[column.key] for column in POSITION_COLUMNS if column.key in used]
    body = Body(
        header_rows=[[cell for cell in cells if cell] for cells in sample[heading.first : end]],
        width=len(headers),
        usual_length=mode([len(cells) for cells in data if len(cells) > 1] or [1]),
        usual_filled=median_low([filled(cells) for cells in data if not _NOTE.search(fold(cells[0]))] or [1]),
        last_used=max(used.values(), default=0),
        position=position,
        names=[index for key, index in used.items() if key in naming - {"address"}],
        identity=[index for key, index in used.items() if key in naming] + position or list(used.values()),
    )
    records = _records(chain(start[end:], numbered), body, warnings)
    return Layer(name, headers, records, titles=titles, sections=body.sections)


def _records(rows: Iterable[tuple[int, list[str]]], body: Body, warnings: Warnings) -> Iterator[Record]:
    for number, cells in rows:
        length = len(cells)
        cells += [""] * (body.width - length)
        if reason := body.reason_to_skip(cells, length):
            _report(warnings, number, cells, reason)
            if reason is NOTE:
                body.sections[number] = " ".join(filter(None, cells))
        elif Struck in map(type, cells):
            yield from _without_struck(number, cells, body, warnings)
        else:
            yield Record(
                number, cells, None, None if length == body.width else body.raggedness(cells, length)
            )


def _without_struck(number: int, cells: list[str], body: Body, warnings: Warnings) -> Iterator[Record]:
    """A row whose name is struck through is no longer in the list."""
    if any(isinstance(cells[index], Struck) for index in body.names):
        _report(warnings, number, cells, STRUCK)
        return
    shown = brief(" ".join(cell for cell in cells if isinstance(cell, Struck)))
    warnings.add(
        f"Row {number}: text that is struck through is not read: {shown}",
        f"{number} 行目: 取り消し線のある内容は読みません: {shown}",
    )
    yield Record(number, ["" if isinstance(cell, Struck) else cell for cell in cells])


def _report(warnings: Warnings, number: int, cells: list[str], reason: Text) -> None:
    shown = brief(" ".join(cells))
    warnings.add(
        f"Row {number} is skipped ({reason.en}): {shown}",
        f"{number} 行目を読み飛ばしました（{reason.ja}）: {shown}",
    )
