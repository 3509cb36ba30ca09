"""Finds the towns that lie below a water level.

It is a look-up in the stored curves: no raster is opened.
"""

from array import array
from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, Literal, NamedTuple, TypedDict, cast

from geo import codes
from geo.db import revisions, sql
from geo.models import Jurisdiction
from geo.provenance import Provenance, provenance, total
from geo.text import Text
from tsunami import heights
from tsunami.terrain.curves import Curve
from tsunami.water import Level, OfficialMap, Water, WaterFacts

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
    "not_mapped": Text("The official map is not of its area.", "この浸水想定の対象地域の外です。"),
    "no_towns": Text("Its towns are not loaded.", "町丁・字のデータが未登録です。"),
}
PEOPLE = Text(
    "People below is an estimate of residents only: a town's population times its share of land below.",
    "人口は、町丁の居住人口に水位より低い面積の割合を掛けた推計です。通勤者や来訪者は含みません。",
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
SOME_COUNTS = Text(
    "Some of these towns have no count of people who need help, or of visitors, so those totals are too low.",
    "要支援者数または来訪者数が未入力の町丁があり、その合計は実際より少なくなります。",
)
Counted = Mapping[str, Any]
WETTEST_FIRST = {"below": 0, "possibly_below": 1, "unknown": 2, "outside": 3}


class TownRow(TypedDict):
    code: str
    name: str
    jurisdiction: str
    jurisdiction_name: str
    population: int | None
    needing_help: int | None
    visitors: int | None


class Counts(TypedDict):
    """Of whole towns, as far as officers have entered them."""

    needing_help: int | None
    visitors: int | None


class TownBelow(TownRow):
    population_below: int | None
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
    population_unknown: int | None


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


class Measured(NamedTuple):
    row: TownRow
    parts: list[Part]
    land_m2: float
    lowest_m: float | None
    onset_m: float | None
    partly_covered: bool


@revisions.remembered("geo_town", "geo_jurisdiction", "tsunami_townprofile", "tsunami_terrain", size=32)
def _measured(*codes: str) -> tuple[list[Measured], set[int]]:
    """The towns with their curves, and their sources."""
    found = sql.rows(PARTS, {"codes": list(codes)})
    towns = []
    for _, group in groupby(found, itemgetter("code")):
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
            )
        )
    return towns, {row[key] for row in found for key in ("source_id", "terrain_source_id")}


def _curves(row: dict[str, Any]) -> dict[str, Curve]:
    return {
        basis: Curve(array("i", row[f"{name}_steps_cm"]), array("d", row[f"{name}_area_m2"]))
        for basis, name in (("ground", "ground"), ("connected", "onset"))
    }


def towns_below(jurisdiction: Jurisdiction, water: Water) -> TownsBelow:
    towns, sources = _measured(*jurisdiction.codes)
    lists: dict[str, list[Any]] = {status: [] for status in WETTEST_FIRST}
    flooded = (
        dict(water.scenario.towns.values_list("town", "share")) if isinstance(water, OfficialMap) else {}
    )
    for town in towns:
        status, row = _judge(town, water) if isinstance(water, Level) else _look_up(town, water, flooded)
        lists[status].append(row)
    judged = len(towns) - len(lists["unknown"])
    unknown = lists["unknown"] + unloaded(jurisdiction, {town.row["jurisdiction"] for town in towns})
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
            **counts(lists["below"]),
            "population_unknown": total(row["population"] for row in unknown),
        },
        "results": lists["below"],
        "possibly_below": lists["possibly_below"],
        "unknown": unknown,
        **provenance(
            {*sources, water.source_id},
            [*water.caveats(jurisdiction), PEOPLE, *count_caveats(lists["below"])],
            jurisdiction,
        ),
    }


def not_cleared(answer: TownsBelow) -> set[str]:
    """The codes of the towns that are not known to be outside."""
    return {town["code"] for town in (*answer["results"], *answer["possibly_below"], *answer["unknown"])}


def _judge(town: Measured, level: Level) -> tuple[heights.Status, Any]:
    """A town is as wet as the wettest of its parts, and certainly so if any of those is."""
    if not town.parts:
        return "unknown", {**town.row, **_because("no_terrain")}
    verdicts = [
        (heights.judge(part.lowest_cm, part.onset_cm, part.error_m, level.level_m, level.basis), part.error_m)
        for part in town.parts
    ]
    (status, uncertain), error_m = min(
        verdicts, key=lambda each: (WETTEST_FIRST[each[0].status], each[0].uncertain)
    )
    if status == "unknown" or (status == "outside" and town.partly_covered):
        return "unknown", {**town.row, **_because("no_sea" if status == "unknown" else "partly_covered")}
    if status == "outside":
        return status, town.row
    share = 0.0
    if status == "below":
        share = sum(part.curves[level.basis].area_below(level.level_m) for part in town.parts) / town.land_m2
    return status, _row(town, share, error_m, uncertain, town.partly_covered)


def _look_up(town: Measured, official: OfficialMap, flooded: dict[str, float]) -> tuple[heights.Status, Any]:
    if share := flooded.get(town.row["code"]):
        return "below", _row(town, share, None, uncertain=False, partly_covered=False)
    if town.row["jurisdiction"] in official.codes:
        return "outside", town.row
    return "unknown", {**town.row, **_because("not_mapped")}


def _row(
    town: Measured, share: float, error_m: float | None, uncertain: bool, partly_covered: bool
) -> TownBelow:
    population = town.row["population"]
    return {
        **town.row,
        "population_below": None if population is None else round(population * share),
        "lowest_m": town.lowest_m,
        "onset_m": town.onset_m,
        "share_below": share and max(round(share, 4), 0.0001),
        "error_m": error_m,
        "uncertain": uncertain,
        "partly_covered": partly_covered,
    }


def counts(towns: Sequence[Counted]) -> Counts:
    if not towns:
        return {"needing_help": None, "visitors": None}
    return {
        "needing_help": total(town["needing_help"] for town in towns),
        "visitors": total(town["visitors"] for town in towns),
    }


def count_caveats(towns: Sequence[Counted]) -> list[Text]:
    entered = [{town[key] is not None for town in towns} for key in Counts.__annotations__]
    return [SOME_COUNTS] if {True, False} in entered else []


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
