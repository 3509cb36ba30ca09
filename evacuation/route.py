"""Answers "where do I go?" for one person: one instruction, the way to take, and alternatives."""

from typing import Any, Literal, TypedDict

import numpy as np

from evacuation.advice import preparation, words
from evacuation.advice.choice import Advice, Choice, choose_way
from evacuation.advice.deadline import Deadline, TimeBasis
from evacuation.advice.destinations import Destination, NearbyRefuge, destination, nearby_refuges
from evacuation.advice.standpoint import Standpoint, standpoint
from evacuation.flooded_area import Scene, scene_of
from evacuation.routing.way import Danger, Way
from evacuation.walker import Walker, WalkerFacts
from evacuation.walks import Closures, walks_in
from facilities.questions.point_report import NO_WATER
from geo.provenance import Provenance, provenance
from geo.text import Text
from tsunami import heights
from tsunami.hazards.exposure import Exposure
from tsunami.hazards.hazard import HazardFacts, Judged
from tsunami.hazards.position import Position, Reason
from tsunami.hazards.two_waters import hazard_of, with_neighbours
from tsunami.heights import State
from tsunami.models import Zone
from tsunami.water import NO_LEVEL, OrderedArea
from tsunami.water import Choice as Chosen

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
        "This point is in the sea, or in a place that is not loaded. Leave the sea and rivers, and go higher.",
        "この地点は海の上か、データのない地域です。海や川から離れ、高い所へ逃げてください。",
    ),
    "no_scenario": NO_WATER,
    "unknown": Text(
        "No heights are loaded here, so where the water ends is unknown. Leave the sea and rivers, and go higher.",
        "標高データがなく、浸水する範囲がわかりません。海や川から離れ、高い所へ逃げてください。",
    ),
}
NOT_THE_WARNING = Text(
    "A tsunami warning or advisory is in force here. This answer is for the water that was asked about instead.",
    "この地域には津波警報・注意報が発表されています。この結果は指定した条件によるもので、発表中の津波のものではありません。",
)
# A position rougher than this may be on a hill, or well down from it.
ROUGH_M = 100.0


class LineString(TypedDict):
    type: Literal["LineString"]
    coordinates: list[list[float]]


class Leg(TypedDict):
    destination: Destination | None
    distance_m: float | None
    time_s: float | None
    # On leaving the warning's water, or reaching a refuge in it.
    margin_s: float | None
    margin_min: float | None
    in_time: bool | None
    hazards: list[Danger]
    notes: list[str]
    geometry: LineString | None


class Route(Provenance, HazardFacts, WalkerFacts, Leg, Standpoint):
    advice: Advice
    instruction: str
    reason: Reason | Literal["at_refuge"] | None
    time_basis: TimeBasis | None
    time_left_s: float | None
    status: Status
    message: str
    chosen: Chosen | None
    scenario_name: str | None
    here: heights.Status
    depth_m: float | None
    method: Literal["roads", "straight_line"] | None
    alternatives: list[Leg]
    nearby_refuges: list[NearbyRefuge]


NO_LEG = Leg(
    destination=None,
    distance_m=None,
    time_s=None,
    margin_s=None,
    margin_min=None,
    in_time=None,
    hazards=[],
    notes=[],
    geometry=None,
)


def route(lon: float, lat: float, walker: Walker, closures: Closures, asked: dict[str, Any]) -> Route:
    here = Position(lon, lat, asked)
    slack_m = here.accuracy_m if here.accuracy_m > ROUGH_M else 0.0
    deadline = Deadline.of(walker, here.in_force, asked, slack_m, here.place)
    scene = _scene(here)
    choice = _choose(here, scene, closures, deadline)
    legs = [_leg(scene, way, deadline) for way in choice.ways] if scene else []
    first = legs[0] if legs else NO_LEG
    where = standpoint(here, asked)
    status = _status(here, choice)
    instruction = _instruction(here, choice, first, deadline, where)
    water, chosen, reading = here.headline
    nearby = nearby_refuges(scene, scene.land.xy([(lon, lat)])[0]) if scene and not legs else []
    return {
        "advice": choice.advice,
        "instruction": instruction,
        "reason": "at_refuge" if choice.at_refuge else here.verdict.reason,
        "time_basis": deadline.basis,
        "time_left_s": deadline.time_left_s,
        **where,
        "status": status,
        "message": _message(here, choice, status, first) or instruction,
        "chosen": chosen,
        "scenario_name": water.name if water else None,
        **_facts(here),
        **deadline.walker.facts(),
        "here": reading.status,
        "depth_m": reading.depth_m,
        "method": ("roads" if scene.land.streets else "straight_line") if scene else None,
        **first,
        "alternatives": legs[1:],
        "nearby_refuges": nearby,
        **_about(here, scene, deadline),
    }


def _scene(here: Position) -> Scene | None:
    """None for a person who has nowhere to go."""
    if here.place is None or here.verdict.exposure == Exposure.STAY:
        return None
    preparation.keep_ready(here.place.code)
    return scene_of(here.place.code, with_neighbours(here.waters, here.place, here.in_force))


def _choose(here: Position, scene: Scene | None, closures: Closures, deadline: Deadline) -> Choice:
    exposure = here.verdict.exposure
    if exposure == Exposure.STAY:
        return Choice("stay", [])
    if scene is None or exposure == Exposure.UNKNOWN:
        return Choice("unknown", [])
    if here.judged.stop[0] == State.DRY and here.accuracy_m > ROUGH_M:
        # No route from this point suits both the hill and the low land that the person may be on.
        return Choice("ready" if exposure == Exposure.READY else "climb", [])
    start = scene.land.xy([(here.site.lon, here.site.lat)])[0]
    choice = choose_way(walks_in(scene, closures), start, _setting_out_from(here), deadline)
    return choice._replace(advice="ready", at_refuge=False) if exposure == Exposure.READY else choice


def _setting_out_from(here: Position) -> Judged:
    """The water's edge has no height, but whoever stands there is in the water already, and may walk through it."""
    if here.verdict.reason != "on_water" or here.judged.stop[0] != State.UNKNOWN:
        return here.judged
    wet = np.array([State.WET])
    return Judged(leave=wet, stop=wet, second_best=np.array([False]))


def _status(here: Position, choice: Choice) -> Status:
    if choice.advice in ("stay", "ready"):
        return "outside"
    if choice.ways:
        return "route"
    if here.site.jurisdiction is None:
        return "not_on_land"
    if not choice.near_road:
        return "far_from_road"
    return "unknown" if here.headline.reading.status == "unknown" else "no_way_out"


def _message(here: Position, choice: Choice, status: Status, first: Leg) -> str | None:
    """None where only the instruction will do, because the status would say "go" or "outside" wrongly."""
    if choice.advice == "leave" and first["destination"]:
        return str(MESSAGES[status]).format(first["destination"]["name"])
    return str(MESSAGES[status]) if here.named and status != "route" else None


def _instruction(here: Position, choice: Choice, first: Leg, deadline: Deadline, where: Standpoint) -> str:
    sentences = words.instruction(choice, first["destination"], first["time_s"])
    if here.verdict.reason == "on_water":
        sentences.insert(0, str(words.GET_TO_LAND))
    if choice.advice == "leave":
        sentences += first["notes"]
        if first["destination"] and first["destination"]["rank"] == 2:
            sentences += first["destination"]["notes"][:1]
        if deadline.basis is None:
            sentences.append(str(words.IF_TIME_RUNS_OUT))
    if here.accuracy_m > ROUGH_M and choice.advice in ("leave", "climb"):
        sentences.append(str(words.ROUGH))
    if where["plan"]:
        sentences.insert(0, str(words.PLAN))
    if where["practice"]:
        sentences.insert(0, str(words.PRACTICE))
    return words.joined(sentences)


def _facts(here: Position) -> HazardFacts:
    if here.named:
        return hazard_of(here.named).facts()
    water = here.headline.water
    return {**(water.facts() if water and not isinstance(water, Zone) else NO_LEVEL), "zone": None}


def _about(here: Position, scene: Scene | None, deadline: Deadline) -> Provenance:
    water = here.headline.water
    caveats = water.caveats() if isinstance(water, OrderedArea) else []
    if here.named and here.in_force.warning:
        caveats.append(NOT_THE_WARNING)
    if scene:
        return scene.about(*caveats, *deadline.walker.caveats())
    terrain = here.spot.terrain.source_id if here.spot.terrain else None
    if here.place is None:
        return provenance([terrain, water.source_id if water else None], caveats)
    return provenance(
        [terrain, *here.waters.source_ids], here.waters.caveats(here.place) + caveats, here.place
    )


def _leg(scene: Scene, way: Way, deadline: Deadline) -> Leg:
    line = np.round(scene.land.lonlat(way.path), 6).tolist()
    margin_s = deadline.walker.margin_s(way.exposed_m)
    return {
        "destination": destination(scene, way, *line[-1]),
        "distance_m": round(float(np.hypot(*np.diff(way.path, axis=0).T).sum()), 1),
        "time_s": round(way.effort_m / deadline.walker.speed_mps, 1),
        "margin_s": round(margin_s, 1),
        "margin_min": round(margin_s / 60, 1),
        "in_time": deadline.in_time(way),
        "hazards": list(way.dangers),
        "notes": [str(words.DANGERS[danger]) for danger in way.dangers],
        "geometry": {"type": "LineString", "coordinates": line},
    }
