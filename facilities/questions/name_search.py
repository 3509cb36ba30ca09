"""Searches facilities by name."""

import re
import unicodedata
from collections.abc import Sequence
from typing import TypedDict

from django.db.models import Case, F, Func, Q, TextField, When
from django.db.models.functions import Length

from facilities.kinds import BEACH, RAILWAY_STATION
from facilities.lists import geocode
from facilities.models import Facility
from facilities.questions import rows
from facilities.questions.rows import FacilityRow, UnknownFacility
from geo.addresses import indexes
from geo.boundaries.spelling import VARIANTS
from geo.installation.home import without_sample
from geo.models import Jurisdiction, Town
from geo.provenance import Provenance, provenance

# Widths folded, as `folded` does to what is typed. Testing first spares most names the slower conversion.
FOLDED = Func(
    F("name"),
    template="replace(CASE WHEN %(expressions)s IS NFKC NORMALIZED THEN %(expressions)s"
    " ELSE normalize(%(expressions)s, NFKC) END, ' ', '')",
    output_field=TextField(),
)
KANA = [chr(hiragana) + chr(hiragana + ord("ア") - ord("あ")) for hiragana in range(ord("ぁ"), ord("ゖ") + 1)]
# People add, drop and swap these endings: 鎌倉 and 鎌倉駅, 材木座海岸 and 材木座海水浴場.
ENDINGS = {RAILWAY_STATION.key: "(?:駅)", BEACH.key: "(?:海水浴場|海岸|ビーチ)"}


class FoundFacility(FacilityRow):
    town: str | None
    municipality: str
    accuracy_m: int | None


class SearchSummary(TypedDict):
    query: str
    more: bool


class Found(Provenance):
    summary: SearchSummary
    results: list[FoundFacility]
    unknown: list[UnknownFacility]


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("ヶ", "ケ")


def search(
    q: str, jurisdiction: Jurisdiction | None = None, limit: int = 10, kinds: Sequence[str] = ()
) -> Found:
    """Those whose names hold every word: first those named just that, and then the shortest."""
    facilities = Facility.objects.of(jurisdiction) if jurisdiction else without_sample(Facility.objects.all())
    if kinds:
        facilities = facilities.filter(kind__in=kinds)
    words = folded(q).split()
    named = facilities.alias(folded=FOLDED).filter(*map(_holding, words))
    exact_first = Case(When(_holding("".join(words), whole=True), then=0), default=1)
    found = list(named.order_by(exact_first, Length("name"), "name", "id")[: limit + 1])
    shown = found[:limit]
    towns = dict(Town.objects.filter(pk__in=[each.town_id for each in shown]).values_list("code", "name"))
    return {
        "summary": {"query": q, "more": len(found) > limit},
        "results": [_row(facility, towns.get(facility.town_id or "")) for facility in shown],
        "unknown": [],
        **provenance(rows.source_ids(shown), about=jurisdiction),
    }


def _holding(word: str, whole: bool = False) -> Q:
    start, end = ("^", "$") if whole else ("", "")
    holds = Q(folded__iregex=start + _pattern(word) + end)
    for kind, ending in ENDINGS.items():
        stem = re.sub(f"{ending}$", "", word)
        if whole or stem != word:
            holds |= Q(kind=kind, folded__iregex=f"{start}{_pattern(stem)}{ending}?$")
    return holds


def _pattern(word: str) -> str:
    """Matches every spelling of the word. Folding each stored name instead would take many times as long."""
    return "".join(map(_any_spelling, word))


def _any_spelling(letter: str) -> str:
    alike = {letter}
    for groups in (KANA, VARIANTS.split(), KANA):
        alike.update(*(group for group in groups if alike.intersection(group)))
    return f"[{''.join(sorted(alike))}]" if len(alike) > 1 else re.escape(letter)


def _row(facility: Facility, town: str | None) -> FoundFacility:
    return {
        **rows.row(facility),
        "town": town or None,
        "municipality": indexes.municipalities().name(facility.stands_in_id or facility.jurisdiction_id),
        "accuracy_m": geocode.accuracy_m(facility),
    }
