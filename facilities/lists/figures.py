"""Reads a refuge's capacity, floors and height from the cells that lists write them in."""

import re
from typing import Literal, NamedTuple

from geo.errors import BadValue
from geo.files import values
from geo.files.vocabulary import words

Basis = Literal["ground", "sea"]
_PART = re.compile(r"([^\d]*?)(\d[\d,]*)(?![\d,.]|\s?(?:階|f|m|平|世帯|棟|室))\s?([人名])?")
_FLOORS = re.compile(r"地上\s?(\d+)\s?[階f]|(?<![下\d~-])(\d+)\s?(?:階建|f$|階$|階\s?[(・、/]|階地下)")
_HEIGHT = re.compile(r"(?<![\d.])(\d+(?:\.\d+)?)\s?(?:m|メートル)")
HIGHEST_FLOORS = 100


class Capacity(NamedTuple):
    people: int | None
    # The cell says more than this figure.
    partial: bool = False


def capacity(text: str) -> Capacity:
    """Of 屋内300人／屋外1200人, the total if it is given, else the least: there is room for at least so many."""
    if values.plain(text) in ("-1", "-1.0"):  # 国土数値情報's "unknown".
        return Capacity(None)
    try:
        return Capacity(_people(text) or None)
    except BadValue:
        plain = values.plain(text)
        parts = [(label, int(digits.replace(",", ""))) for label, digits, _ in _PART.findall(plain)]
        figures = [figure for _, figure in parts if 0 < figure <= values.MAX_COUNT]
        if (
            not figures
            or not re.search(r"\d\s?[人名]|屋[内外]", plain)
            or re.search(r"\d[人名]?\s?[~〜-]", plain)
        ):
            raise
    totals = [figure for label, figure in parts if label.strip(" :").endswith("計") and figure in figures]
    return Capacity(totals[0] if totals else min(figures), partial=True)


def _people(text: str) -> int | None:
    """A capacity worked out from an area may have a fraction. 1.200 may as well be 1,200 mistyped."""
    if re.fullmatch(r"\d{1,2}\.\d{3}", text):
        raise BadValue(text)
    whole = re.fullmatch(r"(\d+)\.\d+", text)
    return values.people(whole[1] if whole else text)


def floors(text: str) -> int | None:
    """Above the ground: 5 of RC造 地上5階地下1階."""
    try:
        count = values.count(text)
    except BadValue:
        plain = values.plain(text)
        found = [int(above or other) for above, other in _FLOORS.findall(plain)]
        if not found and "平屋" not in plain:
            raise
        count = min(found, default=1)
    if count and count > HIGHEST_FLOORS:
        raise BadValue(text)
    return count or None


def basis_of(text: str) -> Basis | None:
    plain = values.plain(text)
    above_sea, above_ground = (words(name).search(plain) for name in ("above_sea", "above_ground"))
    return "sea" if above_sea else "ground" if above_ground else None


def heights(text: str, default: Basis) -> dict[Basis, float]:
    """A cell's own words outrank its header. Of several on one basis, the lowest."""
    plain = values.plain(text)
    found: dict[Basis, float] = {}
    start = 0
    for figure in _HEIGHT.finditer(plain):
        after = re.match(r"\s?\([^\d()]*\)", plain[figure.end() :])
        label = plain[start : figure.start()] + (after[0] if after else "")
        basis = basis_of(label) or default
        found[basis] = min(float(figure[1]), found.get(basis, float("inf")))
        start = figure.end() + (after.end() if after else 0)
    if not found and (number := values.number(text)) is not None:
        found[basis_of(text) or default] = number
    if re.search(r"-\s?\d", plain) or any(height < 0 for height in found.values()):
        raise BadValue(text)
    return {basis: height for basis, height in found.items() if height}
