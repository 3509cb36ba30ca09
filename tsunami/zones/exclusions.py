"""Reads the 丁目 that a district list leaves out of a town, as in 本町（3丁目を除く）.

Only whole 丁目, named beyond doubt, are left out. Any other words stay a qualifier, and the town stays in.
"""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from geo.boundaries import spelling

ALL = frozenset(range(1, 100))
LONGEST_WORDS = 200
_NUMBER = "(?:[0-9]{1,2}|[一二三四五六七八九十]{1,3})"
_TO = r"(?:[~〜\-‐−–―ー]|から|ないし)"
_AND = "(?:[、,・.と]|及び|および|並びに|ならびに)"
_LIST = rf"{_NUMBER}(?:(?:丁目)?(?:まで)?(?:{_TO}|{_AND}{{1,2}}){_NUMBER}){{0,40}}丁目?(?:まで)?"
_AREA = "(?:の?(?:区域|地域|地区|全域|全部|全て|すべて|範囲|部分))?"
_EXCEPT = rf"(?:[をは]?(?:除く|除き|除いた|除外する|除外|のぞく|含まない|含まず|対象外)|以外){_AREA}"
_BUT = "(?:ただし|但し)[、,]?"
_MENTION = re.compile("除|のぞく|以外|含ま|対象外")
# Things other than 丁目 that are excluded with them: 公園及び3丁目を除く.
_OTHER = "(?:(?!丁目|一部)[^0-9])+"
_WORDS = re.compile(
    rf"(?:{_BUT})?(?P<before>{_OTHER}{_AND})??(?P<list>{_LIST}|各?丁目){_AREA}(?P<after>{_AND}{_OTHER}?)?{_EXCEPT}。?"
)
_VERB_FIRST = re.compile("^(?:除く|除外|除)[:、]?(.+)")
_BRACKET = re.compile(rf"[(\[【〔〈<]([^()\[\]【】〔〕〈〉<>]{{1,{LONGEST_WORDS}}})[)\]】〕〉>]")
_LISTED_FIRST = re.compile(rf"({_LIST})(?:[、,。]?{_BUT}|のうち[、,]?|。)(.+)")
_BEFORE_TOWN = re.compile(rf"(?m)(?:^|(?<=[、,※]))({_LIST}{_EXCEPT})の?(?![、,。])([^\W\d]{{1,20}})")
_AFTER_TOWN = re.compile(
    rf"(?:[、,。]? ?{_BUT}|の(?:うち|内)[、,]?|[ ※の])?(?<![0-9])({_LIST}{_EXCEPT})(?=$|[\s、,。;/※(])"
)
_NAMED = re.compile(r"(?P<town>.+)\((?P<list>[0-9・]*丁目)を除く\)")


class Exclusion(NamedTuple):
    chome: frozenset[int]
    qualifier: str
    """The words that the 丁目 do not fully stand for."""


def in_brackets(text: str) -> str:
    """Each exclusion in round brackets after its town, wherever the list put it."""
    if not _MENTION.search(text):
        return text
    pieces = re.split(r"(\([^()]*\))", _BRACKET.sub(_rounded, text))
    pieces[::2] = [_AFTER_TOWN.sub(r"(\1)", _BEFORE_TOWN.sub(_town_first, piece)) for piece in pieces[::2]]
    return "".join(pieces)


def _town_first(found: re.Match[str]) -> str:
    return found[0] if re.fullmatch(_AREA, found[2]) else f"{found[2]}({found[1]})"


def _rounded(bracket: re.Match[str]) -> str:
    if not (_MENTION.search(bracket[1]) and "丁" in bracket[1]):
        return bracket[0]
    words = "".join(bracket[1].split())
    both = _LISTED_FIRST.fullmatch(words)
    return f"({both[1]})({both[2]})" if both else f"({words})"


def read(town: str, brackets: Iterable[str]) -> Exclusion:
    """From the words in each bracket after a town."""
    chome = frozenset[int]()
    others = []
    for words in brackets:
        plain = _VERB_FIRST.sub(r"\1を除く", words.replace(town, ""))
        found = _WORDS.fullmatch(plain) if len(plain) <= LONGEST_WORDS else None
        numbers = _numbers(found["list"]) if found else frozenset[int]()
        chome |= numbers
        if not (found and numbers) or found["before"] or found["after"]:
            others.append(words)
    return Exclusion(chome, "、".join(others))


def _numbers(listed: str) -> frozenset[int]:
    """None where a 丁目 comes twice: in 1〜5丁目、3丁目を除く the first five are not what is left out."""
    numbers: list[int] = []
    for part in re.split(_AND, listed):
        ends = [int(each if each.isascii() else spelling.number(each)) for each in re.findall(_NUMBER, part)]
        if ends and (len(ends) > 2 or not 0 < ends[0] <= ends[-1] <= max(ALL)):
            return frozenset()
        numbers += range(ends[0], ends[-1] + 1) if ends else []
    return frozenset(numbers or ALL) if len(numbers) == len(set(numbers)) else frozenset()


def named(town: str, chome: Collection[int]) -> str:
    """An entry's name, which carries its exclusion: 本町(3・5丁目を除く)."""
    if not chome:
        return town
    listed = "" if chome == ALL else "・".join(map(str, sorted(chome)))
    return f"{town}({listed}丁目を除く)"


def split(name: str) -> tuple[str, frozenset[int]]:
    """The town and the 丁目 that `named` was given."""
    found = _NAMED.fullmatch(name)
    return (found["town"], _numbers(found["list"])) if found else (name, frozenset())
