"""Resolves a code or a name to a municipality or prefecture."""

import difflib
from functools import cache

from geo import codes
from geo.boundaries.spelling import town_key
from geo.codes import Government
from geo.errors import BadValue
from geo.text import say


def full_name(government: Government) -> str:
    parent = codes.governments().get(government.parent)
    return (full_name(parent) if parent else "") + government.name


@cache
def _by_name() -> dict[str, list[Government]]:
    found: dict[str, list[Government]] = {}
    for each in codes.governments().values():
        parent = codes.governments().get(each.parent)
        above = (
            ["", each.county, parent.name, full_name(parent), parent.name + each.county] if parent else [""]
        )
        for name in {town_key(start + each.name) for start in above}:
            found.setdefault(name, []).append(each)
    return found


def find(text: str) -> Government:
    """A name may leave out its prefecture, and its 市 or 町, so long as only one government then fits."""
    text = "".join(text.split())
    if text[:1].isdigit():
        if government := codes.governments().get(codes.normalise(text)):
            return government
        raise BadValue(
            say(f"No government has the code {text} today.", f"コード {text} の団体は、現在ありません。")
        )
    key = town_key(text)
    found = _by_name().get(key) or [
        each for end in "都府県市区町村" for each in _by_name().get(key + end, [])
    ]
    if len(found) == 1:
        return found[0]
    if found:
        raise BadValue(
            say(
                f"{text} may be any of these. Give its code: ",
                f"「{text}」は複数あります。コードで指定してください: ",
            )
            + _listed(found)
        )
    like = [each for name in difflib.get_close_matches(key, _by_name(), 3) for each in _by_name()[name]]
    raise BadValue(
        say(
            f"No government is called {text}. Write its name in Japanese, or its code.",
            f"「{text}」という団体はありません。",
        )
        + (say(" Did you mean: ", "候補: ") + _listed(like) if like else "")
    )


def _listed(governments: list[Government]) -> str:
    return ", ".join(f"{full_name(each)} ({each.code})" for each in dict.fromkeys(governments))


def of(code: str) -> str:
    """A municipality that has gone since the census is known by its code alone."""
    known = codes.governments().get(code)
    return known.name if known else code
