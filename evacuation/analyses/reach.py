"""Evacuation time analysis: who cannot reach safety in time (避難困難地域), and walking-time bands."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple, TypedDict, cast

import numpy as np

from evacuation.analyses import race, town_totals
from evacuation.analyses.town_totals import Unjudged
from evacuation.walker import Walker, WalkerFacts
from evacuation.walks import Straight
from geo.homes.basis import OverallBasis
from geo.provenance import Provenance, total
from geo.text import Text, say
from tsunami.hazards.hazard import HazardFacts
from tsunami.water import Simulated

Points = Sequence[tuple[float, float]]
BANDS_MIN = (0, 5, 10, 15, 30)


class Outcome(TypedDict):
    people: int | None
    # These four add up to `people`.
    in_time: int | None
    only_doubtful_refuge: int | None
    too_late: int | None
    far_from_road: int | None
    # All who get out in time: `in_time` and `only_doubtful_refuge` together.
    out_in_time: int | None


class TownOutcome(Outcome):
    code: str
    name: str


class ReachSummary(HazardFacts, WalkerFacts, Outcome):
    jurisdiction: str
    people_basis: OverallBasis
    method: str
    refuges: int
    designates_refuges: bool
    gain: int | None


class Reach(Provenance):
    summary: ReachSummary
    results: list[TownOutcome]
    unknown: list[Unjudged]


class Band(TypedDict):
    name: str
    band: Literal["minutes", "no_way_out", "far_from_road"]
    from_min: float | None
    to_min: float | None
    in_time: bool | None
    people: int
    # Of its people, those who are in time only for a refuge whose height is not on record.
    only_doubtful_refuge: int
    geometry: dict[str, Any]


class Bands(Provenance):
    summary: ReachSummary
    results: list[Band]
    unknown: list[Unjudged]


def to_safety(walks: Straight, trial: Points = (), doubtful: bool = False) -> np.ndarray:
    """Each of the crowd's effort to dry land, a certain refuge or a trial site.

    With `doubtful`, a designated refuge whose height is not on record counts too.
    """
    return walks.efforts(_destinations(walks, trial, doubtful), exits=True)


def _destinations(walks: Straight, trial: Points, doubtful: bool) -> np.ndarray:
    scene = walks.scene
    counted = np.array([refuge.certain or doubtful for refuge in scene.refuges], bool)
    return np.vstack([scene.refuge_xy[counted], scene.land.xy(list(trial))])


def height_caveats(people: int | None) -> list[Text]:
    """For an answer in which these people depend on a refuge that is not known to be high enough."""
    if not people:
        return []
    return [
        Text(
            f"People who depend on a designated refuge not known to be high enough: {people:,}. "
            "Its height is not on record, or is too near the water's to tell. The table of refuges says which.",
            f"{people:,} 人は、間に合う避難先が、高さが足りるか未確認の指定避難場所しかありません。"
            "高さが未登録か、水面との差が誤差の範囲内です。「避難場所の表」で理由を確認してください。",
        )
    ]


def reach(walks: Straight, walker: Walker, trial: Points = ()) -> Reach:
    return _reach(walks, walker, trial, _Walks.of(walks, walker, trial))


class _Walks(NamedTuple):
    """Of each of the crowd."""

    # To any destination.
    effort_m: np.ndarray
    # Whether they are in time for a place that is known to be high enough, and for any destination.
    certain: np.ndarray
    in_time: np.ndarray

    @classmethod
    def of(cls, walks: Straight, walker: Walker, trial: Points) -> "_Walks":
        scene = walks.scene
        efforts_m = [to_safety(walks, trial, doubtful) for doubtful in (False, True)]
        if isinstance(water := scene.hazard.water, Simulated):
            certain, in_time = (
                race.keeps_ahead(walks, walker, water, _destinations(walks, trial, doubtful))
                & (effort_m <= walker.max_reach_m)
                for doubtful, effort_m in zip((False, True), efforts_m, strict=True)
            )
        else:
            reach_m = walker.reaches_m(scene.land.place, scene.land.lonlat(scene.crowd.xy))
            certain, in_time = (effort_m <= reach_m for effort_m in efforts_m)
        return cls(efforts_m[1], certain, in_time)

    @property
    def only_doubtful(self) -> np.ndarray:
        return np.asarray(self.in_time & ~self.certain)


def _reach(walks: Straight, walker: Walker, trial: Points, walked: _Walks) -> Reach:
    scene = walks.scene
    outcomes = {
        "in_time": walked.certain,
        "only_doubtful_refuge": walked.only_doubtful,
        "too_late": ~walked.in_time & ~walks.off_road,
        "far_from_road": walks.off_road,
    }
    facts, caveats = walker.facts(), walker.caveats()
    if isinstance(scene.hazard.water, Simulated):
        facts, caveats = race.facts(walker), race.caveats(walker)
    towns = town_totals.by_town(scene, outcomes)
    for town in towns:
        town["out_in_time"] = total([town["in_time"], town["only_doubtful_refuge"]])
    sums = town_totals.totals(scene, towns, *outcomes, "out_in_time")
    without = reach(walks, walker)["summary"]["out_in_time"] if trial else None
    return {
        "summary": {
            "jurisdiction": scene.land.place.code,
            "people_basis": scene.placing.basis,
            **scene.hazard.facts(),
            **facts,
            "method": walks.method,
            "refuges": len(scene.refuges),
            "designates_refuges": scene.designates_refuges,
            **cast(Outcome, sums),
            "gain": None if without is None else sums["out_in_time"] - without,
        },
        "results": towns,
        "unknown": town_totals.unjudged(scene),
        **town_totals.about(scene, *height_caveats(sums["only_doubtful_refuge"]), *caveats),
    }


def bands(walks: Straight, walker: Walker, trial: Points = ()) -> Bands:
    """Walking time to dry land or any refuge, in bands that are cut also at the time that there is."""
    walked = _Walks.of(walks, walker, trial)
    minute_m = 60 * walker.speed_mps
    edges_m = {minutes * minute_m for minutes in BANDS_MIN}
    if not isinstance(walks.scene.hazard.water, Simulated):
        edges_m.add(max(walker.reach_m, 0))
    minutes = [*(round(edge / minute_m, 1) for edge in sorted(edges_m)), None]
    # Where the time that there is differs from place to place, a band has a part in time and a part too late.
    described: list[tuple[Any, ...]] = [
        (_band_name(low, high), "minutes", low, high, in_time)
        for in_time in (True, False)
        for low, high in pairwise(minutes)
    ]
    described.append((say("No way out", "避難経路なし"), "no_way_out", None, None, False))
    described.append((say("Far from any road", "道路から遠く不明"), "far_from_road", None, None, None))
    labels = np.maximum(np.searchsorted(sorted(edges_m), walked.effort_m), 1) + len(edges_m) * ~walked.in_time
    labels[np.isinf(walked.effort_m)] = len(described) - 1
    labels[walks.off_road] = len(described)
    crowd = walks.scene.crowd
    people = np.bincount(labels, crowd.people)
    depending = np.bincount(labels, crowd.people * walked.only_doubtful)
    results = []
    for label, outline in town_totals.outlines(walks.scene, labels).items():
        values = (*described[label - 1], round(people[label]), round(depending[label]), outline)
        results.append(dict(zip(Band.__annotations__, values, strict=True)))
    return cast(Bands, {**_reach(walks, walker, trial, walked), "results": results})


def _band_name(low: float | None, high: float | None) -> str:
    if high is None:
        return say(f"Over {low:g} min", f"{low:g} 分超")
    return say(f"{low:g}–{high:g} min", f"{low:g}〜{high:g} 分")
