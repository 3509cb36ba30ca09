"""API view for geocoding an address."""

from typing import Literal, TypedDict

from rest_framework import serializers

from geo.addresses import accuracy
from geo.addresses.geocoder import LONGEST_ADDRESS, Match, Precision, geocode
from geo.api import lanes
from geo.api.fields import JurisdictionField, Query
from geo.api.questions import Question
from geo.models import Jurisdiction
from geo.provenance import Provenance, provenance
from geo.text import Text

NOT_FOUND = Text(
    "No loaded town fits. Check the spelling, and begin with the municipality.",
    "該当する町丁・字が見つかりません。表記を確かめ、市区町村名から入力してください。",
)
ROUGH = Text(
    "At town precision the point stands for the whole town, and the address may lie far from it.",
    "町丁・字までしか特定できない住所は、その代表点を示します。実際の場所から離れていることがあります。",
)


class Address(TypedDict):
    name: str
    prefecture: str
    municipality: str
    town: str | None
    jurisdiction: str
    lon: float | None
    lat: float | None
    precision: Precision | None
    accuracy_m: int | None
    note: str | None


class UnknownAddress(TypedDict):
    name: str
    reason: Literal["not_found", "no_position"]
    note: str


class GeocodeSummary(TypedDict):
    query: str
    ambiguous: bool
    addresses: int


class Addresses(Provenance):
    summary: GeocodeSummary
    results: list[Address]
    unknown: list[UnknownAddress]


def _address(match: Match) -> Address:
    return {
        "name": match.prefecture + match.municipality + match.town + match.rest,
        "prefecture": match.prefecture,
        "municipality": match.municipality,
        "town": match.town or None,
        "jurisdiction": match.code,
        "lon": match.lon,
        "lat": match.lat,
        "precision": match.precision,
        "accuracy_m": accuracy.of_match(match),
        "note": match.note or None,
    }


class GeocodeView(Question):
    """Where an address is, or the candidates if it fits several places."""

    lane = lanes.RESIDENT

    class query(Query):
        q = serializers.CharField(max_length=LONGEST_ADDRESS, help_text="The address, as people write it.")
        jurisdiction = JurisdictionField(required=False, help_text="Supplies an omitted prefecture or city.")

    def ask(self, q: str, jurisdiction: Jurisdiction | None = None) -> Addresses:
        match, candidates = geocode(q, jurisdiction)
        found = [match] if match else candidates
        results = [_address(each) for each in found]
        unknown: list[UnknownAddress] = [
            {"name": each["name"], "reason": "no_position", "note": each["note"] or ""}
            for each in results
            if each["precision"] is None
        ]
        rough = [ROUGH] if any(each.precision == "town" for each in found) else []
        return {
            "summary": {"query": q, "ambiguous": bool(candidates), "addresses": len(results)},
            "results": results,
            "unknown": unknown if found else [{"name": q, "reason": "not_found", "note": str(NOT_FOUND)}],
            **provenance((each.source_id for each in found), rough),
        }
