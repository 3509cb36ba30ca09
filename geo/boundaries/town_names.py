"""Matches a printed town name to census towns."""

import difflib
import re
from bisect import bisect_right
from collections import defaultdict
from itertools import takewhile
from typing import NamedTuple

from geo.boundaries.spelling import spell, town_key
from geo.models import Jurisdiction, Town

_CHOME = re.compile("(?<=[^0-9])([0-9]+)丁$")
# What follows a 大字's name in the name of one of its parts, beyond doubt.
_SUBDIVISION = re.compile("大?字|第?[0-9]+地割")
# What follows 本町 in the name of another town, and not of a part: 本町南, 本町通.
_NEIGHBOUR = re.compile("[東西南北上中下新]{1,2}町?|.*(?:通り?|筋)")


class Named(NamedTuple):
    code: str
    name: str
    jurisdiction: str

    @property
    def chome(self) -> int | None:
        found = _CHOME.search(town_key(self.name))
        return int(found[1]) if found else None

    @property
    def stem(self) -> str:
        """The key of its name, without its 丁目."""
        return _CHOME.sub("", town_key(self.name))


class Found(NamedTuple):
    towns: list[Named]
    # The names that it was taken for, if it is not spelt as they are; with no towns, those that it resembles.
    like: list[str]


class TownNames:
    def __init__(self, jurisdiction: Jurisdiction) -> None:
        towns = Town.objects.filter(jurisdiction__in=jurisdiction.codes)
        self.by_key: dict[str, list[Named]] = defaultdict(list)
        self.by_stem: dict[str, list[Named]] = defaultdict(list)
        for town in map(Named._make, towns.values_list("code", "name", "jurisdiction__name")):
            key = town_key(town.name)
            self.by_key[key].append(town)
            self.by_stem[_CHOME.sub("", key)].append(town)
        self.stems = sorted(self.by_stem)

    def __bool__(self) -> bool:
        return bool(self.by_key)

    def __contains__(self, name: str) -> bool:
        """Whether a town, or the 丁目 of one, has this name."""
        return town_key(name) in self.by_stem

    def with_parts(self, name: str) -> Found:
        """As `with_chome`, but a 大字 or a former town takes its parts too: 夏井町早坂 and 夏井町大崎 for 夏井町."""
        towns, like = self.with_chome(name)
        parts = self._parts(town_key(name), towns[0].jurisdiction if towns else None)
        if not (parts or towns or like):
            return Found([], list(dict.fromkeys(town.name for town in self._beginning(town_key(name))))[:3])
        if not parts:
            return Found(towns, like)
        # A ward may have a town of the very name, where others have the parts.
        places = {town.jurisdiction for town in [*parts, *(towns or self.by_stem.get(town_key(name), []))]}
        if len(places) > 1:
            return Found([], sorted(place + name for place in places))
        towns = [*towns, *sorted(parts)]
        return Found(towns, list(dict.fromkeys(town.name for town in towns)))

    def _beginning(self, key: str) -> list[Named]:
        """The towns whose names begin so, and go on with more than a 丁目."""
        if not key:
            return []
        later = range(bisect_right(self.stems, key), len(self.stems))
        stems = takewhile(lambda stem: stem.startswith(key), map(self.stems.__getitem__, later))
        return [town for stem in stems for town in self.by_stem[stem]]

    def _parts(self, key: str, ward: str | None) -> list[Named]:
        """A mere common beginning is not enough: 浜当目 is no part of 浜."""
        longer = [town for town in self._beginning(key) if ward in (None, town.jurisdiction)]
        if len(key) > 1 and key.endswith(("町", "村")):
            endings = {town.stem.removeprefix(key) for town in longer}
            if sum(not _NEIGHBOUR.fullmatch(ending) for ending in endings) > 1:
                return longer
        return [town for town in longer if _SUBDIVISION.match(spell(town.name).after(len(key)))]

    def with_chome(self, name: str) -> Found:
        """As `find`, but a name that has a town of its own, often a mere remnant, takes its 丁目 too."""
        towns, like = self.find(name)
        if not towns:
            return Found(towns, like)
        family = self.by_stem.get(town_key(towns[0].name), [])
        more = [town for town in family if town not in towns]
        if not more:
            return Found(towns, like)
        ward = towns[0].jurisdiction
        own = [town for town in more if town.jurisdiction == ward]
        towns = sorted([*towns, *own], key=lambda town: town.chome or 0)
        # Naming the ward shows that another's 丁目 of that name were not taken.
        above = "" if own == more else ward
        return Found(towns, list(dict.fromkeys(above + town.name for town in towns)))

    def find(self, name: str) -> Found:
        """By its spelling; else without a stray symbol; else as all the 丁目 of a town. Never by likeness."""
        exact = town_key(name)
        mended = town_key(re.sub(r"[\W_]", "", name))
        towns = self.by_key.get(exact) or self.by_key.get(mended) or self.by_stem.get(mended, [])
        if len({town.jurisdiction for town in towns}) > 1:
            return Found([], sorted({town.jurisdiction + town.name for town in towns}))
        if towns:
            return Found(
                towns, [] if exact in self.by_key else list(dict.fromkeys(town.name for town in towns))
            )
        return Found(
            [], [self.by_key[key][0].name for key in difflib.get_close_matches(mended, self.by_key, 3)]
        )
