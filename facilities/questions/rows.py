"""Formats a facility as a result row for API answers."""

from collections.abc import Iterable
from typing import Literal, TypedDict

from facilities.kinds import HAZARDS
from facilities.models import Facility, Listing
from geo.text import Text, say
from tsunami.heights import metres

Reason = Literal[
    "no_position",
    "rough_position",
    "no_terrain",
    "no_sea",
    "fitness_unknown",
    "conditional",
    "no_outline",
    "not_mapped",
]
NOTES: dict[Reason, Text] = {
    "no_position": Text("It has no position.", "位置が不明です。"),
    "rough_position": Text("Only its town is known, not its spot.", "町丁・字までしか位置がわかりません。"),
    "no_terrain": Text("No height is loaded for its spot.", "その地点の標高データがありません。"),
    "no_sea": Text("Its terrain does not reach the sea.", "標高データが海まで届いていません。"),
    "fitness_unknown": Text(
        "No source says whether it is fit for this hazard.", "この災害に使えるか不明です。"
    ),
    "conditional": Text(
        "It is fit for this hazard only on conditions.", "この災害には条件付きでのみ使えます。"
    ),
    "not_mapped": Text(
        "The official map is not of its area.", "この浸水想定の対象地域ではないため、浸水するかは不明です。"
    ),
    "no_outline": Text("The zone's outline is not wholly known.", "区域の範囲に不明な部分があります。"),
}
MARKS = {"yes": "○", "conditional": "△", "no": "×"}


class FacilityRow(TypedDict):
    id: int
    name: str
    kind: str
    address: str
    lon: float | None
    lat: float | None
    precision: Literal["surveyed", "house", "block", "town"] | None
    position_note: str | None
    ground_m: float | None
    remarks: str | None
    conflicts: list[str]


class UnknownFacility(FacilityRow):
    reason: Reason
    note: str


def row(facility: Facility) -> FacilityRow:
    lon, lat = facility.geom.coords if facility.geom else (None, None)
    return {
        "id": facility.pk,
        "name": facility.name,
        "kind": facility.kind,
        "address": facility.address,
        "lon": lon,
        "lat": lat,
        "precision": facility.precision or None,  # type: ignore[typeddict-item]
        "position_note": facility.position_note or None,
        "ground_m": metres(facility.ground_cm),
        "remarks": remarks(facility),
        "conflicts": conflicts(facility),
    }


def unknown(facility: Facility, reason: Reason) -> UnknownFacility:
    return {**row(facility), "reason": reason, "note": str(NOTES[reason])}


def remarks(facility: Facility) -> str | None:
    """All that someone going there must know."""
    return " / ".join(filter(None, map(facility.details.get, ("usable_part", "accepts", "remarks")))) or None


def conflicts(facility: Facility) -> list[str]:
    return [
        f"{hazard.label}: "
        + ", ".join(f"{title} {MARKS[value]}" for title, value in facility.conflicts[hazard.key])
        + say(". The stricter is used.", "。出典によって異なるため、厳しいほうを採用しています。")
        for hazard in HAZARDS
        if hazard.key in facility.conflicts
    ]


def source_ids(facilities: Iterable[Facility]) -> set[int | None]:
    """The lists that name these facilities, and the terrains that they stand on."""
    listings = Listing.objects.filter(facility__in=[facility.pk for facility in facilities])
    pairs = listings.values_list("source", "facility__terrain__source").distinct()
    return {source for pair in pairs for source in pair}
