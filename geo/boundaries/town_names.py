"""Matches a printed town name to census towns."""

import difflib
import re
from collections import defaultdict
from typing import NamedTuple

from geo.boundaries.spelling import town_key
from geo.models import Jurisdiction, Town

_CHOME = re.compile("(?<=[^0-9])([0-9]+)丁$")


class Named(NamedTuple):
    code: str
    name: str
    jurisdiction: str

    @property
    def chome(self) -> int | None:
        found = _CHOME.search(town_key(self.name))
        return int(found[1]) if found else None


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

    def __bool__(self) -> bool:
        return bool(self.by_key)

    def __contains__(self, name: str) -> bool:
        """Whether a town, or the 丁目 of one, has this name."""
        return town_key(name) in self.by_stem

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
