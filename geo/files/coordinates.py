"""Parses coordinates typed into cells: decimal degrees, degrees-minutes-seconds or metres."""

import math
import re

from geo.files.values import plain

_PART = r"(\d+(?:\.\d+)?)"
_HEMISPHERE = re.compile(r"^(?:北緯|東経|緯度|経度|[ne]):? ?| ?[ne]$")
_SEXAGESIMAL = re.compile(
    rf"{_PART}(?: ?[°度:d-] ?| |$)(?:{_PART}(?: ?['分:m-] ?| |$)(?:{_PART} ?[\"秒s]?)?)?", re.ASCII
)
_DOTTED = re.compile(r"(\d{2,3})\.(\d\d?)\.(\d\d?(?:\.\d+)?)", re.ASCII)
_SECONDS_THEN_FRACTION = re.compile(r"[\"秒]\.?(\d+)$")
_GROUPED = re.compile(r"[+-]?\d{1,3}(?:,\d{3})+(?:\.\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+", re.ASCII)
_MARKS = str.maketrans(
    {"º": "°", "˚": "°", "゜": "°", "′": "'", "’": "'", "´": "'", "″": '"', "”": '"', "“": '"'}
)
_SEPARATORS = (
    r"[;/、]",
    r", ",
    r",",
    r"(?<=[\d\"'秒分度°]) ?(?=東経|北緯|経度|緯度)",
    r"(?<=[ne]) ",
    r" (?=[ne])",
    " ",
)


def _tidy(text: str) -> str:
    return plain(text.translate(_MARKS)).replace("''", '"')


def coordinate(text: str, *, metres: bool = False) -> float | None:
    """Decimal degrees, degrees-minutes-seconds or metres; None if it is none of them."""
    try:
        value = float(text)
    except ValueError:
        return _written_out(_HEMISPHERE.sub("", _tidy(text).lstrip("'")), metres)
    return value if math.isfinite(value) else None


def _written_out(text: str, metres: bool) -> float | None:
    if len(text) > 40:
        return None
    if _GROUPED.fullmatch(text) and (metres or not _DECIMAL_COMMA.fullmatch(text)):
        return float(text.replace(",", ""))
    if re.fullmatch(r"[+-]?\d+(?:[.,]\d+)?", text):
        return float(text.replace(",", "."))
    # GSI writes a fraction of a second after its mark: 35°39′29″.1572.
    text = _SECONDS_THEN_FRACTION.sub(r".\1", text)
    found = _DOTTED.fullmatch(text) or _SEXAGESIMAL.fullmatch(text)
    if not found:
        return None
    parts = [part for part in found.groups() if part]
    if any("." in part for part in parts[:-1]) or any(float(part) >= 60 for part in parts[1:]):
        return None
    return sum(float(part) / 60**place for place, part in enumerate(parts))


def pair(text: str) -> tuple[float, float] | None:
    """Two coordinates in one cell, in the order written."""
    text = _tidy(text).strip("()[] ")
    for separator in _SEPARATORS:
        parts = re.split(separator, text)
        if len(parts) == 2:
            first, second = (coordinate(part.strip()) for part in parts)
            if first is not None and second is not None:
                return first, second
    return None


def unpack_dms(value: float) -> float | None:
    """1351130.5 is 135°11′30.5″."""
    degrees, rest = divmod(value, 10_000)
    minutes, seconds = divmod(rest, 100)
    return degrees + minutes / 60 + seconds / 3600 if minutes < 60 and seconds < 60 else None
