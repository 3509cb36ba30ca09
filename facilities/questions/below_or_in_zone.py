"""Finds the facilities that lie below a water level or inside a zone."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, TypedDict

from django.db.models import Prefetch

from facilities.models import Facilities, Facility, Precision
from facilities.questions import rows
from facilities.questions.rows import FacilityRow, UnknownFacility
from geo.models import Jurisdiction
from geo.provenance import Provenance, provenance
from geo.text import Text
from tsunami import heights
from tsunami.models import Terrain, Zone
from tsunami.towns_below import not_cleared, towns_below
from tsunami.water import GroundPoint, Level, Reading, Water, WaterFacts
from tsunami.zones.towns_inside import NOT_WHOLE, is_whole

NONE_LOADED = Text(
    "No such facility is loaded for this place, which does not mean that there is none.",
    "この地域の該当する施設は未登録です。施設がないという意味ではありません。",
)


class FacilityBelow(FacilityRow):
    onset_m: float | None
    depth_m: float | None
    uncertain: bool


class BelowSummary(WaterFacts):
    jurisdiction: str
    facilities: int
    facilities_below: int | None
    facilities_possibly_below: int | None
    facilities_unknown: int
    by_kind: dict[str, int]


class FacilitiesBelow(Provenance):
    summary: BelowSummary
    results: list[FacilityBelow]
    possibly_below: list[FacilityBelow]
    unknown: list[UnknownFacility]


class InZoneSummary(TypedDict):
    zone: str
    name: str
    facilities: int | None
    facilities_unknown: int
    by_kind: dict[str, int]


class FacilitiesInZone(Provenance):
    summary: InZoneSummary
    results: list[FacilityRow]
    unknown: list[UnknownFacility]


def of_kinds(kinds: Sequence[str]) -> Facilities:
    return Facility.objects.filter(kind__in=kinds) if kinds else Facility.objects.all()


def _to_judge(kinds: Sequence[str]) -> Facilities:
    return of_kinds(kinds) if kinds else Facility.objects.counted()


def facilities_below(jurisdiction: Jurisdiction, water: Water, kinds: Sequence[str] = ()) -> FacilitiesBelow:
    terrains = Prefetch("terrain", Terrain.objects.only("error_m"))
    facilities = list(_to_judge(kinds).of(jurisdiction).prefetch_related(terrains))
    exposed = (
        not_cleared(towns_below(jurisdiction, water))
        if any(f.precision == Precision.TOWN for f in facilities)
        else set()
    )
    lists: dict[str, list[Any]] = {"below": [], "possibly_below": [], "outside": [], "unknown": []}
    placed = [facility for facility in facilities if facility.geom]
    readings = dict(zip(placed, water.readings([site_of(facility) for facility in placed]), strict=True))
    for facility in facilities:
        status, row = _judge(facility, readings.get(facility), water, exposed)
        lists[status].append(row)
    judged = len(facilities) > len(lists["unknown"])
    caveats = water.caveats(jurisdiction) + ([] if facilities else [NONE_LOADED])
    return {
        "summary": {
            "jurisdiction": jurisdiction.code,
            **water.facts(),
            "facilities": len(facilities),
            "facilities_below": len(lists["below"]) if judged else None,
            "facilities_possibly_below": len(lists["possibly_below"]) if judged else None,
            "facilities_unknown": len(lists["unknown"]),
            "by_kind": dict(Counter(row["kind"] for row in lists["below"])),
        },
        "results": lists["below"],
        "possibly_below": lists["possibly_below"],
        "unknown": lists["unknown"],
        **provenance({water.source_id, *rows.source_ids(facilities)}, caveats, jurisdiction),
    }


def site_of(facility: Facility) -> GroundPoint:
    assert facility.geom
    error_m = facility.terrain.error_m if facility.terrain else None
    return GroundPoint(
        facility.geom.x,
        facility.geom.y,
        facility.stands_in_id,
        facility.ground_cm,
        facility.onset_cm,
        error_m,
    )


def _judge(
    facility: Facility, reading: Reading | None, water: Water, exposed_towns: set[str]
) -> tuple[heights.Status, Any]:
    if reading is None:
        return "unknown", rows.unknown(facility, "no_position")
    if facility.precision == Precision.TOWN and facility.town_id in {None, *exposed_towns}:
        return "unknown", rows.unknown(facility, "rough_position")
    if reading.status == "unknown":
        on_terrain: rows.Reason = "no_terrain" if facility.ground_cm is None else "no_sea"
        return "unknown", rows.unknown(facility, on_terrain if isinstance(water, Level) else "not_mapped")
    if reading.status == "outside":
        return "outside", None
    found = {
        "onset_m": heights.metres(facility.onset_cm),
        "depth_m": reading.depth_m,
        "uncertain": reading.uncertain,
    }
    return reading.status, {**rows.row(facility), **found}


def facilities_in(zone: Zone, kinds: Sequence[str] = ()) -> FacilitiesInZone:
    inside = list(_to_judge(kinds).filter(geom__intersects=zone.geom)) if zone.geom else []
    others = _to_judge(kinds).of(zone.jurisdiction).exclude(pk__in=[facility.pk for facility in inside])
    touched = set(zone.towns.values_list("town", flat=True))
    whole = is_whole(zone)
    doubts = [(facility, reason) for facility in others if (reason := _doubt(facility, zone, touched))]
    known = zone.geom is not None and bool(inside or others)
    caveats = []
    if not inside and not others:
        caveats.append(NONE_LOADED)
    if not whole:
        caveats.append(NOT_WHOLE)
    return {
        "summary": {
            "zone": zone.slug,
            "name": zone.name,
            "facilities": len(inside) if known else None,
            "facilities_unknown": len(doubts),
            "by_kind": dict(Counter(facility.kind for facility in inside)),
        },
        "results": [rows.row(facility) for facility in inside],
        "unknown": [rows.unknown(facility, reason) for facility, reason in doubts],
        **provenance(
            {zone.source_id, *rows.source_ids([*inside, *(facility for facility, _ in doubts)])},
            caveats,
            zone.jurisdiction,
        ),
    }


def _doubt(facility: Facility, zone: Zone, touched_towns: set[str]) -> rows.Reason | None:
    """Why a facility that the outline misses may be inside all the same."""
    if facility.geom is None:
        return "no_position"
    if zone.geom is None:
        return "no_outline"
    if zone.scenario_id and zone.level_m is not None and facility.ground_cm is None:
        return "no_terrain"
    if facility.precision == Precision.TOWN and facility.town_id in touched_towns:
        return "rough_position"
    return None
