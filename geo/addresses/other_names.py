"""Matches a municipality that an address calls by a former name, or spells in another way."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from django.conf import settings

from geo import codes
from geo.boundaries.spelling import town_key

LONGEST_NAME = 16
_COUNTY = re.compile("[^0-9]{1,5}?郡")
_END = re.compile("[市区町村]")
# Put in or left out as the name is spoken: 一ノ関市, 茅崎市.
_PARTICLE = re.compile("(?<=.)[ケノ]")
_KATAKANA = {letter: letter + ord("ァ") - ord("ぁ") for letter in range(ord("ぁ"), ord("ゖ") + 1)}


class Name(NamedTuple):
    name: str
    above: str
    """Its county, or a ward's city."""
    code: str
    successor: str
    """The government that has its land today."""
    former: bool = False
    towns: frozenset[str] = frozenset()
    """Of a ward that was divided, the keys of the towns that went to this successor. Empty for the rest."""

    @property
    def is_ward(self) -> bool:
        return self.name.endswith("区") and self.above.endswith("市")


class Written(NamedTuple):
    name: Name
    length: int
    """How many letters of the key it takes."""
    prefecture: bool
    """Whether its prefecture is written."""
    certain: bool
    """Whether it can only be a government. 新町 alone is more often a town, and 南区 is in many cities."""


def _table(name: str) -> list[dict[str, str]]:
    with (settings.BUNDLED_DATA / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def _former() -> list[Name]:
    return [
        Name(
            row["name"],
            row["above"],
            row["code"],
            row["successor"],
            former=True,
            towns=frozenset(map(town_key, row["towns"].split())),
        )
        for row in _table("former_municipalities.csv")
    ]


def _current() -> Iterator[Name]:
    governments = codes.governments()
    spellings = [(row["code"], row["spelling"]) for row in _table("municipality_spellings.csv")]
    for code, name in [*((each.code, each.name) for each in governments.values()), *spellings]:
        _, _, county, parent = governments[code]
        if parent:
            yield Name(name, governments[parent].name if len(parent) == 5 else county, code, code)


def _loose(key: str) -> str:
    return _PARTICLE.sub("", key.translate(_KATAKANA))


@cache
def _index() -> dict[str, list[Name]]:
    renamed = [each for each in _former() if each.name != codes.governments()[each.successor].name]
    found = defaultdict(list)
    for each in [*_current(), *renamed]:
        found[_loose(town_key(each.name))].append(each)
        if each.is_ward:
            found[_loose(town_key(each.above + each.name))].append(each)
    return dict(found)


@cache
def _prefectures() -> dict[str, str]:
    return {town_key(each.name): code for code, each in codes.governments().items() if not each.parent}


def starting(key: str) -> Iterator[Written]:
    """The governments that the key of an address may begin with."""
    start = next((length for length in (3, 4) if key[:length] in _prefectures()), 0)
    prefecture = _prefectures().get(key[:start], "")
    if key.startswith("旧", start):
        start += 1
    yield from _named(key, start, prefecture, "")
    if county := _COUNTY.match(key, start):
        yield from _named(key, county.end(), prefecture, county[0])


def _named(key: str, start: int, prefecture: str, county: str) -> Iterator[Written]:
    for end in _END.finditer(key, start + 1, start + LONGEST_NAME):
        written = key[start : end.end()]
        names = [each for each in _index().get(_loose(written), []) if each.code.startswith(prefecture)]
        in_county = [each for each in names if county and town_key(each.above) == county]
        for each in in_county or names:
            city = written.endswith("市") or (each.is_ward and "市" in written)
            certain = city or bool(in_county or (county and prefecture))
            yield Written(each, end.end(), bool(prefecture), certain)


@cache
def former_wards() -> list[Name]:
    return [each for each in _former() if each.is_ward]


def ward_today(government: str, town: str) -> str | None:
    """The ward that now has a town of a former ward, given as 静岡県浜松市北区."""
    heirs = _heirs().get(town_key(government), [])
    named = [each for each in heirs if each.towns and town_key(town) in each.towns]
    found = named or [each for each in heirs if not each.towns]
    return found[0].successor if len(found) == 1 else None


@cache
def _heirs() -> dict[str, list[Name]]:
    found = defaultdict(list)
    for each in former_wards():
        for prefecture in ("", codes.governments()[each.code[:2]].name):
            found[town_key(prefecture + each.above + each.name)].append(each)
    return dict(found)
