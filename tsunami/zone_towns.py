"""Which towns a zone covers."""

from typing import Literal, TypedDict

from geo.answers import Provenance, provenance, total
from geo.models import Town
from geo.text import Text, say
from tsunami.below import TownRow
from tsunami.models import Zone, ZoneTown
from tsunami.water import SCREENING

PEOPLE = Text(
    "Population counts the residents of whole towns. People inside is an estimate by share of area.",
    "人口は町丁全体の居住人口です。区域内の人口は面積の割合による推計です。",
)


class TownInZone(TownRow):
    population_inside: int | None
    share_inside: float
    partly_included: bool
    note: str


class Gap(TypedDict):
    name: str
    reason: Literal["no_towns", "no_terrain"]
    note: str


class ZoneSummary(TypedDict):
    zone: str
    name: str
    level_m: float | None
    towns: int | None
    population: int | None
    population_inside: int | None


class ZoneTowns(Provenance):
    summary: ZoneSummary
    results: list[TownInZone]
    unknown: list[Gap]


def zone_towns(zone: Zone) -> ZoneTowns:
    links = zone.towns.select_related("town__jurisdiction").order_by("town_id")
    covered = list(links.defer("town__geom", "town__jurisdiction__geom", "town__jurisdiction__boundary"))
    results, unknown = [_row(link) for link in covered], gaps(zone)
    known = bool(results) or not unknown
    return {
        "summary": {
            "zone": zone.slug,
            "name": zone.name,
            "level_m": zone.level_m,
            "towns": len(results) if known else None,
            "population": total(row["population"] for row in results) if known else None,
            "population_inside": total(row["population_inside"] for row in results) if known else None,
        },
        "results": results,
        "unknown": unknown,
        **provenance(
            {zone.source_id, *(link.town.source_id for link in covered)},
            [PEOPLE, SCREENING] if zone.scenario_id else [PEOPLE],
            zone.jurisdiction,
        ),
    }


def gaps(zone: Zone) -> list[Gap]:
    """The parts of a zone whose towns are not known."""
    name = zone.jurisdiction.name
    if not Town.objects.filter(jurisdiction__in=zone.jurisdiction.codes).exists():
        return [
            {
                "name": name,
                "reason": "no_towns",
                "note": say("Its towns are not loaded.", "町丁・字が未登録です。"),
            }
        ]
    if zone.scenario and not zone.scenario.complete:
        note = say("Terrain does not cover all of it.", "標高データのない範囲があります。")
        return [{"name": name, "reason": "no_terrain", "note": note}]
    return []


def _row(link: ZoneTown) -> TownInZone:
    town, partly = link.town, link.share < 1
    return {
        "code": town.code,
        "name": town.name,
        "jurisdiction": town.jurisdiction_id,
        "jurisdiction_name": town.jurisdiction.name,
        "population": town.population,
        "population_inside": None if town.population is None else round(town.population * link.share),
        "share_inside": round(link.share, 4),
        "partly_included": partly,
        "note": say("Partly inside.", "一部が区域内です。") if partly else "",
    }
