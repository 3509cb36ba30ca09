"""Local government codes (JIS X 0401 and 0402), and the names that go with them."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from django.conf import settings

from geo.errors import BadValue
from geo.text import say

# The sample city lies in this prefecture, which no real place has.
FICTIONAL_PREFECTURE = "99"


class Government(NamedTuple):
    code: str
    name: str
    county: str = ""
    parent: str = ""


@cache
def governments() -> dict[str, Government]:
    """Every current prefecture, municipality and ward."""
    with (settings.BUNDLED_DATA / "jurisdictions.csv").open(encoding="utf-8") as file:
        return {row["code"]: Government(**row) for row in csv.DictReader(file)}


def is_fictional(code: str) -> bool:
    return code.startswith(FICTIONAL_PREFECTURE)


def check_digit(code: str) -> str:
    total = sum(int(digit) * weight for digit, weight in zip(code, (6, 5, 4, 3, 2), strict=True))
    return str((11 - total % 11) % 10)


def normalise(text: str) -> str:
    """The 2- or 5-digit form of a code given with 2, 5 or 6 digits."""
    code = unicodedata.normalize("NFKC", text).strip()
    if not re.fullmatch(r"[0-9]{2}|[0-9]{5,6}", code):
        raise BadValue(
            say(
                f"{text!r} is not a jurisdiction code of 2, 5 or 6 digits.",
                f"「{text}」は2桁・5桁・6桁の団体コードではありません。",
            )
        )
    if len(code) == 6 and code[5] != check_digit(code[:5]):
        raise BadValue(
            say(
                f"The check digit of {code} is wrong.", f"団体コード {code} の6桁目（検査数字）が合いません。"
            )
        )
    return code[:2] if code[2:5] == "000" else code[:5]


def from_cell(text: str) -> str:
    """A code from a spreadsheet, which drops the leading zero of the northern prefectures."""
    padded = "0" + text
    if re.fullmatch(r"[0-9]{4}", text):
        return normalise(padded)
    lost_zero = re.fullmatch(r"[0-9]{5}", text) and padded[:5] in governments() and text not in governments()
    return normalise(padded if lost_zero and padded[5] == check_digit(padded[:5]) else text)


def parent_of(code: str) -> str:
    """A ward's designated city, else a municipality's prefecture. Retired wards are covered too."""
    if known := governments().get(code):
        return known.parent
    if len(code) == 2:
        return ""
    cities = {g.parent for g in governments().values() if len(g.parent) == 5 and g.parent[:3] == code[:3]}
    return max((city for city in cities if city < code), default=code[:2])


@cache
def _children() -> dict[str, list[Government]]:
    children: dict[str, list[Government]] = {}
    for government in governments().values():
        children.setdefault(government.parent, []).append(government)
    return children


def smallest_within(codes: Iterable[str]) -> list[Government]:
    """The wards and wardless municipalities that make up these governments, loaded or not."""
    found: dict[str, Government] = {}
    for code in codes:
        if below := _children().get(code):
            found |= {each.code: each for each in smallest_within(child.code for child in below)}
        elif code in governments():
            found[code] = governments()[code]
    return sorted(found.values())
