"""Finds the towns that lie below a water level.

It is a look-up in the stored curves: no raster is opened.
"""

import math
from array import array
from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, Literal, NamedTuple, TypedDict, cast

from geo import codes
from geo.db import revisions, sql
from geo.homes import basis as bases
from geo.homes.basis import OverallBasis, PeopleBasis
from geo.models import Jurisdiction
from geo.provenance import Provenance, provenance, total
from geo.text import Text
from tsunami import heights
from tsunami.models import FloodedTown
from tsunami.people.entered_counts import Counts, count_caveats, counts
from tsunami.people.shares import PeopleCurve, people_share
from tsunami.terrain.curves import Curve
from tsunami.water import Level, OfficialMap, Water, WaterFacts
from tsunami.zones import stand_ins
from tsunami.zones.stand_ins import ZonePointer

Reason = Literal["no_terrain", "partly_covered", "no_sea", "no_towns", "not_mapped"]
NOTES: dict[Reason, Text] = {
    "no_terrain": Text("No heights are loaded for it.", "標高データがありません。"),
    "partly_covered": Text(
        "The terrain covers only part of it. That part is above the level; the rest is unknown.",
        "標高データが一部にしかありません。その部分は水位より高く、残りは不明です。",
    ),
    "no_sea": Text(
        "Its terrain does not reach the sea, so whether it is connected is unknown.",
        "標高データが海まで届いておらず、海とつながるかは不明です。",
    ),
    "not_mapped": Text(
        "The official map is not of its area.", "この浸水想定の対象地域ではないため、浸水するかは不明です。"
    ),
    "no_towns": Text("Its towns are not loaded.", "町丁・字のデータが未登録です。"),
}
PEOPLE = Text(
    "People below is an estimate of residents only: a town's population times its share of land below.",
    "人口は、町丁・字の居住人口に水位より低い面積の割合を掛けた推計です。通勤者や来訪者は含みません。",
)
PEOPLE_AT_HOME = Text(
    "People below is an estimate of residents only: a town's population, placed on its homes and counted where "
    "the water is.",
    "人口は、町丁・字の居住人口を住まいの位置に配分し、水が届く範囲で数えた推計です。通勤者や来訪者は含みません。",
)
PARTS = """
    SELECT town.code, town.name, town.jurisdiction_id AS jurisdiction, area.name AS jurisdiction_name,
           town.population, town.needing_help, town.visitors, town.source_id, terrain.error_m, terrain.source_id AS terrain_source_id,
           partly_covered, lowest_cm, onset_cm, land_m2, ground_steps_cm, ground_area_m2, onset_steps_cm, onset_area_m2
    FROM geo_town town
    JOIN geo_jurisdiction area ON area.code = town.jurisdiction_id
    LEFT JOIN tsunami_townprofile part ON part.town_id = town.code
    LEFT JOIN tsunami_terrain terrain ON terrain.id = part.terrain_id
    WHERE town.jurisdiction_id = ANY(%(codes)s)
    ORDER BY town.code, terrain.error_m
"""
HOMES = """
    SELECT town.code, basis, sparse_buildings, sources, ground_steps_cm, ground_share, onset_steps_cm, onset_share
    FROM geo_town town
    JOIN geo_townhomes homes ON homes.town_id = town.code
    LEFT JOIN tsunami_peopleprofile profile ON profile.town_id = town.code
    WHERE town.jurisdiction_id = ANY(%(codes)s)
"""
TABLES = (
    "geo_town",
    "geo_jurisdiction",
    "geo_townhomes",
    "tsunami_townprofile",
    "tsunami_peopleprofile",
    "tsunami_terrain",
)
WETTEST_FIRST = {"below": 0, "possibly_below": 1, "unknown": 2, "outside": 3}


class TownRow(TypedDict):
    code: str
    name: str
    jurisdiction: str
    jurisdiction_name: str
    population: int | None
    needing_help: int | None
    visitors: int | None


class TownBelow(TownRow):
    population_below: int | None
    people_basis: PeopleBasis
    lowest_m: float | None
    onset_m: float | None
    share_below: float
    error_m: float | None
    uncertain: bool
    partly_covered: bool


class UnknownTown(TownRow):
    reason: Reason
    note: str


class TownsSummary(WaterFacts, Counts):
    jurisdiction: str
    towns: int
    towns_judged: int
    towns_below: int | None
    towns_possibly_below: int | None
    towns_unknown: int
    # Those whose towns are not loaded, and which no other count includes.
    jurisdictions_unknown: int
    population: int | None
    population_below: int | None
    people_basis: OverallBasis
    population_unknown: int | None
    # The plan's zones that hold towns which could not be judged.
    zones: list[ZonePointer]


class TownsBelow(Provenance):
    summary: TownsSummary
    results: list[TownBelow]
    possibly_below: list[TownBelow]
    unknown: list[UnknownTown]


class Part(NamedTuple):
    lowest_cm: int
    onset_cm: int | None
    error_m: float
    curves: dict[str, Curve]


class Residents(NamedTuple):
    """Where a town's people live. There are no curves where none of its homes has a height."""

    basis: PeopleBasis = "area"
    sparse_buildings: bool = False
    sources: Sequence[int] = ()
    curves: Mapping[str, PeopleCurve] = {}


class People(NamedTuple):
    """Those of a town whom the water reaches."""

    share: float
    basis: PeopleBasis


class Measured(NamedTuple):
    row: TownRow
    parts: list[Part]
    land_m2: float
    lowest_m: float | None
    onset_m: float | None
    partly_covered: bool
    residents: Residents = Residents()
    # No level up to this height can reach it, even within the terrain's error.
    clear_cm: float = -math.inf
    # Its row when it is only possibly below, which is the same at every level.
    within_error: Mapping[str, Any] = {}


@revisions.remembered(*TABLES, size=32)
def _measured(*codes: str) -> tuple[list[Measured], set[int]]:
    """The towns with their curves, and their sources."""
    found = sql.rows(PARTS, {"codes": list(codes)})
    residents = {row["code"]: _residents(row) for row in sql.rows(HOMES, {"codes": list(codes)})}
    towns = []
    for code, group in groupby(found, itemgetter("code")):
        first, *rest = group
        rows = [first, *rest] if first["land_m2"] else []
        parts = [Part(row["lowest_cm"], row["onset_cm"], row["error_m"], _curves(row)) for row in rows]
        towns.append(
            Measured(
                cast(TownRow, {key: first[key] for key in TownRow.__annotations__}),
                parts,
                sum(row["land_m2"] for row in rows),
                heights.metres(min((part.lowest_cm for part in parts), default=None)),
                heights.metres(
                    min((part.onset_cm for part in parts if part.onset_cm is not None), default=None)
                ),
                bool(first["partly_covered"]),
                residents.get(code, Residents()),
                -math.inf if first["partly_covered"] else _clear_cm(parts),
            )
        )
    towns = [town._replace(within_error=_within_error(town)) for town in towns]
    return towns, {row[key] for row in found for key in ("source_id", "terrain_source_id")}


def _curves(row: dict[str, Any]) -> dict[str, Curve]:
    return {
        basis: Curve(array("i", row[f"{name}_steps_cm"]), array("d", row[f"{name}_area_m2"]))
        for basis, name in (("ground", "ground"), ("connected", "onset"))
    }


def _within_error(town: Measured) -> TownBelow:
    nobody = People(0, town.residents.basis if town.residents.curves else "area")
    return _row(town, 0.0, nobody, None, uncertain=True, partly_covered=town.partly_covered)


def _clear_cm(parts: list[Part]) -> float:
    return min((part.lowest_cm - round(part.error_m * 100) for part in parts), default=-math.inf)


def _residents(row: dict[str, Any]) -> Residents:
    curves = {
        basis: PeopleCurve(array("i", row[f"{name}_steps_cm"]), array("d", row[f"{name}_share"]))
        for basis, name in (("ground", "ground"), ("connected", "onset"))
        if row[f"{name}_steps_cm"] is not None
    }
    return Residents(row["basis"], row["sparse_buildings"], row["sources"], curves)


def towns_below(jurisdiction: Jurisdiction, water: Water) -> TownsBelow:
    towns, sources = _measured(*jurisdiction.codes)
    lists: dict[str, list[Any]] = {status: [] for status in WETTEST_FIRST}
    counted = []
    for town, (status, row) in _verdicts(towns, water):
        lists[status].append(row)
        if status == "below":
            counted.append(town.residents)
    placed_on = [row["people_basis"] for row in lists["below"]]
    people_basis = bases.overall(placed_on)
    people_caveats = [
        PEOPLE if people_basis == "area" else PEOPLE_AT_HOME,
        *bases.caveats(placed_on, sum(each.sparse_buildings for each in counted)),
    ]
    judged = len(towns) - len(lists["unknown"])
    unknown = lists["unknown"] + unloaded(jurisdiction, {town.row["jurisdiction"] for town in towns})
    zones = stand_ins.zones_holding(jurisdiction, {town["code"] for town in unknown})
    return {
        "summary": {
            "jurisdiction": jurisdiction.code,
            **water.facts(),
            "towns": len(towns),
            "towns_judged": judged,
            "towns_below": len(lists["below"]) if judged else None,
            "towns_possibly_below": len(lists["possibly_below"]) if judged else None,
            "towns_unknown": len(lists["unknown"]),
            "jurisdictions_unknown": len(unknown) - len(lists["unknown"]),
            "population": total(town.row["population"] for town in towns) if towns else None,
            "population_below": total(row["population_below"] for row in lists["below"]) if judged else None,
            "people_basis": people_basis,
            **counts(lists["below"]),
            "population_unknown": total(row["population"] for row in unknown),
            "zones": zones,
        },
        "results": lists["below"],
        "possibly_below": lists["possibly_below"],
        "unknown": unknown,
        **provenance(
            {*sources, water.source_id, *(source for each in counted for source in each.sources)},
            [
                *water.caveats(jurisdiction),
                *people_caveats,
                *count_caveats(lists["below"]),
                *stand_ins.caveats(zones),
            ],
            jurisdiction,
        ),
    }


def not_cleared(answer: TownsBelow) -> set[str]:
    """The codes of the towns that are not known to be outside."""
    return {town["code"] for town in (*answer["results"], *answer["possibly_below"], *answer["unknown"])}


def _verdicts(towns: list[Measured], water: Water) -> list[tuple[Measured, tuple[heights.Status, Any]]]:
    """A town that is well clear of a level is in no list, and is left out."""
    if isinstance(water, Level):
        level_cm = heights.level_cm(water.level_m)
        return [(town, _judge(town, water)) for town in towns if town.clear_cm < level_cm]
    flooded = _flooded(water.scenario.pk)
    return [(town, _look_up(town, water, flooded)) for town in towns]


@revisions.remembered("tsunami_floodedtown", size=32)
def _flooded(scenario_id: int) -> dict[str, FloodedTown]:
    return {link.town_id: link for link in FloodedTown.objects.filter(scenario=scenario_id)}


def _judge(town: Measured, level: Level) -> tuple[heights.Status, Any]:
    """A town is as wet as the wettest of its parts, and certainly so if any of those is."""
    if not town.parts:
        return "unknown", {**town.row, **_because("no_terrain")}
    first = town.parts[0]
    error_m = first.error_m
    status, uncertain = heights.judge(first.lowest_cm, first.onset_cm, error_m, level.level_m, level.basis)
    for part in town.parts[1:]:
        other = heights.judge(part.lowest_cm, part.onset_cm, part.error_m, level.level_m, level.basis)
        if (WETTEST_FIRST[other.status], other.uncertain) < (WETTEST_FIRST[status], uncertain):
            (status, uncertain), error_m = other, part.error_m
    if status == "unknown" or (status == "outside" and town.partly_covered):
        return "unknown", {**town.row, **_because("no_sea" if status == "unknown" else "partly_covered")}
    if status == "outside":
        return status, town.row
    if status == "possibly_below":
        return status, {**town.within_error, "error_m": error_m}
    share = sum(part.curves[level.basis].area_below(level.level_m) for part in town.parts) / town.land_m2
    curve = town.residents.curves.get(level.basis)
    people = (
        People(curve.share_below(level.level_m), town.residents.basis) if curve else People(share, "area")
    )
    return status, _row(town, share, people, error_m, uncertain, town.partly_covered)


def _look_up(
    town: Measured, official: OfficialMap, flooded: dict[str, FloodedTown]
) -> tuple[heights.Status, Any]:
    if link := flooded.get(town.row["code"]):
        people = People(people_share(link), town.residents.basis)
        return "below", _row(town, link.share, people, None, uncertain=False, partly_covered=False)
    if (
        town.row["jurisdiction"] in official.codes
        and town.row["code"] not in official.coverage.unmapped_towns
    ):
        return "outside", town.row
    return "unknown", {**town.row, **_because("not_mapped")}


def _row(
    town: Measured, share: float, people: People, error_m: float | None, uncertain: bool, partly_covered: bool
) -> TownBelow:
    population = town.row["population"]
    return {
        **town.row,
        "population_below": None if population is None else round(population * people.share),
        "people_basis": people.basis,
        "lowest_m": town.lowest_m,
        "onset_m": town.onset_m,
        "share_below": share and max(round(share, 4), 0.0001),
        "error_m": error_m,
        "uncertain": uncertain,
        "partly_covered": partly_covered,
    }


def unloaded(jurisdiction: Jurisdiction, loaded: set[str]) -> list[UnknownTown]:
    """The wards and municipalities of a jurisdiction that have no towns, and so cannot be judged."""
    return [
        {
            "code": place.code,
            "name": place.name,
            "jurisdiction": place.code,
            "jurisdiction_name": place.name,
            "population": None,
            "needing_help": None,
            "visitors": None,
            "reason": "no_towns",
            "note": str(NOTES["no_towns"]),
        }
        for place in codes.smallest_within(jurisdiction.codes)
        or ([] if loaded else [codes.Government(jurisdiction.code, jurisdiction.name)])
        if place.code not in loaded
    ]


def _because(reason: Reason) -> dict[str, str]:
    return {"reason": reason, "note": str(NOTES[reason])}
