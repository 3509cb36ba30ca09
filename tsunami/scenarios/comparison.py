"""Compares two waters of any kind, town by town."""

from collections.abc import Sequence
from typing import Any, Literal, TypedDict, cast

from geo.api.fields import JurisdictionField, SlugOf
from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.provenance import Provenance, combined, total
from geo.text import Text, say
from tsunami.fields import BasisField, LevelField
from tsunami.heights import Basis
from tsunami.models import Scenario
from tsunami.towns_below import TownBelow, TownRow, TownsBelow, UnknownTown, towns_below
from tsunami.water import Level, Water, WaterFacts, WaterQuery, area_and_water, of_scenario

Side = Literal["first", "other", "both"]
NET = Text(
    "A change is the other water's figure less the first's, over the towns that both can judge. "
    "Within a town, the two may reach different homes even where the figures are equal.",
    "増減は、両方で判定できた町丁・字について、比較相手の値から基準の値を引いたものです。"
    "値が同じでも、町丁・字の中で浸水する場所は異なることがあります。",
)


class ComparisonQuery(WaterQuery):
    jurisdiction = JurisdictionField(required=False)
    other_level_m = LevelField(required=False, help_text="The level to compare with.")
    other_scenario = SlugOf(
        Scenario.objects.defer("geom"), required=False, help_text="In place of other_level_m."
    )
    other_basis = BasisField(required=False)


class Names(TypedDict):
    water: str
    other_water: str


class ComparedTown(TownRow, Names):
    reached_by: Side
    share_below: float
    other_share_below: float
    population_below: int | None
    other_population_below: int | None
    population_change: int | None
    # Either verdict is within the terrain's error.
    uncertain: bool
    partly_covered: bool


class UncomparedTown(UnknownTown, Names):
    unknown_in: Side


class ComparisonSummary(WaterFacts, Names):
    """Its counts leave out the towns that either water cannot judge."""

    jurisdiction: str
    other_level_m: float | None
    other_basis: Basis
    other_scenario: str | None
    towns: int
    towns_compared: int
    towns_both: int | None
    towns_first_only: int | None
    towns_other_only: int | None
    towns_unknown: int
    jurisdictions_unknown: int
    population_below: int | None
    other_population_below: int | None
    population_change: int | None
    population_unknown: int | None


class Comparison(Provenance):
    summary: ComparisonSummary
    results: list[ComparedTown]
    unknown: list[UncomparedTown]


def area_and_waters(asked: dict[str, Any]) -> tuple[Jurisdiction, Water, Water]:
    """Either scenario implies its jurisdiction. A bare other level takes the first water's basis."""
    if "other_level_m" in asked and "other_scenario" in asked:
        raise BadParameter(
            "other_scenario",
            say(
                "Give either `other_level_m` or `other_scenario`.", "other_level_m と同時には指定できません。"
            ),
        )
    if "other_scenario" in asked:
        implied = {} if "scenario" in asked else {"jurisdiction": asked["other_scenario"].jurisdiction}
        return *area_and_water(implied | asked), of_scenario(
            asked["other_scenario"], asked.get("other_basis")
        )
    jurisdiction, first = area_and_water(asked)
    if "other_level_m" not in asked:
        raise BadParameter(
            "other_level_m",
            say(
                "Give `other_level_m` or `other_scenario`.",
                "比較する水位（または other_scenario）が必要です。",
            ),
        )
    basis = asked.get("other_basis", asked.get("basis", first.facts()["basis"]))
    return jurisdiction, first, Level(asked["other_level_m"], basis)


def compare(jurisdiction: Jurisdiction, water: Water, other_water: Water) -> Comparison:
    first, other = answers = towns_below(jurisdiction, water), towns_below(jurisdiction, other_water)
    names = Names(water=water.name, other_water=other_water.name)
    unknown = _unknown(first, other, names)
    left_out = {row["code"] for row in unknown}
    in_first, in_other = (_by_code(each["results"]) for each in answers)
    doubtful = {row["code"] for each in answers for row in each["possibly_below"]}
    results = [
        _compared(in_first.get(code), in_other.get(code), code in doubtful, names)
        for code in sorted((in_first.keys() | in_other.keys()) - left_out)
    ]
    towns_unknown = sum(row["reason"] != "no_towns" for row in unknown)
    compared = first["summary"]["towns"] - towns_unknown
    other_facts = other_water.facts()

    def reached_by(side: Side) -> int | None:
        return sum(row["reached_by"] == side for row in results) if compared else None

    def people(key: Literal["population_below", "other_population_below", "population_change"]) -> int | None:
        return total(row[key] for row in results) if compared else None

    return {
        "summary": {
            "jurisdiction": jurisdiction.code,
            **names,
            **water.facts(),
            "other_level_m": other_facts["level_m"],
            "other_basis": other_facts["basis"],
            "other_scenario": other_facts["scenario"],
            "towns": first["summary"]["towns"],
            "towns_compared": compared,
            "towns_both": reached_by("both"),
            "towns_first_only": reached_by("first"),
            "towns_other_only": reached_by("other"),
            "towns_unknown": towns_unknown,
            "jurisdictions_unknown": len(unknown) - towns_unknown,
            "population_below": people("population_below"),
            "other_population_below": people("other_population_below"),
            "population_change": people("population_change"),
            "population_unknown": total(row["population"] for row in unknown),
        },
        "results": results,
        "unknown": unknown,
        **combined(answers, [NET]),
    }


def _by_code(rows: Sequence[TownBelow]) -> dict[str, TownBelow]:
    return {row["code"]: row for row in rows}


def _compared(first: TownBelow | None, other: TownBelow | None, doubtful: bool, names: Names) -> ComparedTown:
    """A side is None where its water does not reach the town."""
    reached = [row for row in (first, other) if row]
    before, after = (row["population_below"] if row else 0 for row in (first, other))
    return {
        **cast(TownRow, {key: value for key, value in reached[0].items() if key in TownRow.__annotations__}),
        "reached_by": _side(bool(first), bool(other)),
        "share_below": first["share_below"] if first else 0.0,
        "other_share_below": other["share_below"] if other else 0.0,
        "population_below": before,
        "other_population_below": after,
        "population_change": None if before is None or after is None else after - before,
        "uncertain": doubtful or any(row["uncertain"] for row in reached),
        "partly_covered": any(row["partly_covered"] for row in reached),
        **names,
    }


def _unknown(first: TownsBelow, other: TownsBelow, names: Names) -> list[UncomparedTown]:
    in_first, in_other = ({row["code"]: row for row in each["unknown"]} for each in (first, other))
    return [
        {**row, "unknown_in": _side(code in in_first, code in in_other), **names}
        for code, row in sorted((in_other | in_first).items())
    ]


def _side(first: bool, other: bool) -> Side:
    if first and other:
        return "both"
    return "first" if first else "other"
