"""The report for one point: its town, ground height, flood status, zones and special areas."""

from typing import Any, NamedTuple, TypedDict

import numpy as np
from django.contrib.gis.geos import Point

from facilities.models import SpecialArea
from geo.models import Jurisdiction, Town
from geo.provenance import Provenance, provenance
from geo.text import Text
from tsunami import heights
from tsunami.hazards.levels import ASSUMED
from tsunami.hazards.position import Position
from tsunami.heights import Status
from tsunami.models import Zone, ZoneTown
from tsunami.terrain import lookup
from tsunami.water import (
    NO_LEVEL,
    SCREENING,
    Choice,
    GroundPoint,
    Level,
    OfficialMap,
    OrderedArea,
    Reading,
    Water,
    WaterFacts,
)

MESSAGES: dict[Status, Text] = {
    "below": Text("Inside this scenario: {}.", "この想定の範囲内です（{}）。"),
    "possibly_below": Text(
        "Possibly inside this scenario, within the terrain's error: {}.",
        "標高の誤差を考えると、この想定の範囲内の可能性があります（{}）。",
    ),
    "outside": Text("Outside this scenario: {}.", "この想定の範囲外です（{}）。"),
    "unknown": Text(
        "Whether it is inside this scenario is unknown: {}.", "この想定の範囲内かどうかは不明です（{}）。"
    ),
}
NO_WATER = Text(
    "No level was given, and no scenario is loaded here.", "水位の指定がなく、この場所の想定も未登録です。"
)


class TownName(TypedDict):
    code: str
    name: str
    jurisdiction: str


class ZoneName(TypedDict):
    slug: str
    name: str
    purpose: str
    # Where the plan includes only part of this town, its words.
    qualifier: str | None


class AreaName(TypedDict):
    name: str
    approximate: bool


class Place(Provenance, WaterFacts):
    lon: float
    lat: float
    status: Status
    message: str
    chosen: Choice | None
    zone: str | None
    ground_m: float | None
    onset_m: float | None
    depth_m: float | None
    depth_range_m: list[float | None] | None
    # By a simulation, from when the sea starts to rise. By an official map, from the earthquake.
    arrival_min: float | None
    error_m: float | None
    connected: bool | None
    uncertain: bool
    town: TownName | None
    zones: list[ZoneName]
    special_areas: list[AreaName]


class Situation(NamedTuple):
    site: GroundPoint
    spot: lookup.Spot
    town: str | None
    jurisdiction: Jurisdiction | None
    water: Water | OrderedArea | Zone | None
    chosen: Choice | None
    reading: Reading


def situation(lon: float, lat: float, asked: dict[str, Any]) -> Situation:
    """A point against the water asked for, or else the gravest that applies there."""
    here = Position(lon, lat, asked)
    return Situation(here.site, here.spot, here.town, here.place, *here.headline)


def place(lon: float, lat: float, **asked: Any) -> Place:
    site, spot, code, jurisdiction, water, chosen, verdict = situation(lon, lat, asked)
    point = Point(lon, lat, srid=4326)
    town = Town.objects.defer("geom").filter(code=code).first()
    zones = list(Zone.objects.filter(geom__intersects=point).defer("geom", "drawn", "shore"))
    areas = list(SpecialArea.objects.filter(geom__intersects=point).only("name", "approximate", "source"))
    level = water if isinstance(water, Level) else None
    facts, caveats = (
        (NO_LEVEL, [SCREENING])
        if not water or isinstance(water, Zone)
        else (water.facts(), water.caveats(jurisdiction))
    )
    if chosen == "assumed":
        caveats.append(ASSUMED)
    partly = (
        ZoneTown.objects.filter(town=code, zone__in=zones).exclude(entry=None).exclude(entry__qualifier="")
    )
    qualifiers = dict(partly.values_list("zone", "entry__qualifier"))
    used = [town, spot.terrain, water, *zones, *areas]
    return {
        "lon": lon,
        "lat": lat,
        "status": verdict.status,
        "message": str(MESSAGES[verdict.status]).format(water.name) if water else str(NO_WATER),
        "chosen": chosen,
        **facts,
        "zone": water.slug if isinstance(water, Zone) else None,
        "ground_m": heights.metres(spot.ground_cm),
        "onset_m": heights.metres(spot.onset_cm),
        "depth_m": verdict.depth_m,
        "depth_range_m": verdict.depth_range_m,
        "arrival_min": _arrival_min(water, site) if verdict.status == "below" else None,
        "error_m": site.error_m,
        "connected": spot.onset_cm < heights.level_cm(level.level_m)
        if level and spot.onset_cm is not None
        else None,
        "uncertain": verdict.uncertain or (isinstance(water, Zone) and water.pk in qualifiers),
        "town": {"code": town.code, "name": town.name, "jurisdiction": town.jurisdiction_id}
        if town
        else None,
        "zones": [
            {
                "slug": zone.slug,
                "name": zone.name,
                "purpose": zone.purpose,
                "qualifier": qualifiers.get(zone.pk),
            }
            for zone in zones
        ],
        "special_areas": [{"name": area.name, "approximate": area.approximate} for area in areas],
        **provenance([each.source_id for each in used if each], caveats, jurisdiction),
    }


def _arrival_min(water: Water | OrderedArea | Zone | None, site: GroundPoint) -> float | None:
    """Rounded down to a tenth."""
    if not isinstance(water, OfficialMap):
        return None
    [minutes] = water.arrivals_min(np.array([site.lon]), np.array([site.lat]))
    return None if np.isnan(minutes) else float(np.floor(minutes * 10 + 1e-6) / 10)
