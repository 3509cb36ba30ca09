"""Chooses the advice, the way and its alternatives for a person who must leave or be ready to."""

import math
from collections.abc import Callable
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np

from evacuation.advice.deadline import ALWAYS_IN_TIME_S, LONGEST_WALK_S, Deadline
from evacuation.refuges import has_height
from evacuation.routing.way import DISTINCT_M, Barrier, Way
from evacuation.walks import Straight
from tsunami.hazards.hazard import Judged

Advice = Literal["leave", "climb", "stay", "ready", "unknown"]
# A refuge's position is its middle, and a phone's is rough.
AT_REFUGE_M = 30.0
# Beyond this, and beyond the wave's arrival, a far hill is a worse bet than a designated building nearby.
LONGEST_TO_RANK_1_S = 30 * 60
# Nobody is set walking over low ground for longer than this, unless the wave is even later.
LONGEST_OF_ALL_S = 60 * 60
MOST_LEGS = 3


class Choice(NamedTuple):
    advice: Advice
    # The way to take, and then its alternatives.
    ways: list[Way]
    near_road: bool = True
    at_refuge: bool = False


def choose_way(walks: Straight, start: np.ndarray, judged: Judged, deadline: Deadline) -> Choice:
    """`leave` if a destination can be reached in time, and else `climb`."""
    ways, near_road = _ways_from(walks, start, judged, deadline)
    ways.sort(key=lambda way: way.cost_m)
    if here := _refuge_at(walks, start):
        return Choice("climb", _with_alternatives(here, ways, deadline), at_refuge=True)
    if in_time := [way for way in ways if deadline.in_time(way) and _worth_the_walk(way, deadline)]:
        longest_m = max(deadline.reach_m, deadline.effort_m(LONGEST_TO_RANK_1_S))
        near = [way for way in in_time if way.effort_m <= longest_m]
        best = min(near, key=attrgetter("rank")) if near else min(in_time, key=attrgetter("effort_m"))
        return Choice("leave", _with_alternatives(best, ways, deadline))
    if not ways:
        return Choice("climb", [], near_road)
    near_m = deadline.effort_m(LONGEST_WALK_S)
    buildings = [way for way in ways if _is_building(way) and way.effort_m <= near_m and not way.blocked]
    uphill = _first(ways, lambda way: way.certain and not _is_building(way)) or ways[0]
    first = min(buildings, key=lambda way: way.effort_m, default=uphill)
    return Choice("climb", _with_alternatives(first, [uphill, *ways], deadline))


def _ways_from(
    walks: Straight, start: np.ndarray, judged: Judged, deadline: Deadline
) -> tuple[list[Way], bool]:
    """Also whether there is a road near."""
    barrier = Barrier.around(judged)
    in_time_m = max(deadline.reach_m, deadline.effort_m(ALWAYS_IN_TIME_S))
    # From low ground that the warning's water surrounds, the way may have to cross that water in time.
    for tried in dict.fromkeys([barrier, barrier._replace(warned=False)]):
        search = walks.search(start, judged, tried)
        ways = search.careful_ways(max(deadline.reach_m, deadline.effort_m(LONGEST_WALK_S)), in_time_m)
        if not any(way.certain and deadline.in_time(way) for way in ways):
            ways += search.quick_ways(in_time_m)
        if ways:
            break
    return ways, search.near_road


def _worth_the_walk(way: Way, deadline: Deadline) -> bool:
    """A far building of unknown height, across a river, is no better than a tall building at hand."""
    if way.effort_m > max(deadline.reach_m, deadline.effort_m(LONGEST_OF_ALL_S)):
        return False
    far = way.effort_m > deadline.effort_m(LONGEST_WALK_S)
    return way.certain or way.second_best or not (far and "river" in way.dangers and "seaward" in way.dangers)


def _refuge_at(walks: Straight, start: np.ndarray) -> Way | None:
    """The refuge in the water at which the person already stands."""
    scene = walks.scene
    away_m = np.hypot(*(scene.refuge_xy - start).T)
    for index in sorted(np.flatnonzero(away_m <= AT_REFUGE_M), key=lambda index: away_m[index]):
        if scene.refuges[index].standing != "dry" and not scene.judged_refuges.second_best[index]:
            end, effort_m = scene.refuge_xy[index], float(away_m[index])
            return Way(effort_m, end, scene.refuges[index], path=np.array([start, end]), exposed_m=effort_m)
    return None


def _with_alternatives(first: Way, ways: list[Way], deadline: Deadline) -> list[Way]:
    """Those in time come first, and one of rank 1 is among them however far it is."""
    chosen = [first]
    for way in sorted(ways, key=lambda way: (not deadline.in_time(way), deadline.in_time(way) and way.rank)):
        # A floor that is on record, and may be under the water, is no alternative to a certain place.
        marginal = not way.certain and first.certain and _has_height(way)
        if not marginal and not any(_same_place(way, other) for other in chosen):
            chosen.append(way)
    certain = _first(chosen, lambda way: way.certain)
    legs = chosen[:MOST_LEGS]
    if certain and not any(way.certain for way in legs):
        legs[-1] = certain
    return legs


def _same_place(way: Way, other: Way) -> bool:
    if way.refuge and other.refuge:
        return way.refuge.facility.pk == other.refuge.facility.pk
    return not way.refuge and not other.refuge and math.dist(way.end, other.end) <= DISTINCT_M


def _is_building(way: Way) -> bool:
    return way.refuge is not None and way.refuge.standing != "dry"


def _has_height(way: Way) -> bool:
    return way.refuge is not None and has_height(way.refuge.facility.details)


def _first(ways: list[Way], wanted: Callable[[Way], bool]) -> Way | None:
    return next(filter(wanted, ways), None)
