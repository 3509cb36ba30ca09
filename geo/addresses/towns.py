"""Matches the town name in an address against the towns of one municipality."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from geo.addresses.numbers import with_digits
from geo.boundaries.spelling import NUMERALS, Spelt, number, spell, tidy, town_key

# Points of one name that lie closer than this, about 1 km, are one town.
SAME_TOWN_DEG = 0.01
LONGEST_NAME = 40
_CHOME_KEY = re.compile("(?<=[^0-9])[0-9]+丁$")
_FORMER_TOWN = re.compile(".{2,}?町(?=.)")
_CHIWARI = re.compile(rf"(?<=.)第?[0-9０-９{NUMERALS}]+地割$")
_BARE_NUMBER = re.compile("([0-9]{1,2})(?:$|[-のノ](?=[0-9])|(?= ))")
_KYOTO_STREET = re.compile(".*(?:[上下][ルるがガ]+|[東西]入[ルる]?)")
_GRID_KEY = re.compile("[0-9][条線]")
_COUNT = f"[0-9]{{1,2}}(?![0-9])|[{NUMERALS}]{{1,3}}(?![{NUMERALS}])"
# Hokkaido's numbered streets, as they are shortened: 南4東2 for 南四条東二丁目, 西1北2 for 西1線北2号.
_GRID = re.compile(
    f"(?P<district>[^0-9]{{0,12}}?)(?P<street>{_COUNT})(?=[^0-9])(?P<unit>条通?り?|線)?[-・のノ]?"
    f"(?P<side>[東西南北]?)(?P<cross>{_COUNT})(?:丁目?|号)?[-のノ ]?"
)
_GRID_UNITS = (("条", "丁"), ("条通", "丁"), ("線", "号"))
_COMPASS_GRID = re.compile("^([NSEW]) ?([0-9]{1,2})[- ]?([NSEW]) ?(?=[0-9])", re.IGNORECASE)
_COMPASS = {"N": "北", "S": "南", "E": "東", "W": "西"}


class Place(NamedTuple):
    name: str
    lon: float | None
    lat: float | None
    source_id: int
    rank: int = 0
    """Of the places of one name, only those of the lowest rank are used."""
    numbered: bool = False
    """Whether blocks, lots or houses are loaded under this name."""


class Reading(NamedTuple):
    place: Place
    key: str
    rest: str
    left: int
    """How many letters of the address it leaves unexplained."""
    note: str = ""
    part: str = ""
    """The 地割 that the place stands for."""


def stem(key: str) -> str:
    """A key without its 丁目."""
    return _CHOME_KEY.sub("", key)


def _digits(count: str) -> int:
    return int(count if count.isascii() else number(count))


def _compass_in_kanji(text: str) -> str:
    """N24W6 is 北24西6."""
    return _COMPASS_GRID.sub(lambda at: _COMPASS[at[1].upper()] + at[2] + _COMPASS[at[3].upper()], text)


def _without_machi(key: str) -> str:
    return key[:1] + key[1:].replace("町", "")


def _read_as(place: Place) -> str:
    return f"「{place.name}」と読みました / Read as {place.name}"


def _apart(one: Place, other: Place) -> float:
    return math.hypot((one.lon or 0) - (other.lon or 0), (one.lat or 0) - (other.lat or 0))


def _middle(places: list[Place]) -> Place:
    placed = [place for place in places if place.lon is not None] or places
    centre = placed[0]._replace(lon=fmean(p.lon or 0 for p in placed), lat=fmean(p.lat or 0 for p in placed))
    return min(placed, key=lambda place: _apart(place, centre))


class Towns:
    def __init__(self, places: Iterable[Place]) -> None:
        self.by_key: dict[str, list[Place]] = defaultdict(list)
        # A name with no point of its own: a town of several 丁目, or a former 町 of several 大字.
        self.parts: dict[str, set[str]] = defaultdict(set)
        self.loose: dict[str, set[str]] = defaultdict(set)
        for place in places:
            if key := town_key(place.name):
                self.by_key[key].append(place)
                whole = stem(key)
                if whole != key:
                    self.parts[whole].add(key)
                if former := _FORMER_TOWN.match(whole):
                    self.parts[former[0]].add(key)
                self.loose[_without_machi(whole)].add(whole)
        self.has_grid = any(map(_GRID_KEY.search, self.by_key))

    def numbered_as(self, key: str) -> tuple[str, ...]:
        return tuple(sorted({place.name for place in self.by_key.get(key, []) if place.numbered}))

    def has_towns_under(self, key: str) -> bool:
        """Whether the name begins those of other towns, as 津田町 does 津田町鶴羽."""
        return any(other.startswith(key) and stem(other) != key for other in self.by_key)

    def read(self, text: str) -> list[Reading]:
        """The longest name that the text begins with; several, where towns share it."""
        street = _KYOTO_STREET.match(text)
        found = (street and self._read(spell(text[street.end() :]))) or self._read(spell(text))
        return (self.has_grid and self._on_grid(text, found)) or found

    def _on_grid(self, text: str, plain: list[Reading]) -> list[Reading]:
        """With its 条 or 線 left out, where that explains more of the text than the plain reading."""
        short = _GRID.match(_compass_in_kanji(text))
        if not short:
            return []
        rest = short.string[short.end() :]
        if any(each.left <= len(rest) for each in plain):
            return []
        # 宮の森2-3 is a lot of 宮の森, if there is such a town. Only a house has four numbers.
        only_numbers = not (short["unit"] or short["side"])
        if only_numbers and "-" not in rest and any(each.key in self.by_key for each in plain):
            return []
        start = f"{town_key(short['district'])}{_digits(short['street'])}"
        cross = f"{short['side']}{_digits(short['cross'])}"
        units = [pair for pair in _GRID_UNITS if pair[0].startswith((short["unit"] or "")[:1])]
        return [
            each._replace(note=_read_as(each.place))
            for street_unit, cross_unit in units
            for each in self._readings(start + street_unit + cross + cross_unit, rest, text)
        ]

    def _read(self, spelt: Spelt) -> list[Reading]:
        for length in range(min(len(spelt.key), LONGEST_NAME), 0, -1):
            key = spelt.key[:length]
            rest = spelt.after(length)
            if key[-1].isdigit() and rest[:1].isdigit():
                continue
            if found := self._named(key, rest, spelt.text):
                return found
            # A written 字 marks where the town ends, so that 芝字宮根 is not 芝宮根町.
            whole = "字" not in spelt.text[spelt.positions[0] : spelt.positions[length - 1]]
            ends = not key[-1].isdigit() and (not rest or with_digits(rest)[0].isdigit())
            if whole and ends and (found := self._loosely(key, rest, spelt.text)):
                return found
        return []

    def _loosely(self, key: str, rest: str, text: str) -> list[Reading]:
        """With a 町 left out or put in."""
        found = []
        for other in sorted(self.loose.get(_without_machi(key), set()) - {key}):
            again = spell(other + rest)
            chome = re.match("[0-9]+丁", again.key[len(other) :])
            length = len(other) + (chome.end() if chome and other + chome[0] in self.by_key else 0)
            for each in self._named(again.key[:length], again.after(length), text):
                found.append(each._replace(note=each.note or _read_as(each.place), left=each.left + 1))
        return found

    def _named(self, key: str, rest: str, text: str) -> list[Reading]:
        plain = self._readings(key, rest, text)
        placed = [each for each in plain if each.place.lon is not None]
        if plain and not placed and stem(key) != key and stem(key) in self.by_key:
            return []
        if as_chome := self._numbered(key, rest, text, bool(placed)):
            return as_chome
        if chome := re.match("[0-9]+丁目", rest):
            return self._without_chome(key, rest, chome[0], placed)
        return placed or self._as_a_whole(key, rest) or plain

    def _numbered(self, key: str, rest: str, text: str, has_plain: bool) -> list[Reading]:
        """1-2-3 for 1丁目2番3号."""
        digits = with_digits(rest)
        bare = _BARE_NUMBER.match(digits)
        if not bare or (has_plain and (text.startswith("大字") or bare.end() == len(digits))):
            return []
        found = self._readings(f"{key}{int(bare[1])}丁", digits[bare.end() :].lstrip(), text)
        if has_plain:
            found = [each for each in found if each.place.lon is not None]
            if digits.count("-") < 2:
                note = f"{bare[1]} は地番でなく丁目と読みました / {bare[1]} was read as a chōme, not a lot"
                return [each._replace(note=note) for each in found]
        return found

    def _without_chome(self, key: str, rest: str, chome: str, older: list[Reading]) -> list[Reading]:
        found = []
        for each in older or self._as_a_whole(key, rest):
            name = each.place.name
            note = (
                f"{name}{chome}は登録済みの町丁・字より新しいとみられ、旧町名の{name}の位置です / "
                f"{name}{chome} seems newer than the loaded towns; the older {name} was used"
                if older
                else f"{name}{chome}は未登録のため、{name}全体の位置です / "
                f"{name}{chome} is not loaded; {name} as a whole was used"
            )
            found.append(each._replace(note=note))
        return found

    def _as_a_whole(self, key: str, rest: str) -> list[Reading]:
        if key not in self.parts:
            return []
        middle = _middle([self._best(part)[0] for part in sorted(self.parts[key])])
        beginnings = (middle.name[:length] for length in range(1, len(middle.name)))
        name = next((each for each in beginnings if town_key(each) == key), key)
        note = f"丁目・字が不明のため、{name}の中ほどの位置です / The part is unknown; the middle of {name} was used"
        return [Reading(middle._replace(name=name), key, rest, len(rest), note)]

    def _best(self, key: str) -> list[Place]:
        places = self.by_key.get(key, [])
        best = min(((place.lon is None, place.rank) for place in places), default=None)
        return [place for place in places if (place.lon is None, place.rank) == best]

    def _readings(self, key: str, rest: str, text: str) -> list[Reading]:
        places = self._best(key) if key in self.by_key else []
        if len(places) > 1:
            places = [place for place in places if text.startswith(tidy(place.name))] or places
        found: list[Reading] = []
        for place in places:
            if all(_apart(place, other.place) > SAME_TOWN_DEG for other in found):
                # A 地割 has a point of its own, but is a part of the lot's number and not of the town's name.
                part = _CHIWARI.search(place.name)
                named = place._replace(name=place.name[: part.start()].removesuffix("第")) if part else place
                found.append(Reading(named, key, rest, len(rest), part=tidy(part[0]) if part else ""))
        return found
