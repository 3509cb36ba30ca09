"""Matches a printed town name to census towns."""

import difflib
import re
from collections import defaultdict
from typing import NamedTuple

from geo.boundaries.spelling import town_key
from geo.models import Jurisdiction, Town


class Named(NamedTuple):
    code: str
    name: str
    jurisdiction: str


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
            self.by_key[town_key(town.name)].append(town)
            self.by_stem[town_key(re.sub("[0-9０-９一二三四五六七八九十]+丁目$", "", town.name))].append(town)

    def __bool__(self) -> bool:
        return bool(self.by_key)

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
