"""Searches facilities by name."""

import unicodedata
from typing import TypedDict

from django.db.models import F, Func, Q, TextField
from django.db.models.functions import Length

from facilities.models import Facility
from facilities.questions import rows
from facilities.questions.rows import FacilityRow, UnknownFacility
from geo.models import Jurisdiction
from geo.provenance import Provenance, provenance

# Widths and small kana folded, as `folded` does to what is typed.
FOLDED = Func(
    F("name"), template="translate(normalize(%(expressions)s, NFKC), 'ヶ ', 'ケ')", output_field=TextField()
)


class SearchSummary(TypedDict):
    query: str
    more: bool


class Found(Provenance):
    summary: SearchSummary
    results: list[FacilityRow]
    unknown: list[UnknownFacility]


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("ヶ", "ケ")


def search(q: str, jurisdiction: Jurisdiction | None = None, limit: int = 10) -> Found:
    """Those whose names hold every word, the shortest first."""
    facilities = Facility.objects.of(jurisdiction) if jurisdiction else Facility.objects.all()
    named = facilities.alias(folded=FOLDED).filter(*(Q(folded__icontains=word) for word in folded(q).split()))
    found = list(named.order_by(Length("name"), "name", "id")[: limit + 1])
    return {
        "summary": {"query": q, "more": len(found) > limit},
        "results": [rows.row(facility) for facility in found[:limit]],
        "unknown": [],
        **provenance(rows.source_ids(found[:limit]), about=jurisdiction),
    }
