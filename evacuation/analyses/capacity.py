"""Refuge capacity analysis: allocates evacuees to refuges without exceeding their capacities."""

from collections.abc import Callable
from typing import TypedDict, cast

import numpy as np

from evacuation.analyses import solvers, town_totals
from evacuation.analyses.reach import height_caveats
from evacuation.analyses.solvers import Offer
from evacuation.analyses.town_totals import Unjudged
from evacuation.refuges import Standing
from evacuation.walker import Walker, WalkerFacts
from evacuation.walks import Straight
from facilities.questions import rows
from facilities.questions.rows import FacilityRow
from geo.homes.basis import OverallBasis
from geo.provenance import Provenance
from geo.text import Text
from tsunami.hazards.hazard import HazardFacts

OUTCOMES = (
    "to_high_ground",
    "to_refuges",
    "to_doubtful_refuges",
    "shortfall",
    "out_of_reach",
    "far_from_road",
)
NO_CAPACITY = Text(
    "No refuge here has a capacity on record, so the shortfall is unknown.",
    "収容人数が登録された避難場所がないため、入れない人数は不明です。",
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
    # Of those, the people sent to a refuge whose height is not on record.
    only_doubtful_refuge: int | None
    # Null where no capacity is known, and in place of a 0 that rests on an unknown capacity.
    shortfall: int | None
    out_of_reach: int | None
    far_from_road: int | None


class CapacitySummary(HazardFacts, WalkerFacts, Totals):
    jurisdiction: str
    people_basis: OverallBasis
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
    heights_unknown = [False, *(not refuge.certain for refuge in scene.refuges)]
    rooms_unknown = [False, *(room is None for room in rooms[1:])]
    offers = []
    for effort, room, no_height, no_room in zip(efforts, rooms, heights_unknown, rooms_unknown, strict=True):
        reachable = np.flatnonzero(np.isfinite(effort[first]))
        offers.append(Offer(reachable, effort[first][reachable], room, no_height or no_room, no_height))
    loads = np.array([flow.sum() for flow in solvers.assign(people, offers)])
    totals = _totals(walks, people, offers, loads)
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
    caveats = height_caveats(totals["only_doubtful_refuge"])
    if all(row["capacity"] is None for row in results):
        totals["shortfall"] = None
        caveats.append(NO_CAPACITY)
    elif unmeasured := round(loads[rooms_unknown].sum()):
        totals["shortfall"] = totals["shortfall"] or None
        caveats.append(_room_caveat(unmeasured))
    return {
        "summary": {
            "jurisdiction": scene.land.place.code,
            "people_basis": scene.placing.basis,
            **scene.hazard.facts(),
            **walker.facts(),
            "method": walks.method,
            **totals,
        },
        "results": sorted(results, key=lambda row: -row["load"]),
        "unknown": town_totals.unjudged(scene),
        **town_totals.about(scene, *caveats, *walker.caveats()),
    }


def _totals(walks: Straight, people: np.ndarray, offers: list[Offer], loads: np.ndarray) -> Totals:
    """Shares out the people who must leave among the outcomes. The first offer is the high ground."""
    scene = walks.scene
    whole = town_totals.totals(scene, town_totals.by_town(scene, {"all": np.ones(len(scene.crowd.xy))}))[
        "people"
    ]
    if whole is None:
        return cast(Totals, dict.fromkeys(("people", *OUTCOMES, "only_doubtful_refuge")))
    in_reach = people[np.unique(np.concatenate([offer.groups for offer in offers]))].sum()
    off_road = scene.crowd.people[walks.off_road].sum()
    doubtful = loads[[offer.doubtful for offer in offers]].sum()
    height_unknown = loads[[offer.height_unknown for offer in offers]].sum()
    shares = {
        "to_high_ground": loads[0],
        "to_refuges": loads[1:].sum() - doubtful,
        "to_doubtful_refuges": doubtful - height_unknown,
        "only_doubtful_refuge": height_unknown,
        "shortfall": in_reach - loads.sum(),
        "out_of_reach": people.sum() - in_reach - off_road,
        "far_from_road": off_road,
    }
    counts = dict(
        zip(shares, solvers.apportion([max(share, 0) for share in shares.values()], whole), strict=True)
    )
    counts["to_doubtful_refuges"] += counts["only_doubtful_refuge"]
    return cast(Totals, {"people": whole, **counts})


def _room_caveat(people: int) -> Text:
    return Text(
        f"People sent to a refuge whose capacity is not on record: {people:,}. As many more may find no room.",
        f"{people:,} 人を、収容人数が未登録の避難場所に割り当てています。入れない人が、最大で同じ人数増えるおそれがあります。",
    )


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
