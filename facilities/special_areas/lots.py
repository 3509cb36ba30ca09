"""Parses and matches lot numbers (地番), as the notices that define special areas list them."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from geo.boundaries import spelling
from geo.errors import BadValue
from geo.text import say

MOST_LOTS = 100_000
SEPARATOR = re.compile(r"、|,(?!\d{3}番)|及び|並びに|および|ならびに")
NUMBER = r"(\d{1,6})(?:(?:番地|番)の?|-)(\d{1,6})?"
ITEM = re.compile(rf"(?P<place>\D{{0,100}}?)(?:第?(?P<section>\d{{1,4}})地割)?{NUMBER}(?:から{NUMBER}まで)?")
ADDRESS = re.compile(
    r"(?P<place>\D*?)(?:第?(?P<section>\d{1,4})地割)?(?P<numbers>\d{1,6}(?:(?:番地?の?|-|の)\d{1,6}){0,2})(?!\d|丁目|地割)"
)
NUMERAL = f"[{spelling.NUMERALS}]"
KANJI_NUMBER = re.compile(
    rf"(?<!{NUMERAL}){NUMERAL}+(?=地割|番(?!町)|号)|(?:(?<=番)|(?<=番地)|(?<=[番地]の)){NUMERAL}+"
)


class Lot(NamedTuple):
    place: str
    section: int | None
    number: int
    branch: int | None

    def __str__(self) -> str:
        return (
            f"{self.place}{f'第{self.section}地割' if self.section else ''}{self.number}番{self.branch or ''}"
        )


def _plain(text: str) -> str:
    text = re.sub(r"\s", "", unicodedata.normalize("NFKC", text))
    text = KANJI_NUMBER.sub(lambda found: spelling.number(found[0]), text)
    return re.sub(r"(?<=\d)[‐−–―ー](?=\d)", "-", text)


def parse_notice(text: str) -> list[Lot]:
    """A place and a 地割 hold until the next is named, and a bare 大字 keeps the 町 before it."""
    lots: list[Lot] = []
    place = ""
    section = None
    for item in filter(None, SEPARATOR.split(re.sub(r"の区域。?$", "", _plain(text)))):
        found = ITEM.fullmatch(item.replace(",", ""))
        if not found or not (place or found["place"]):
            raise BadValue(
                say(
                    f"{item[:40]} is not a lot, nor a range of lots.",
                    f"「{item[:40]}」は地番やその範囲として読めません。",
                )
            )
        if named := re.sub(r"^.*?[市郡]", "", found["place"]):
            parent = re.match(r".+?町", place)
            place = parent[0] + named if parent and "町" not in named else named
            section = None
        section = int(found["section"]) if found["section"] else section
        for number, branch in _span(item, *(each and int(each) for each in found.groups()[2:])):
            lots.append(Lot(place, section, number, branch))
            if len(lots) > MOST_LOTS:
                raise BadValue(
                    say(f"It lists over {MOST_LOTS:,} lots.", f"地番が {MOST_LOTS:,} 筆を超えています。")
                )
    if not lots:
        raise BadValue(say("It lists no lots.", "地番がありません。"))
    return list(dict.fromkeys(lots))


def _span(
    item: str, number: Any, branch: Any, last_number: Any, last_branch: Any
) -> Iterator[tuple[int, int | None]]:
    if last_number is None:
        yield number, branch
    elif number == last_number and branch and last_branch and branch <= last_branch:
        yield from ((number, each) for each in range(branch, last_branch + 1))
    elif branch is None and last_branch is None and number <= last_number:
        yield from ((each, None) for each in range(number, last_number + 1))
    else:
        raise BadValue(
            say(
                f"The lots of {item[:40]} cannot be counted. List them.",
                f"「{item[:40]}」に含まれる地番を数えられません。列挙してください。",
            )
        )


def parse_address(text: str) -> Lot | None:
    """Its `place` is all that stands before the numbers. 閉伊口8-105-2 is 第8地割105番2."""
    found = ADDRESS.match(re.sub(r"^〒?\d{3}-\d{4}|,", "", _plain(text)))
    if not found:
        return None
    numbers = [int(each) for each in re.findall(r"\d+", found["numbers"])]
    section = int(found["section"]) if found["section"] else numbers.pop(0) if len(numbers) == 3 else None
    return Lot(found["place"], section, numbers[0], numbers[1] if len(numbers) > 1 else None)


@lru_cache(maxsize=1024)
def _place_key(name: str) -> str:
    return spelling.town_key(re.sub(r"^.*[市郡]", "", name))


def same_place(written: str, listed: str) -> bool:
    """An address may add the city before a place, or leave out its 町."""
    written, listed = _place_key(written), _place_key(listed)
    return len(written) > 1 and (written.endswith(listed) or listed.endswith(written))


def holds(lots: Collection[Lot], address: Lot) -> bool | None:
    """None if the address is too vague to tell, or its lot may have been divided since the notice."""
    here = [lot for lot in lots if same_place(address.place, lot.place)]
    if address.section is None and any(lot.section for lot in here):
        return None
    branches = {lot.branch for lot in here if (lot.section, lot.number) == (address.section, address.number)}
    if address.branch in branches:
        return True
    return None if branches and (address.branch is None or branches == {None}) else False
