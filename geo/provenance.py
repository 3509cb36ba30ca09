"""Provenance for answers: the sources, credits and caveats that accompany the results."""

from collections.abc import Iterable, Sequence
from typing import TypedDict

from geo.db import revisions
from geo.models import Jurisdiction, Source
from geo.text import Text, say

FICTIONAL = Text(
    "This place is fictional. Nothing here describes a real town.",
    "架空の地域のサンプルです。実在の地域とは関係ありません。",
)


class SourceRow(TypedDict):
    title: str
    credit: str
    date: str | None
    accuracy: str | None
    note: str | None


class Provenance(TypedDict):
    sources: list[SourceRow]
    caveats: list[str]
    fictional: bool


def provenance(
    source_ids: Iterable[int | None], caveats: Iterable[Text | str] = (), about: Jurisdiction | None = None
) -> Provenance:
    sources = _sources(frozenset(filter(None, source_ids)))
    fictional = any(source.fictional for source in sources) or bool(about and about.fictional)
    return {
        "sources": [describe(source) for source in sources],
        "caveats": [str(caveat) for caveat in ([FICTIONAL] if fictional else []) + list(caveats)],
        "fictional": fictional,
    }


def combined(answers: Sequence[Provenance], caveats: Iterable[Text | str] = ()) -> Provenance:
    """Of an answer that is made from others."""
    sources = {tuple(source.values()): source for answer in answers for source in answer["sources"]}
    inherited = [caveat for answer in answers for caveat in answer["caveats"]]
    return {
        "sources": list(sources.values()),
        "caveats": list(dict.fromkeys([*inherited, *map(str, caveats)])),
        "fictional": any(answer["fictional"] for answer in answers),
    }


@revisions.remembered("geo_source", size=1024)
def _sources(ids: frozenset[int]) -> list[Source]:
    return list(Source.objects.filter(pk__in=ids).order_by("key"))


def describe(source: Source) -> SourceRow:
    return {
        "title": source.title,
        "credit": source.credit,
        "date": source.date or None,
        "accuracy": source.accuracy or None,
        "note": source.note or None,
    }


def notice(about: Provenance) -> list[str]:
    """Its caveats and sources, as lines of text."""
    sources = [" ".join(str(part) for part in source.values() if part) for source in about["sources"]]
    return [*about["caveats"], *(say("Source: ", "出典: ") + line for line in sources)]


def credit_line(sources: Iterable[SourceRow]) -> str:
    """Each publisher once. A source with no credit goes by its title."""
    return "; ".join(dict.fromkeys(source["credit"] or source["title"] for source in sources))


def total(counts: Iterable[int | None]) -> int | None:
    """The sum of the counts that are known; unknown, not zero, when there are counts and none is known."""
    listed = list(counts)
    known = [count for count in listed if count is not None]
    return sum(known) if known or not listed else None
