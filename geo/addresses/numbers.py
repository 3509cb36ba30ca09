"""Parses the block and house number, or the lot number, that follows the town in an address."""

import re
from typing import NamedTuple

from geo.boundaries.spelling import NUMERALS, number

_PART = re.compile(r"第?([0-9]+地割)|([0-9]+丁)目?")
_KANJI = re.compile(rf"(?:^|(?<=[-番地のノ割目]))[{NUMERALS}]+(?=$|-|[のノ][0-9{NUMERALS}]|地先)")
_NUMBERS = re.compile(r"[0-9]+(?:(?:番地?[のノ]?|号?-|[のノ])[0-9]+)*(?:番地|番|号(?![室棟館]))?")
_NEARBY = re.compile("地内|地先|先|付近|番地|無番地")


class Rest(NamedTuple):
    text: str
    """Normalised, as in 第8地割105-2."""
    numbers: list[str]
    may_be_house: bool
    may_be_lot: bool
    unread: str
    """Words before the numbers, such as a 小字 that is not loaded."""


def with_digits(text: str) -> str:
    return _KANJI.sub(lambda run: number(run[0]), text)


def read_rest(text: str) -> Rest:
    """5番20号 is a house, and 176番9 or 1704番地 a lot. 5-20 is a house wherever there are houses."""
    text = with_digits(text).lstrip("-")
    parts = list(_PART.finditer(text))[:1]
    start = parts[0].end() if parts else 0
    found = _NUMBERS.search(text, start)
    before = text[: found.start()] if found else text
    before = _PART.sub(lambda part: f"第{part[1]}" if part[1] else f"{part[2]}目", before).rstrip("-")
    unread = _NEARBY.sub("", re.sub("第[0-9]+地割", "", before))
    if not found:
        return Rest(before, [], False, False, unread)
    written = found[0]
    after = text[found.end() :]
    numbers = [digits.lstrip("0") or "0" for digits in re.findall("[0-9]+", written)]
    residential = "号" in written and "番地" not in written
    hyphenated = "番" not in written and len(numbers) > 1
    gap = " " if after[:1].isdigit() else ""
    normalised = before + "-".join(numbers) + gap + after
    # The numbers of a 小字 or 地割 are its own, not the town's.
    own = not before
    return Rest(normalised, numbers, own and (residential or hyphenated), own and not residential, unread)
