"""Which towns lie below a level. A look-up in the stored curves: no raster is opened."""

from itertools import groupby
from operator import itemgetter
from typing import Any, Literal, TypedDict

from geo import codes, sql
from geo.answers import Provenance, provenance, total
from geo.models import Jurisdiction
from geo.text import Text
from tsunami import heights
from tsunami.water import Level, Water, WaterFacts

Reason = Literal["no_terrain", "partly_covered", "no_sea", "no_towns"]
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
    "no_towns": Text("Its towns are not loaded.", "町丁・字のデータが未登録です。"),
}
PEOPLE = Text(
    "People below is an estimate of residents only: a town's population times its share of land below.",
    "人口は、町丁の居住人口に水位より低い面積の割合を掛けた推計です。通勤者や来訪者は含みません。",
)
PARTS = """
    SELECT town.code, town.name, town.jurisdiction_id AS jurisdiction, area.name AS jurisdiction_name,
           town.population, town.source_id, part.partly_covered, part.lowest_cm, part.onset_cm, part.land_m2,
           terrain.error_m, terrain.source_id AS terrain_source_id,
           CASE WHEN part.lowest_cm >= %(level_cm)s THEN 0
                WHEN %(connected)s THEN part.onset_area_m2[width_bucket(%(level_cm)s - 1, part.onset_steps_cm)]
                ELSE part.ground_area_m2[width_bucket(%(level_cm)s - 1, part.ground_steps_cm)] END AS below_m2
    FROM geo_town town
    JOIN geo_jurisdiction area ON area.code = town.jurisdiction_id
    LEFT JOIN tsunami_townprofile part ON part.town_id = town.code
    LEFT JOIN tsunami_terrain terrain ON terrain.id = part.terrain_id
    WHERE town.jurisdiction_id = ANY(%(codes)s)
    ORDER BY town.code, terrain.error_m
"""


class TownRow(TypedDict):
    code: str
    name: str
    jurisdiction: str
    jurisdiction_name: str
    population: int | None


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


class TownsSummary(WaterFacts):
    jurisdiction: str
    towns: int
    towns_judged: int
    towns_below: int | None
    towns_possibly_below: int | None
    towns_unknown: int
    population: int | None
    population_below: int | None
    population_unknown: int | None


class TownsBelow(Provenance):
    summary: TownsSummary
    results: list[TownBelow]
    possibly_below: list[TownBelow]
    unknown: list[UnknownTown]


def towns_below(jurisdiction: Jurisdiction, water: Water) -> TownsBelow:
    asked = {"level_cm": heights.level_cm(water.level_m), "connected": water.basis == "connected"}
    parts = sql.rows(PARTS, {"codes": jurisdiction.codes, **asked})
    towns = [list(group) for _, group in groupby(parts, itemgetter("code"))]
    lists: dict[str, list[Any]] = {"below": [], "possibly_below": [], "outside": [], "unknown": []}
    for town in towns:
        status, row = _judge(town, water)
        lists[status].append(row)
    judged = len(towns) - len(lists["unknown"])
    unknown = lists["unknown"] + unloaded(jurisdiction, {part["jurisdiction"] for part in parts})
    sources = {part[key] for part in parts for key in ("source_id", "terrain_source_id")}
    return {
        "summary": {
            "jurisdiction": jurisdiction.code,
            **water.facts(),
            "towns": len(towns),
            "towns_judged": judged,
            "towns_below": len(lists["below"]) if judged else None,
            "towns_possibly_below": len(lists["possibly_below"]) if judged else None,
            "towns_unknown": len(lists["unknown"]),
            "population": total(town[0]["population"] for town in towns) if towns else None,
            "population_below": total(row["population_below"] for row in lists["below"]) if judged else None,
            "population_unknown": total(row["population"] for row in unknown),
        },
        "results": lists["below"],
        "possibly_below": lists["possibly_below"],
        "unknown": unknown,
        **provenance({*sources, water.source_id}, [*water.caveats(), PEOPLE], jurisdiction),
    }


def _judge(parts: list[dict[str, Any]], level: Level) -> tuple[heights.Status, Any]:
    """A town is as wet as the wettest of its parts."""
    first = parts[0]
    town = {key: first[key] for key in TownRow.__annotations__}
    if first["land_m2"] is None:
        return "unknown", {**town, **_because("no_terrain")}
    verdicts = [
        heights.judge(p["lowest_cm"], p["onset_cm"], p["error_m"], level.level_m, level.basis) for p in parts
    ]
    order = ("below", "possibly_below", "unknown", "outside")
    deciding = min(range(len(parts)), key=lambda i: (order.index(verdicts[i].status), verdicts[i].uncertain))
    status, uncertain = verdicts[deciding]
    if status == "unknown" or (status == "outside" and first["partly_covered"]):
        return "unknown", {**town, **_because("no_sea" if status == "unknown" else "partly_covered")}
    if status == "outside":
        return status, town
    share = sum(part["below_m2"] or 0 for part in parts) / sum(part["land_m2"] for part in parts)
    onsets = [part["onset_cm"] for part in parts if part["onset_cm"] is not None]
    return status, {
        **town,
        "population_below": None if first["population"] is None else round(first["population"] * share),
        "lowest_m": heights.metres(min(part["lowest_cm"] for part in parts)),
        "onset_m": heights.metres(min(onsets, default=None)),
        "share_below": max(round(share, 4), 0.0001) if share else 0.0,
        "error_m": parts[deciding]["error_m"],
        "uncertain": uncertain,
        "partly_covered": first["partly_covered"],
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
            "reason": "no_towns",
            "note": str(NOTES["no_towns"]),
        }
        for place in codes.smallest_within(jurisdiction.codes)
        or ([] if loaded else [codes.Government(jurisdiction.code, jurisdiction.name)])
        if place.code not in loaded
    ]


def _because(reason: Reason) -> dict[str, str]:
    return {"reason": reason, "note": str(NOTES[reason])}
