"""Lists the towns that a zone covers, with their populations."""

from typing import Literal, TypedDict, cast

from geo.homes import basis as bases
from geo.homes.basis import OverallBasis, PeopleBasis
from geo.models import Jurisdiction, Town, TownHomes
from geo.provenance import Provenance, provenance, total
from geo.text import Text, say
from tsunami.models import Zone, ZoneEntry, ZoneTown
from tsunami.people.entered_counts import Counts, count_caveats, counts
from tsunami.people.shares import people_share
from tsunami.water import SCREENING
from tsunami.zones import district_lists

PEOPLE = Text(
    "Population counts the residents of whole towns. People inside is an estimate by share of area, "
    "which counts a town with a qualifier in whole.",
    "人口は町丁・字全体の居住人口です。区域内の人口は面積の割合による推計で、ただし書きのある町丁・字は全体を数えます。",
)
PEOPLE_AT_HOME = Text(
    "Population counts the residents of whole towns. People inside is an estimate of those whose homes are "
    "inside, which counts a town with a qualifier in whole.",
    "人口は町丁・字全体の居住人口です。区域内の人口は住まいの位置による推計で、ただし書きのある町丁・字は全体を数えます。",
)
NOT_WHOLE = Text("Part of this zone has no outline yet.", "この区域には、範囲が不明な部分があります。")


class TownInZone(Counts):
    code: str | None
    name: str
    jurisdiction: str
    jurisdiction_name: str
    population: int | None
    population_inside: int | None
    # Null where the town is counted in whole.
    people_basis: PeopleBasis | None
    share_inside: float | None
    partly_included: bool
    marked: bool
    note: str


class Shore(TypedDict):
    name: str
    jurisdiction: str
    jurisdiction_name: str
    width_m: float
    note: str


class Gap(TypedDict):
    name: str
    reason: Literal["no_towns", "no_terrain", "unmatched"]
    note: str


class ZoneSummary(Counts):
    zone: str
    name: str
    level_m: float | None
    towns: int | None
    towns_marked: int
    complete: bool
    population: int | None
    population_inside: int | None
    people_basis: OverallBasis


class ZoneTowns(Provenance):
    summary: ZoneSummary
    results: list[TownInZone]
    shore: list[Shore]
    unknown: list[Gap]


def zone_towns(zone: Zone) -> ZoneTowns:
    covered = list(zone.towns.select_related("town", "entry").defer("town__geom").order_by("town_id"))
    entries = list(zone.entries.all())
    loaded = district_lists.loaded_places(entries)
    by_name = [entry for entry in entries if entry.jurisdiction_id not in loaded and not entry.shore]
    divided = [link.town_id for link in covered if link.share < 1]
    homes = TownHomes.objects.defer("points").in_bulk(divided)
    results = [*(_row(link, homes.get(link.town_id)) for link in covered), *map(_named, by_name)]
    placed_on = [row["people_basis"] for row in results]
    people_basis = bases.overall(placed_on)
    unknown = _gaps(zone, entries, loaded)
    # A zone that is only a shore has people in it, though none can be counted.
    known = bool(results) or not (unknown or entries)
    caveats = [
        PEOPLE if people_basis in (None, "area") else PEOPLE_AT_HOME,
        *bases.caveats(placed_on, sum(each.sparse_buildings for each in homes.values())),
        *count_caveats(results),
    ]
    if zone.scenario_id and zone.level_m is not None:
        caveats.append(SCREENING)
    return {
        "summary": {
            "zone": zone.slug,
            "name": zone.name,
            "level_m": zone.level_m,
            "towns": len(results) if known else None,
            "complete": not unknown,
            "towns_marked": sum(row["marked"] for row in results),
            "population": total(row["population"] for row in results) if known else None,
            "population_inside": total(row["population_inside"] for row in results) if known else None,
            "people_basis": people_basis,
            **counts(results),
        },
        "results": results,
        "shore": [_shore(entry, zone.shore_m) for entry in entries if entry.shore],
        "unknown": unknown,
        **provenance(
            {
                zone.source_id,
                *(link.town.source_id for link in covered),
                *(source for each in homes.values() for source in each.sources),
            },
            caveats,
            zone.jurisdiction,
        ),
    }


def is_whole(zone: Zone) -> bool:
    """Whether its outline is known everywhere."""
    unfinished = zone.scenario and not zone.scenario.complete
    return zone.geom is not None and not unfinished and not zone.entries.filter(matched=False).exists()


def gaps(zone: Zone) -> list[Gap]:
    """What keeps a zone from being whole."""
    entries = list(zone.entries.all())
    return _gaps(zone, entries, district_lists.loaded_places(entries))


def _gaps(zone: Zone, entries: list[ZoneEntry], loaded: set[str]) -> list[Gap]:
    """The parts of a zone whose towns are not known."""
    lacking = sorted({entry.jurisdiction_id for entry in entries} - loaded)
    if not entries and not Town.objects.filter(jurisdiction__in=zone.jurisdiction.codes).exists():
        lacking = [zone.jurisdiction_id]
    note = say("Its towns are not loaded.", "町丁・字が未登録です。")
    found: list[Gap] = [{"name": _name(code), "reason": "no_towns", "note": note} for code in lacking]
    if zone.scenario and not zone.scenario.complete and not found:
        note = say("Terrain does not cover all of it.", "標高データのない範囲があります。")
        found.append({"name": zone.jurisdiction.name, "reason": "no_terrain", "note": note})
    unmatched = [entry for entry in entries if entry.jurisdiction_id in loaded and not entry.matched]
    return found + [
        {"name": entry.name, "reason": "unmatched", "note": district_lists.remark(entry)}
        for entry in unmatched
    ]


def _name(code: str) -> str:
    return Jurisdiction.objects.find(code).name


def _named(entry: ZoneEntry) -> TownInZone:
    mark = "※" if entry.marked else ""
    remark = district_lists.remark(entry) if entry.matched else ""
    return {
        "code": None,
        "name": entry.name,
        "jurisdiction": entry.jurisdiction_id,
        "jurisdiction_name": _name(entry.jurisdiction_id),
        "population": None,
        "needing_help": None,
        "visitors": None,
        "population_inside": None,
        "people_basis": None,
        "share_inside": None,
        "partly_included": bool(entry.qualifier),
        "marked": entry.marked,
        "note": " ".join(filter(None, [mark, entry.qualifier, remark])),
    }


def _row(link: ZoneTown, homes: TownHomes | None) -> TownInZone:
    basis = cast(PeopleBasis, homes.basis) if homes else "area"
    town = link.town
    entry = link.entry or ZoneEntry(jurisdiction_id=link.town.jurisdiction_id)
    printed = _named(entry)
    return {
        **printed,
        "code": town.code,
        "name": town.name,
        "jurisdiction": town.jurisdiction_id,
        "jurisdiction_name": _name(town.jurisdiction_id),
        "population": town.population,
        "needing_help": town.needing_help,
        "visitors": town.visitors,
        "population_inside": None if town.population is None else round(town.population * people_share(link)),
        "people_basis": basis if link.share < 1 else None,
        "share_inside": None if entry.qualifier else round(link.share, 4),
        "partly_included": link.share < 1 or printed["partly_included"],
        "note": say("Partly inside.", "一部が区域内です。") if link.share < 1 else printed["note"],
    }


def _shore(entry: ZoneEntry, width_m: float) -> Shore:
    return {
        "name": entry.name,
        "jurisdiction": entry.jurisdiction_id,
        "jurisdiction_name": _name(entry.jurisdiction_id),
        "width_m": width_m,
        "note": say(
            f"Drawn as a strip {width_m:g} m wide along the edges that no loaded neighbour shares. Its people are not counted.",
            f"登録済みの市区町村と接していない境界を海岸とみなし、幅 {width_m:g} m の帯として描いています。人口には含めていません。",
        ),
    }
