"""Refuge capacity analysis: allocates evacuees to refuges without exceeding their capacities."""

from collections.abc import Callable
from typing import TypedDict, cast

import numpy as np

from evacuation.analyses import solvers, town_totals
from evacuation.analyses.solvers import Offer
from evacuation.analyses.town_totals import Unjudged
from evacuation.refuges import Standing
from evacuation.walker import Walker, WalkerFacts
from evacuation.walks import Straight
from facilities.questions import rows
from facilities.questions.rows import FacilityRow
from geo.provenance import Provenance
from tsunami.hazards.hazard import HazardFacts

OUTCOMES = (
    "to_high_ground",
    "to_refuges",
    "to_doubtful_refuges",
    "shortfall",
    "out_of_reach",
    "far_from_road",
)


class Load(FacilityRow):
    standing: Standing
    capacity: int | None
    load: int
    full: bool | None


class Totals(TypedDict):
    people: int | None
    to_high_ground: int | None
    to_refuges: int | None
    # To those whose capacity or height is unknown: the shortfall may be larger by this many.
    to_doubtful_refuges: int | None
    shortfall: int | None
    out_of_reach: int | None
    far_from_road: int | None


class CapacitySummary(HazardFacts, WalkerFacts, Totals):
    jurisdiction: str
    method: str


class Capacity(Provenance):
    summary: CapacitySummary
    results: list[Load]
    unknown: list[Unjudged]


def capacity(
    walks: Straight, walker: Walker, high_ground: bool, progress: Callable[[float], None]
) -> Capacity:
    scene = walks.scene
    crowd = walks.scene.crowd
    efforts = [walks.efforts(np.zeros((0, 2)), high_ground, walker.reach_m)]
    for done, xy in enumerate(scene.refuge_xy):
        efforts.append(walks.efforts(xy[None], limit_m=walker.reach_m).astype(np.float32))
        progress(0.8 * done / len(scene.refuges))
    group, first = _groups(efforts)
    people = np.bincount(group, crowd.people, len(first))
    rooms = [None, *(refuge.facility.details.get("capacity") for refuge in scene.refuges)]
    doubtful = [
        False,
        *(not refuge.certain or room is None for refuge, room in zip(scene.refuges, rooms[1:], strict=True)),
    ]
    offers = [
        Offer(reachable := np.flatnonzero(np.isfinite(effort[first])), effort[first][reachable], room, doubt)
        for effort, room, doubt in zip(efforts, rooms, doubtful, strict=True)
    ]
    loads = np.array([flow.sum() for flow in solvers.assign(people, offers)])
    in_reach = people[np.unique(np.concatenate([offer.groups for offer in offers]))].sum()
    off_road = crowd.people[walks.off_road].sum()
    unsure = loads[doubtful].sum()
    shares = [
        loads[0],
        loads[1:].sum() - unsure,
        unsure,
        in_reach - loads.sum(),
        people.sum() - in_reach - off_road,
        off_road,
    ]
    whole = town_totals.totals(scene, town_totals.by_town(scene, {"all": np.ones(len(group))}))["people"]
    counts = (
        [None] * len(shares) if whole is None else solvers.apportion(np.maximum(shares, 0).tolist(), whole)
    )
    results: list[Load] = [
        {
            **rows.row(refuge.facility),
            "standing": refuge.standing,
            "capacity": room,
            "load": round(load),
            "full": room and round(load) >= room,
        }
        for refuge, room, load, offer in zip(scene.refuges, rooms[1:], loads[1:], offers[1:], strict=True)
        if len(offer.groups) or refuge.facility.stands_in_id in scene.land.place.codes
    ]
    totals = cast(Totals, {"people": whole, **dict(zip(OUTCOMES, counts, strict=True))})
    return {
        "summary": {
            "jurisdiction": scene.land.place.code,
            **scene.hazard.facts(),
            **walker.facts(),
            "method": walks.method,
            **totals,
        },
        "results": sorted(results, key=lambda row: -row["load"]),
        "unknown": town_totals.unjudged(scene),
        **scene.about(*walker.caveats(), town_totals.EVENLY),
    }


def _groups(efforts: list[np.ndarray], step_m: float = 100) -> tuple[np.ndarray, np.ndarray]:
    """Cells that reach the same places, at about the same distances, are solved as one."""
    group = np.zeros(len(efforts[0]), np.int64)
    for effort in efforts:
        if np.isfinite(effort).any():
            steps = np.where(np.isfinite(effort), np.nan_to_num(effort, posinf=0) // step_m + 1, 0).astype(
                np.int64
            )
            group = np.unique(group * (steps.max() + 1) + steps, return_inverse=True)[1]
    return group, np.unique(group, return_index=True)[1]
