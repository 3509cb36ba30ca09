"""Drafts an evacuation order: the districts to evacuate for a tsunami warning.

A higher warning class or wave never gives fewer districts.
"""

from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypedDict

from geo.models import Jurisdiction
from geo.provenance import Provenance, combined, provenance, total
from geo.text import Text, say
from incidents.drills import DRILL
from incidents.jma.state import CLASSES, Alert, Class
from tsunami.hazards.highest import Bound
from tsunami.hazards.in_force import InForce
from tsunami.hazards.two_waters import in_force_waters
from tsunami.heights import HIGHEST_LEVEL_M
from tsunami.models import Scenario, Zone, ZoneTown
from tsunami.people.entered_counts import Counts, counts
from tsunami.towns_below import TownsBelow, towns_below
from tsunami.water import Level, OfficialMap
from tsunami.zones.towns_inside import zone_towns

Action = Literal["evacuate", "caution"]
FROM_TERRAIN = Text(
    "No zone is declared for this class or a lower one, so districts are drafted from the terrain at wave + tide.",
    "対象区域が未登録の警報・注意報があるため、津波の高さに潮位を足した水位より低い町丁・字を選んだ案です。",
)


class District(Counts):
    code: str | None
    name: str
    population: int | None
    # Those who live in the zone or the water that put it on the list. The order is to all of `population`.
    population_exposed: int | None
    action: Action
    origin: Literal["zone", "terrain", "terrain_error", "official_map"]
    # Ordered out only by the wider order.
    wider: bool


class Extent(Counts):
    """What to send to `orders/`, and whom it holds."""

    zones: list[str]
    cautioned: list[str]
    towns: list[str]
    names: list[str]
    districts: int
    population: int | None


class DraftedExtent(Extent):
    population_exposed: int | None


class Unjudged(TypedDict):
    name: str
    note: str


class DraftSummary(TypedDict):
    jurisdiction: str
    drill: bool
    # Drafted with no telegram.
    assumed: bool
    warning_class: Class
    wave_m: float
    tide_m: float | None
    level_m: float
    lower_bound: bool
    from_terrain: bool
    exceeded: list[str]
    planned: DraftedExtent
    wider: DraftedExtent | None


class Draft(Provenance):
    summary: DraftSummary
    results: list[District]
    unknown: list[Unjudged]


class _Asked(NamedTuple):
    zone: Zone
    action: Action | None


def asked_of(zone: Zone, level: Class) -> Action | None:
    """What a lower class asks still holds at a higher one."""
    applying = set(zone.classes) & set(CLASSES[: CLASSES.index(level) + 1])
    return None if not applying else "evacuate" if applying - set(zone.cautioned) else "caution"


def level_for(place: Jurisdiction, alert: Alert) -> Level:
    level = Level.of_wave(alert.wave_m, place.known_tide_m)
    scenarios = Scenario.objects.filter(jurisdiction__in=place.lineage).values_list("level_m", flat=True)
    largest_m = max(filter(None, scenarios), default=0) if alert.lower_bound else 0
    return replace(level, level_m=min(max(level.level_m, largest_m), HIGHEST_LEVEL_M))


def draft(place: Jurisdiction, alert: Alert, drill: bool = False) -> Draft:
    level = level_for(place, alert)
    declared = Zone.objects.filter(jurisdiction__in=[*place.codes, *place.lineage[:-1]])
    declared = declared.defer("geom", "drawn", "shore")
    zones = [_Asked(zone, asked_of(zone, alert.level)) for zone in declared]
    from_terrain = any(
        all(asked_of(zone, each) is None for zone, _ in zones)
        for each in CLASSES[: CLASSES.index(alert.level) + 1]
    )
    exceeded = [
        zone for zone, action in zones if action and zone.level_m is not None and level.level_m > zone.level_m
    ]
    lists = {zone: zone_towns(zone) for zone, action in zones if action or exceeded}
    unvouched = alert.level != "advisory" and any(action and zone.level_m is None for zone, action in zones)
    below = towns_below(place, level) if from_terrain or exceeded or unvouched else None
    worst = in_force_waters(place, InForce()).worst
    if below and not alert.lower_bound:
        below = _within_maps(below, place, [bound for bound in worst.bounds if bound.holds(level)])
    maps = worst.maps if alert.level == "major" else ()
    mapped = [towns_below(place, each.water) for each in maps if isinstance(each.water, OfficialMap)]
    rows: dict[str, Any] = {}

    def add(towns: list[Any], origin: str, wider: bool, action: Action = "evacuate") -> None:
        # A ward takes its own towns of its city's zones.
        for town in (each for each in towns if each["jurisdiction"] in place.codes):
            facts = {key: town[key] for key in ("code", "name", "population", "needing_help", "visitors")}
            exposed = "population_inside" if origin == "zone" else "population_below"
            facts["population_exposed"] = town[exposed]
            first = rows.setdefault(
                town["code"] or town["jurisdiction"] + town["name"],
                {**facts, "action": action, "origin": origin, "wider": wider},
            )
            first["wider"] |= wider and first["action"] == "caution"

    for zone, _ in (each for each in zones if each.action == "evacuate"):
        add(lists[zone]["results"], "zone", False)
    add(below["results"] if below and from_terrain else [], "terrain", False)
    for zone, _ in (each for each in zones if each.action == "caution"):
        add(lists[zone]["results"], "zone", False, "caution")
    for zone in lists if exceeded else []:
        add(lists[zone]["results"], "zone", True)
    if below:
        add(below["results"], "terrain", True)
        add(below["possibly_below"], "terrain_error", True)
    for flooded in mapped:
        add(flooded["results"], "official_map", True)
    planned = _extent(
        [row for row in rows.values() if row["action"] == "evacuate" and not row["wider"]], zones, place
    )
    widest = [_Asked(zone, "evacuate" if exceeded else action) for zone, action in zones]
    wider = _extent(
        [row for row in rows.values() if row["action"] == "evacuate" or row["wider"]], widest, place
    )
    gaps = [
        *(gap for listed in lists.values() for gap in listed["unknown"]),
        *(below["unknown"] if below else []),
    ]
    caveats = [DRILL] if drill else []
    if from_terrain:
        caveats.append(FROM_TERRAIN)
    return {
        "summary": {
            "jurisdiction": place.code,
            "drill": drill,
            "assumed": not alert.area_code,
            "warning_class": alert.level,
            "wave_m": alert.wave_m,
            "tide_m": level.tide_m,
            "level_m": level.level_m,
            "lower_bound": alert.lower_bound,
            "from_terrain": from_terrain,
            "exceeded": [_exceeding(zone, level) for zone in exceeded],
            "planned": planned,
            "wider": None if wider == planned else wider,
        },
        "results": list(rows.values()),
        "unknown": [
            {"name": gap["name"], "note": gap["note"]} for gap in gaps if gap.get("code") not in rows
        ],
        **combined(
            [
                provenance([], caveats + level.caveats(), place),
                *lists.values(),
                *filter(None, [below]),
                *mapped,
            ]
        ),
    }


def _within_maps(below: TownsBelow, place: Jurisdiction, bounds: list[Bound]) -> TownsBelow:
    """Less the towns that the official maps, drawn for at least this much water, leave dry."""
    mapped = [
        towns_below(place, water)
        for (official, _) in bounds
        if isinstance(water := official.water, OfficialMap)
    ]
    if not mapped:
        return below
    flooded = {town["code"] for each in mapped for town in each["results"]}
    unmapped = set.intersection(*({town["code"] for town in each["unknown"]} for each in mapped))
    kept: Any = {
        name: [town for town in below[name] if town["code"] in flooded | unmapped]
        for name in ("results", "possibly_below", "unknown")
    }
    return below | kept


def _extent(rows: list[Any], zones: list[_Asked], place: Jurisdiction) -> DraftedExtent:
    zones = [each for each in zones if each.zone.jurisdiction_id in place.codes]
    ordered = [zone for zone, action in zones if action == "evacuate"]
    shares = ZoneTown.objects.filter(zone__in=ordered).values_list("town", "share")
    touched = {code for code, _ in shares}
    whole = {code for code, share in shares if share == 1}
    towns = [
        row
        for row in rows
        if row["code"] and row["code"] not in (touched if row["origin"] == "zone" else whole)
    ]
    return {
        "zones": [zone.slug for zone in ordered],
        "cautioned": [zone.slug for zone, action in zones if action == "caution"],
        "towns": [row["code"] for row in towns],
        "names": [zone.name for zone in ordered] + [row["name"] for row in towns],
        "districts": len(rows),
        "population": total(row["population"] for row in rows) if rows else None,
        "population_exposed": total(row["population_exposed"] for row in rows) if rows else None,
        **counts(rows),
    }


def _exceeding(zone: Zone, level: Level) -> str:
    return say(
        f"{zone.name} was drawn for T.P.+{zone.level_m:g} m, and this wave may reach T.P.+{level.level_m:g} m.",
        f"「{zone.name}」は T.P.+{zone.level_m:g} m の想定です。今回は T.P.+{level.level_m:g} m に達するおそれがあります。",
    )
