"""The flash forms of one event, such as 第2号様式 for an accident in a special area. Their rows are data."""

import io
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import xlsxwriter

from incidents import form_fields
from incidents.national.damage_form import UNKNOWN
from incidents.national.sheets import LABEL, NOTICE, TALLEST_ROW_PT, TITLE, Sheet, height_pt

WIDTHS = (30, 62)
# The name that stands for every fact that has no row of its own.
REST = "other_facts"
# A row's height is limited, so a longer text goes on in the next.
LETTERS_A_ROW = 700


@cache
def _data() -> dict[str, Any]:
    return form_fields.read("event_forms")


def names() -> list[str]:
    return list(_data()["forms"])


def to_xlsx(
    name: str, known: Mapping[str, str], facts: Mapping[str, tuple[str, str]], notices: Sequence[str]
) -> bytes:
    """`facts` are the entry's own, each with its label and its value in words."""
    form = _data()["forms"][name]
    rows = [*_data()["heading"], *form["rows"]]
    placed = {key for row in rows for key in row[1:]}
    rest = "\n".join(f"{label}: {value}" for key, (label, value) in facts.items() if key not in placed)
    words = {**known, **{key: value for key, (_, value) in facts.items()}, REST: rest}
    lines: list[tuple[str, str | None, Mapping[str, Any]]] = [
        (form["title"], None, TITLE),
        *((notice, None, NOTICE) for notice in notices),
    ]
    for label, *keys in rows:
        said = "\n".join(filter(None, map(words.get, keys))) or (UNKNOWN if keys and REST not in keys else "")
        lines += [(label if not index else "", part, LABEL) for index, part in enumerate(_parts(said))]
    lines += [(f"※ {note}", None, {"border": 0}) for note in _data()["footnotes"]]

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        page = Sheet(book, name)
        for index, width in enumerate(WIDTHS):
            page.sheet.set_column(index, index, width)
        for row, (first, second, style) in enumerate(lines):
            page.put(row, 0, first, style, columns=2 if second is None else 1)
            tall_pt = height_pt(
                first, sum(WIDTHS) if second is None else WIDTHS[0], style.get("font_size", 10)
            )
            if second is not None:
                page.put(row, 1, second, {})
                tall_pt = max(tall_pt, height_pt(second, WIDTHS[1]))
            page.sheet.set_row(row, min(tall_pt, TALLEST_ROW_PT))
        page.sheet.fit_to_pages(1, 0)
        page.sheet.hide_gridlines(2)
    return output.getvalue()


def _parts(text: str) -> list[str]:
    """Each fits one row."""
    pieces = [
        line[at : at + LETTERS_A_ROW]
        for line in text.split("\n")
        for at in range(0, len(line) or 1, LETTERS_A_ROW)
    ]
    parts = pieces[:1]
    for piece in pieces[1:]:
        joined = f"{parts[-1]}\n{piece}"
        if height_pt(joined, WIDTHS[1]) <= TALLEST_ROW_PT:
            parts[-1] = joined
        else:
            parts.append(piece)
    return parts
