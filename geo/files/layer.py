"""The common layer and record types that every format reader returns.

Columns are matched and positions settled afterwards.
"""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import orjson
import shapely

from geo.files.columns import Header
from geo.text import say

_DECOMPOSED = re.compile(".[\u0300-\u036f\u3099\u309a]+")


class Copied(str):
    """The text of a merged cell, in a row or a column that it only reaches into."""


class Struck(str):
    """Text that is struck through."""


class Record(NamedTuple):
    number: int
    cells: list[str]
    geometry: shapely.Geometry | None = None
    problem: str | None = None


@dataclass(frozen=True)
class Layer:
    name: str
    headers: list[Header]
    records: Iterator[Record]
    crs: str | None = None
    """As the file declares it, still unchecked."""
    titles: tuple[str, ...] = ()
    """What the table is called: the rows above its header, then its sheet or layer."""
    other_sheets: tuple[str, ...] = ()
    sections: dict[int, str] = field(default_factory=dict)
    """The headings between its rows, by row number. It fills as the records are read."""


def composed(text: str) -> str:
    """Joins the か and ゛ that macOS stores apart. Full NFC would also replace old-form kanji in names."""
    if unicodedata.is_normalized("NFC", text):
        return text
    return _DECOMPOSED.sub(lambda found: unicodedata.normalize("NFC", found[0]), text)


def cell_text(value: object) -> str:
    """A typed value as its author would have typed it."""
    if isinstance(value, str):
        return composed(value.strip())
    if value is None or isinstance(value, bytes):
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(value).removesuffix(".0")
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, list | dict):
        try:
            return orjson.dumps(value).decode()
        except orjson.JSONEncodeError:
            return "…"
    return str(value)


def unreadable_geometry() -> str:
    return say(
        "The geometry cannot be read; redraw it as a point, line or polygon.",
        "図形を読み取れません。点、線、ポリゴンのいずれかで作り直してください。",
    )


def from_wkb(number: int, cells: list[str], wkb: bytes | None) -> Record:
    if wkb is None:
        return Record(number, cells)
    try:
        geometry = shapely.from_wkb(wkb, on_invalid="fix")
    except (shapely.errors.ShapelyError, NotImplementedError):
        geometry = None
    if geometry is None or shapely.get_type_id(geometry) > shapely.GeometryType.GEOMETRYCOLLECTION:
        return Record(number, cells, problem=unreadable_geometry())
    return Record(number, cells, geometry)
