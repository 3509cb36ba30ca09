"""Which facilities lie below a level, and which stand in a zone."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, TypedDict

from django.db.models import Prefetch

from facilities import rows
from facilities.models import Facilities, Facility, Precision
from facilities.rows import FacilityRow, UnknownFacility
from geo.answers import Provenance, provenance
from geo.models import Jurisdiction
from geo.text import Text
from tsunami import heights
from tsunami.below import towns_below
from tsunami.models import Terrain, Zone
from tsunami.water import Water, WaterFacts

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


def facilities_below(jurisdiction: Jurisdiction, water: Water, kinds: Sequence[str] = ()) -> FacilitiesBelow:
    terrains = Prefetch("terrain", Terrain.objects.only("error_m"))
    facilities = list(of_kinds(kinds).of(jurisdiction).prefetch_related(terrains))
    exposed = (
        _exposed_towns(jurisdiction, water)
        if any(f.precision == Precision.TOWN for f in facilities)
        else set()
    )
    lists: dict[str, list[Any]] = {"below": [], "possibly_below": [], "outside": [], "unknown": []}
    for facility in facilities:
        status, row = _judge(facility, water, exposed)
        lists[status].append(row)
    judged = len(facilities) > len(lists["unknown"])
    caveats = water.caveats() + ([] if facilities else [NONE_LOADED])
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


def _exposed_towns(jurisdiction: Jurisdiction, water: Water) -> set[str]:
    answer = towns_below(jurisdiction, water)
    return {town["code"] for town in (*answer["results"], *answer["possibly_below"], *answer["unknown"])}


def _judge(facility: Facility, water: Water, exposed_towns: set[str]) -> tuple[heights.Status, Any]:
    if facility.geom is None:
        return "unknown", rows.unknown(facility, "no_position")
    if facility.precision == Precision.TOWN and facility.town_id in {None, *exposed_towns}:
        return "unknown", rows.unknown(facility, "rough_position")
    if facility.terrain is None:
        return "unknown", rows.unknown(facility, "no_terrain")
    status, uncertain = heights.judge(
        facility.ground_cm, facility.onset_cm, facility.terrain.error_m, water.level_m, water.basis
    )
    if status == "unknown":
        return status, rows.unknown(facility, "no_sea")
    if status == "outside":
        return status, None
    depth_m = heights.depth_m(facility.ground_cm, water.level_m) if status == "below" else None
    found = {"onset_m": heights.metres(facility.onset_cm), "depth_m": depth_m, "uncertain": uncertain}
    return status, {**rows.row(facility), **found}


def facilities_in(zone: Zone, kinds: Sequence[str] = ()) -> FacilitiesInZone:
    inside = list(of_kinds(kinds).filter(geom__intersects=zone.geom)) if zone.geom else []
    others = of_kinds(kinds).of(zone.jurisdiction).exclude(pk__in=[facility.pk for facility in inside])
    doubts = [(facility, reason) for facility in others if (reason := _doubt(facility, zone))]
    known = zone.geom is not None and bool(inside or others)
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
            [] if inside or others else [NONE_LOADED],
            zone.jurisdiction,
        ),
    }


def _doubt(facility: Facility, zone: Zone) -> rows.Reason | None:
    """Why a facility that the outline misses may be inside all the same."""
    if facility.geom is None:
        return "no_position"
    if zone.geom is None:
        return "no_outline"
    if zone.scenario_id and facility.ground_cm is None:
        return "no_terrain"
    if facility.precision == Precision.TOWN and zone.towns.filter(town=facility.town_id).exists():
        return "rough_position"
    return None
