"""Matches the prefecture and municipality at the start of an address."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from geo.boundaries.spelling import town_key


class Government(NamedTuple):
    name: str
    county: str
    parent: str


class Municipalities:
    def __init__(self, governments: Mapping[str, Government]) -> None:
        self.governments = governments
        self.children: dict[str, list[str]] = defaultdict(list)
        self.by_key: dict[str, list[str]] = defaultdict(list)
        for code, government in sorted(governments.items()):
            self.children[government.parent].append(code)
            for key in {town_key(name) for name in self._spellings(code)}:
                self.by_key[key].append(code)

    def _spellings(self, code: str) -> list[str]:
        prefecture = self.prefecture(code)
        own = self.governments[code].name
        if len(code) == 2:
            return [own]
        return [
            above + name for above in ("", prefecture, prefecture[:-1]) for name in (own, self.name(code))
        ]

    def prefecture(self, code: str) -> str:
        return self.governments[code[:2]].name

    def name(self, code: str) -> str:
        """As an address has it: 神戸市東灘区, 中郡大磯町."""
        name, county, parent = self.governments[code]
        if len(code) == 2:
            return ""
        return (self.governments[parent].name if len(parent) == 5 else county) + name

    def smallest(self, code: str) -> list[str]:
        """The wards and wardless municipalities that it is made of."""
        below = self.children.get(code)
        return [each for child in below for each in self.smallest(child)] if below else [code]

    def starting(self, key: str) -> Iterator[tuple[int, list[str]]]:
        """Each length at which the key names governments, with their codes."""
        for length in range(2, min(len(key), 24) + 1):
            if codes := self.by_key.get(key[:length]):
                yield length, codes
