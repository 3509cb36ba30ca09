"""Tells which municipality a row is of, by its code, its municipality's name or its address."""

import re
from contextlib import suppress
from functools import cache

from geo import codes
from geo.errors import BadValue
from geo.files import Row
from geo.files.columns import fold

_POSTCODE = re.compile(r"^〒?\d{3}-?\d{4}")
_SMALL_KE = str.maketrans("ヶヵ", "ケケ")


@cache
def _spellings(prefecture: str) -> tuple[re.Pattern[str], dict[str, str]]:
    """How an address in a prefecture may begin, and the code of each beginning."""
    governments = codes.governments()
    found: dict[str, str] = {}
    for each in governments.values():
        if each.parent == prefecture:
            found |= dict.fromkeys([each.name, each.county + each.name], each.code)
        elif each.parent[:2] == prefecture:
            found[governments[each.parent].name + each.name] = each.code
    found = {name.translate(_SMALL_KE): code for name, code in found.items()}
    longest_first = "|".join(sorted(found, key=len, reverse=True)) or "(?!)"
    own = governments[prefecture].name if prefecture in governments else ""
    return re.compile(f"(?:{own})?({longest_first})"), found


def _named(text: str, prefecture: str) -> str | None:
    pattern, found = _spellings(prefecture)
    named = pattern.match(_POSTCODE.sub("", fold(text)).translate(_SMALL_KE))
    return found[named[1]] if named else None


def of_row(row: Row, prefecture: str | None) -> str | None:
    """A municipality or a ward. A name is looked for in `prefecture`."""
    with suppress(BadValue):
        code = codes.from_cell(row.values.get("municipality", ""))
        if len(code) == 5:
            return code
    texts = (row.values.get(key, "") for key in ("municipality_name", "address"))
    return next(filter(None, (_named(text, prefecture) for text in texts)), None) if prefecture else None
