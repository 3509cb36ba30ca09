"""Finds the walking route from one point to dry land or a refuge, with alternatives."""

import math
from typing import Any, Literal, TypedDict

import numpy as np

from evacuation.flooded_area import Scene, scene_of
from evacuation.refuges import Standing
from evacuation.walker import Walker, WalkerFacts
from evacuation.walks import Closures, Way, walks_in
from facilities.questions import rows
from facilities.questions.point_report import NO_WATER, Situation, situation
from geo.provenance import Provenance, provenance
from geo.text import Text, say
from tsunami import heights
from tsunami.hazards.hazard import Hazard, HazardFacts
from tsunami.water import NO_LEVEL, Choice, Level, OfficialMap

Status = Literal["route", "outside", "no_way_out", "far_from_road", "not_on_land", "no_scenario", "unknown"]
MESSAGES: dict[Status, Text] = {
    "route": Text("Go to: {}.", "避難先: {}"),
    "outside": Text(
        "This point is outside this scenario. A real tsunami may go further: if in doubt, go higher.",
        "この地点はこの想定の範囲外です。実際の津波は想定を超えることがあります。迷ったら、より高い所へ。",
    ),
    "no_way_out": Text(
        "No way out was found in the loaded data. Go as high as you can, in a strong building.",
        "登録されたデータでは避難経路が見つかりません。丈夫な建物の、できるだけ高い所へ逃げてください。",
    ),
    "far_from_road": Text(
        "This point is far from any loaded road. Leave the sea and rivers, and go higher.",
        "近くに登録された道路がありません。海や川から離れ、高い所へ逃げてください。",
    ),
    "not_on_land": Text(
        "This point is in the sea, or in a place that is not loaded.",
        "この地点は海の上か、データのない地域です。",
    ),
    "no_scenario": NO_WATER,
    "unknown": Text(
        "No heights are loaded here, so where the water ends is unknown. Leave the sea and rivers, and go higher.",
        "標高データがなく、浸水する範囲がわかりません。海や川から離れ、高い所へ逃げてください。",
    ),
}
# Ways out that end closer together than this are one way.
DISTINCT_M = 150.0


class Destination(TypedDict):
    kind: Literal["high_ground", "refuge"]
    id: int | None
    name: str
    lon: float
    lat: float
    precision: str | None
    standing: Standing
    surrounded: bool
    remarks: str | None
    notes: list[str]


class LineString(TypedDict):
    type: Literal["LineString"]
    coordinates: list[list[float]]


class Leg(TypedDict):
    destination: Destination | None
    distance_m: float | None
    time_s: float | None
    margin_s: float | None
    margin_min: float | None
    geometry: LineString | None


class Route(Provenance, HazardFacts, WalkerFacts, Leg):
    status: Status
    message: str
    jurisdiction: str | None
    chosen: Choice | None
    scenario_name: str | None
    here: heights.Status
    depth_m: float | None
    method: Literal["roads", "straight_line"] | None
    alternatives: list[Leg]


NO_LEG = Leg(destination=None, distance_m=None, time_s=None, margin_s=None, margin_min=None, geometry=None)


def route(lon: float, lat: float, walker: Walker, closures: Closures, asked: dict[str, Any]) -> Route:
    here = situation(lon, lat, asked)
    hazard = Hazard.of(here.water) if here.water else None
    status, legs, scene = _decide(here, hazard, walker, closures)
    caveats = hazard.caveats(here.jurisdiction) if hazard and here.jurisdiction else []
    grounds = [each.source_id for each in (here.spot.terrain, hazard) if each]
    first = legs[0] if legs else NO_LEG
    return {
        "status": status,
        "message": str(MESSAGES[status]).format(first["destination"] and first["destination"]["name"]),
        "jurisdiction": here.site.jurisdiction,
        "chosen": here.chosen,
        "scenario_name": hazard.name if hazard else None,
        **(hazard.facts() if hazard else HazardFacts(**NO_LEVEL, zone=None)),
        **walker.facts(),
        "here": here.reading.status,
        "depth_m": here.reading.depth_m,
        "method": ("roads" if scene.land.streets else "straight_line") if scene else None,
        **first,
        "alternatives": legs[1:],
        **(scene.about(*walker.caveats()) if scene else provenance(grounds, caveats, here.jurisdiction)),
    }


def _decide(
    here: Situation, hazard: Hazard | None, walker: Walker, closures: Closures
) -> tuple[Status, list[Leg], Scene | None]:
    if here.jurisdiction is None:
        return "not_on_land", [], None
    if hazard is None:
        return "no_scenario", [], None
    if here.reading.status == "outside":
        return "outside", [], None
    scene = scene_of(here.jurisdiction.code, hazard)
    found = walks_in(scene, closures).ways(scene.land.xy([(here.site.lon, here.site.lat)])[0])
    if found is None:
        return "far_from_road", [], scene
    ways, trace = found
    if not ways:
        return "unknown" if here.reading.status == "unknown" else "no_way_out", [], scene
    return "route", [_leg(scene, way, trace(way), walker) for way in choose(ways, walker.reach_m)], scene


def choose(ways: list[Way], reach_m: float) -> list[Way]:
    """The best and two alternatives, of ways given the nearest first.

    A refuge of unknown height ranks after every certain place that can be reached in time. The nearest
    certain place is always among the three, however far it is.
    """
    certain = [way for way in ways if way.certain]
    chosen: list[Way] = []
    for way in sorted(ways, key=lambda way: not (way.certain and way.effort_m <= reach_m)):
        if way.refuge or all(other.refuge or math.dist(way.end, other.end) > DISTINCT_M for other in chosen):
            chosen.append(way)
        if len(chosen) == 3:
            break
    return chosen if any(way.certain for way in chosen) or not certain else [*chosen[:2], certain[0]]


def _leg(scene: Scene, way: Way, path: np.ndarray, walker: Walker) -> Leg:
    line = np.round(scene.land.lonlat(path), 6).tolist()
    margin_s = walker.margin_s(way.effort_m)
    return {
        "destination": _destination(scene, way, *line[-1]),
        "distance_m": round(float(np.hypot(*np.diff(path, axis=0).T).sum()), 1),
        "time_s": round(way.effort_m / walker.speed_mps, 1),
        "margin_s": round(margin_s, 1),
        "margin_min": round(margin_s / 60, 1),
        "geometry": {"type": "LineString", "coordinates": line},
    }


def _destination(scene: Scene, way: Way, lon: float, lat: float) -> Destination:
    facility, standing = way.refuge or (None, "dry")
    surrounded = standing == "dry" and bool(scene.islands[scene.land.cells(way.end)])
    notes = {
        say("The water surrounds this dry patch.", "周りを水に囲まれる場所です。"): surrounded,
        say(
            "It stands in the water: go to its upper floors.",
            "浸水する場所にあります。上の階へ上がってください。",
        ): standing == "high_enough",
        say("Whether it is above the water is unknown.", "水より高いかどうかは不明です。"): standing
        == "height_unknown",
    }
    return {
        "kind": "refuge" if facility else "high_ground",
        "id": facility.pk if facility else None,
        "name": facility.name if facility else _exit_name(scene, way),
        "lon": lon,
        "lat": lat,
        "precision": facility.precision if facility else None,
        "standing": standing,
        "surrounded": surrounded,
        "remarks": rows.remarks(facility) if facility else None,
        "notes": [note for note, applies in notes.items() if applies]
        + (rows.conflicts(facility) if facility else []),
    }


def _exit_name(scene: Scene, way: Way) -> str:
    index = scene.land.town_of_cell[scene.land.cells(way.end)]
    what = (
        say("high ground", "高台")
        if isinstance(scene.hazard.water, Level | OfficialMap)
        else say("outside the zone", "区域の外")
    )
    return (
        what
        if index < 0
        else say(f"{what} in {scene.land.towns[index].name}", f"{scene.land.towns[index].name}の{what}")
    )
