"""Parses numbers, counts and yes/no marks as officers type them into cells.

A blank, a dash or 不明 is None, never zero or no.
"""

import math
import re
import unicodedata
from typing import Literal

from geo.errors import BadValue
from geo.files.messages import brief
from geo.files.vocabulary import vocabulary
from geo.text import say

Flag = Literal["yes", "conditional", "no"]

MAX_COUNT = 2**31 - 1
DASHES = "-‐‑‒–—―−ー─━"
UNKNOWN = {"", "不明", "不詳", "未定", "未確認", "調査中", "確認中", "?", "/", "…", "..."}
UNKNOWN |= {"n/a", "#n/a", "na", "null", "unknown"}

_NUMBER = re.compile(
    r"(?:約|およそ|概ね|おおむね|最大|標高|海抜|地上|t\.?p\.?)? ?"
    r"(?P<digits>[+-]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?) ?"
    r"(?P<scale>[千万])?"
    r"(?:人分?|名分?|世帯|戸|棟|件|台|基|床|[か箇ヶ]所|階(?:建て?)?|f|m2?|メートル|平米|平方メートル|w|分|秒)?"
    r" ?(?:程度|ほど|くらい|位|前後|を?目安(?:とする)?)?"
    r" ?(?:\([^()]*\)|※.*)?",
    re.ASCII,
)
_SCALES = {None: 1, "千": 1_000, "万": 10_000}
_FLAGS: dict[str, Flag] = {
    mark: meaning for meaning, marks in vocabulary()["marks"].items() for mark in marks.split()
}
_NOTED = re.compile(r"(.{1,20}?) ?(?:\(.*\)|[※*].*)")
_PLAIN = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("\ufe0e\ufe0f\u200b\ufeff"))


def plain(text: str) -> str:
    """Half-width, lower case, with one kind of dash and single spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).translate(_PLAIN).casefold().split())


def is_blank(text: str) -> bool:
    return plain(text).strip(DASHES) in UNKNOWN


def number(text: str) -> float | None:
    if is_blank(text):
        return None
    if found := _NUMBER.fullmatch(plain(text)):
        value = float(found["digits"].replace(",", ""))
        if found["scale"]:
            value = round(value * _SCALES[found["scale"]], 6)
        if math.isfinite(value):
            return value
    shown = brief(text)
    raise BadValue(say(f"“{shown}” is not one number.", f"「{shown}」は1つの数値として読めません。"))


# For `Column.unless`: a header that scales its numbers.
SCALED = r"[(\[【:](?:単位:?)?(?:[百千万]|km|cm|mm|[mk]w|[kg]?hz|ha)"


def people(text: str) -> int | None:
    """A count that is not of households, or of square metres."""
    if re.search("世帯|戸|棟|台|m2|平米|平方", re.sub(r"\(.*|※.*", "", plain(text))):
        raise BadValue(
            say(f"“{brief(text)}” is not a number of people.", f"「{brief(text)}」は人数ではありません。")
        )
    return count(text)


def count(text: str) -> int | None:
    value = number(text)
    if value is None:
        return None
    if not (value.is_integer() and 0 <= value <= MAX_COUNT):
        raise BadValue(
            say(
                f"“{brief(text)}” is not a count; give a whole number from 0 to {MAX_COUNT:,}.",
                f"「{brief(text)}」は数として使えません。0 から {MAX_COUNT:,} までの整数にしてください。",
            )
        )
    return int(value)


def is_mark(text: str) -> bool:
    """A mark with no note."""
    return plain(text) in _FLAGS


def flag(text: str) -> Flag | None:
    if is_blank(text):
        return None
    mark = plain(text)
    if mark in _FLAGS:
        return _FLAGS[mark]
    if (noted := _NOTED.fullmatch(mark)) and noted[1] in _FLAGS:
        # ○（3階以上） is a yes with a condition.
        return "no" if _FLAGS[noted[1]] == "no" else "conditional"
    raise BadValue(
        say(
            f"“{brief(text)}” is not a mark; use ○, △ or ×, or leave it blank.",
            f"「{brief(text)}」は可否として読めません。○、△、× のいずれかにするか、空欄にしてください。",
        )
    )
