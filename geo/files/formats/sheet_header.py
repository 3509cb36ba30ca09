"""Detects a spreadsheet's header, which may lie under titles and span one row or two."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from geo.files.columns import Column, Header, ReadOptions, fold, guess

SAMPLE_ROWS = 100
MAX_TITLE_ROWS = 40

NUMERIC = re.compile(r"[-+]?\d[\d,.]*")
_UNIT = re.compile(r"[(\[].*[)\]]")
_BARE_UNITS = {"人", "名", "世帯", "度", "°", "deg", "m", "km", "m2", "kg", "%", "階", "秒", "分", "-"}


@dataclass(frozen=True)
class Heading:
    first: int
    height: int
    headers: list[Header]
    score: tuple[int, int]
    """How many required columns it matches, then how many in all."""


def find_heading(rows: Sequence[list[str]], columns: Sequence[Column], options: ReadOptions) -> Heading:
    """The earliest of the best-matching rows. `rows` has no blank ones."""

    def heading(first: int, height: int, headers: list[Header]) -> Heading:
        found = guess(headers, columns, options)
        required = sum(column.required and column.key in found for column in columns)
        return Heading(first, height, headers, (required, len(found)))

    def anchors(single: Heading) -> list[int]:
        """Columns that a row of data would fill."""
        found = guess(single.headers, columns, options)
        keys = [c.key for c in columns if c.key in found and (c.required or c.key == "name")]
        return [found[key][0] for key in keys or found]

    singles = [
        heading(index, 1, [Header(_tidy(cell)) for cell in row])
        for index, row in enumerate(rows[:MAX_TITLE_ROWS])
    ]
    choices = []
    for single, below in zip_longest(singles, singles[1:]):
        upper = rows[single.first]
        if below and _continues(upper, rows[below.first], anchors(single), below):
            joined = heading(single.first, 2, _join(upper, rows[below.first]))
            if joined.score > below.score and joined.score >= single.score:
                single = joined
        choices.append(single)
    # A title that happens to be a column's name must not beat a header as wide as the table.
    widest = max(map(filled, rows))
    best = max(choices, key=lambda choice: (choice.score, filled(rows[choice.first]) > 1 or widest < 3))
    if best.score == (0, 0):
        return next((c for c in choices if filled(rows[c.first]) * 2 > widest), best)
    return best


def filled(row: Sequence[str]) -> int:
    return len(row) - row.count("")


def _tidy(cell: str) -> str:
    return " ".join(cell.replace("\ufeff", "").split())


def _continues(upper: list[str], lower: list[str], anchors: list[int], below: Heading) -> bool:
    """Whether `lower` is the second row of a header rather than the first row of data."""
    if any(NUMERIC.fullmatch(fold(cell)) for cell in lower):
        return False
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    if filled(upper) == 1 and not any(b for _, b in pairs[: next(i for i, cell in enumerate(upper) if cell)]):
        return False
    if all(_UNIT.fullmatch(fold(b)) or fold(b) in _BARE_UNITS for b in lower if b):
        return not any(pairs[index][1] for index in anchors[:1])
    spans = any(b and (not a or (i and a == pairs[i - 1][0])) for i, (a, b) in enumerate(pairs))
    # Cells merged downwards leave the lower one blank, or repeat the upper one.
    merged_down = [not b or a == b for a, b in pairs]
    named = [merged_down[index] for index in anchors]
    return spans and (all(named) or (any(named) and below.score[1] > 0) or below.score[0] > 0)


def _join(upper: list[str], lower: list[str]) -> list[Header]:
    headers = []
    group = ""
    for a, b in zip_longest(map(_tidy, upper), map(_tidy, lower), fillvalue=""):
        first = a if a != group else ""
        group = a or (group if b else "")
        if not b or b == group or not group:
            headers.append(Header(b or group))
        elif _UNIT.fullmatch(fold(b)):
            headers.append(Header(group + b))
        elif fold(b) in _BARE_UNITS:
            headers.append(Header(f"{group}({b})"))
        else:
            headers.append(Header(f"{group}_{b}", lower=b, upper=first))
    return headers


def past_symbols(headers: list[Header], index: int, rows: Sequence[list[str]]) -> list[Header] | None:
    """The headers with one moved right, if it was merged over a column of marks and the names beside them."""
    if index + 1 >= len(headers) or headers[index + 1].text:
        return None
    pairs = [row[index : index + 2] for row in rows if len(row) > index + 1 and filled(row) > 1]
    marked = sum(len(mark) <= 1 and not mark.isalnum() and len(name) > 1 for mark, name in pairs)
    if marked <= 0.8 * len(pairs):
        return None
    return [*headers[:index], headers[index + 1], headers[index], *headers[index + 2 :]]
