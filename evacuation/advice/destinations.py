"""Describes a destination so that it can be found: by a refuge, a landmark or a street, with its height."""

import math
from typing import Literal, NamedTuple, TypedDict

import numpy as np
from django.conf import settings
from scipy.spatial import KDTree

from evacuation.flooded_area import TABLES, Scene
from evacuation.refuges import Standing
from evacuation.routing.way import Way
from facilities.derived_fields import positions
from facilities.models import Facility, Precision
from facilities.questions import rows
from geo.boundaries import town_at_point
from geo.db import revisions
from geo.text import Text, say
from tsunami.heights import NODATA, State, metres
from tsunami.terrain import lookup

BESIDE_M = 80.0
FARTHEST_LANDMARK_M = 600.0
# Nobody finds their way by these.
UNSEEN_KINDS = ("radio_station", "seismometer")
NEARBY_REFUGES = 3
FARTHEST_REFUGE_M = 5000.0
COMPASS = [
    Text("north", "北"),
    Text("north-east", "北東"),
    Text("east", "東"),
    Text("south-east", "南東"),
    Text("south", "南"),
    Text("south-west", "南西"),
    Text("west", "西"),
    Text("north-west", "北西"),
]
SURROUNDED = Text("The water surrounds this dry patch.", "周りを水に囲まれる場所です。")
UPSTAIRS = Text(
    "It stands in the water: go to its upper floors.", "浸水する場所にあります。上の階へ上がってください。"
)
AS_HIGH_AS_POSSIBLE = Text(
    "Whether it is above the water is unknown. Go as high in it as you can.",
    "津波に対して高さが足りるかは不明です。できるだけ上へ上がってください。",
)
KEEP_GOING = Text(
    "Whether it is above the water is unknown. Keep going, inland and up.",
    "津波に対して高さが足りるかは不明です。着いたあとも、内陸の高い所へ進み続けてください。",
)


class Destination(TypedDict):
    kind: Literal["high_ground", "refuge"]
    id: int | None
    name: str
    lon: float
    lat: float
    precision: str | None
    standing: Standing
    rank: int
    ground_m: float | None
    refuge_height_m: float | None
    surrounded: bool
    remarks: str | None
    notes: list[str]


class NearbyRefuge(TypedDict):
    id: int
    name: str
    lon: float
    lat: float
    distance_m: float
    ground_m: float | None
    standing: Standing


def destination(scene: Scene, way: Way, lon: float, lat: float) -> Destination:
    facility, standing = way.refuge or (None, "height_unknown" if way.second_best else "dry")
    surrounded = standing == "dry" and bool(scene.islands[scene.land.cells(way.end)])
    notes = {
        SURROUNDED: surrounded,
        UPSTAIRS: standing == "high_enough",
        AS_HIGH_AS_POSSIBLE if facility else KEEP_GOING: standing == "height_unknown",
    }
    return {
        "kind": "refuge" if facility else "high_ground",
        "id": facility.pk if facility else None,
        "name": facility.name if facility else _ground_name(scene, way, lon, lat),
        "lon": lon,
        "lat": lat,
        "precision": facility.precision if facility else None,
        "standing": standing,
        "rank": way.rank,
        "ground_m": metres(facility.ground_cm if facility else _ground_cm(scene, way, lon, lat)),
        "refuge_height_m": _refuge_height_m(facility) if facility else None,
        "surrounded": surrounded,
        "remarks": rows.remarks(facility) if facility else None,
        "notes": [str(note) for note, applies in notes.items() if applies]
        + (rows.conflicts(facility) if facility else []),
    }


def nearby_refuges(scene: Scene, start: np.ndarray) -> list[NearbyRefuge]:
    """In straight lines, for a person who can be given no route."""
    offered = [*scene.refuges, *scene.unjudged_sites]
    xy = scene.land.xy(positions(each.facility for each in offered))
    away_m = np.hypot(*(xy - start).T)
    found: list[NearbyRefuge] = []
    for index in np.argsort(away_m, kind="stable")[:NEARBY_REFUGES]:
        facility, standing = offered[index]
        if facility.geom and away_m[index] <= FARTHEST_REFUGE_M:
            found.append(
                {
                    "id": facility.pk,
                    "name": facility.name,
                    "lon": facility.geom.x,
                    "lat": facility.geom.y,
                    "distance_m": round(float(away_m[index]), 1),
                    "ground_m": metres(facility.ground_cm),
                    "standing": standing,
                }
            )
    return found


def _ground_cm(scene: Scene, way: Way, lon: float, lat: float) -> int | None:
    if way.node < 0:
        return lookup.spots([(lon, lat)])[0].ground_cm
    ground_cm = int(scene.land.node_surface.ground[way.node])
    return None if ground_cm == NODATA else ground_cm


def _refuge_height_m(facility: Facility) -> float | None:
    floors = facility.details.get("floors")
    top_floor_m = (floors - 1) * settings.EVACUATION["storey_m"] if floors else None
    return facility.details.get("refuge_height_m", top_floor_m)


class Landmarks(NamedTuple):
    names: list[str]
    tree: KDTree


@revisions.remembered(*TABLES, size=12)
def landmarks_of(scene: Scene) -> Landmarks:
    """None that the water reaches: people would make for the landmark."""
    placed = Facility.objects.filter(geom__bboverlaps=scene.land.area()).exclude(precision=Precision.TOWN)
    facilities = list(placed.exclude(kind__in=UNSEEN_KINDS).only("name", "geom"))
    lonlat = np.reshape(positions(facilities), (-1, 2))
    kept = np.flatnonzero(scene.states_at(lonlat) != State.WET)
    return Landmarks([facilities[index].name for index in kept], KDTree(scene.land.xy(lonlat[kept])))


def _ground_name(scene: Scene, way: Way, lon: float, lat: float) -> str:
    town = _town_at(scene, way.end, lon, lat)
    if way.second_best:
        name = say(f"the inland side of {town}", f"{town}の内陸側") if town else say("inland", "内陸側")
    else:
        name = say(f"high ground in {town}", f"{town}の高台") if town else say("high ground", "高台")
    hints = [*filter(None, [way.street, _by_landmark(scene, way.end)])]
    return say(f"{name} ({', '.join(hints)})", f"{name}（{'、'.join(hints)}）") if hints else name


def _town_at(scene: Scene, end: np.ndarray, lon: float, lat: float) -> str:
    index = scene.land.town_of_cell[scene.land.cells(end)]
    if index >= 0:
        return str(scene.land.towns[index].name)
    [across_border] = town_at_point.whereabouts([(lon, lat)])
    return town_at_point.name_of(across_border.town) if across_border.town else ""


def _by_landmark(scene: Scene, end: np.ndarray) -> str | None:
    landmarks = landmarks_of(scene)
    away_m, index = landmarks.tree.query(end, distance_upper_bound=FARTHEST_LANDMARK_M)
    if math.isinf(away_m):
        return None
    name = landmarks.names[index]
    if away_m <= BESIDE_M:
        return say(f"beside {name}", f"{name}のそば")
    east_m, north_m = end - landmarks.tree.data[index]
    side = COMPASS[round(math.atan2(east_m, north_m) / (math.pi / 4)) % 8]
    about_m = 50 * round(away_m / 50)
    return say(f"{about_m} m {side.en} of {name}", f"{name}の{side.ja} {about_m} m")
