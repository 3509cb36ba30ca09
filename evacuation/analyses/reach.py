"""Evacuation time analysis: who cannot reach safety in time (避難困難地域), and walking-time bands."""

from collections.abc import Sequence
from typing import Any, Literal, TypedDict, cast

import numpy as np

from evacuation.analyses import town_totals
from evacuation.analyses.town_totals import Unjudged
from evacuation.walker import Walker, WalkerFacts
from evacuation.walks import Straight
from geo.provenance import Provenance
from geo.text import say
from tsunami.hazards.hazard import HazardFacts

Points = Sequence[tuple[float, float]]
BANDS_MIN = (0, 5, 10, 15, 30)


class Outcome(TypedDict):
    people: int | None
    in_time: int | None
    only_doubtful_refuge: int | None
    too_late: int | None
    far_from_road: int | None


class TownOutcome(Outcome):
    code: str
    name: str


class ReachSummary(HazardFacts, WalkerFacts, Outcome):
    jurisdiction: str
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
    geometry: dict[str, Any]


class Bands(Provenance):
    summary: ReachSummary
    results: list[Band]
    unknown: list[Unjudged]


def to_safety(walks: Straight, trial: Points = (), doubtful: bool = False) -> np.ndarray:
    """Each of the crowd's effort to dry land, a certain refuge or a trial site."""
    scene = walks.scene
    counted = np.array([refuge.certain or doubtful for refuge in scene.refuges], bool)
    return walks.efforts(np.vstack([scene.refuge_xy[counted], scene.land.xy(list(trial))]), exits=True)


def reach(walks: Straight, walker: Walker, trial: Points = ()) -> Reach:
    scene = walks.scene
    in_time = to_safety(walks, trial) <= walker.reach_m
    somewhere = to_safety(walks, trial, doubtful=True) <= walker.reach_m
    outcomes = {
        "in_time": in_time,
        "only_doubtful_refuge": somewhere & ~in_time,
        "too_late": ~somewhere & ~walks.off_road,
        "far_from_road": walks.off_road,
    }
    towns = town_totals.by_town(scene, outcomes)
    sums = town_totals.totals(scene, towns, *outcomes)
    without = reach(walks, walker)["summary"]["in_time"] if trial else None
    return {
        "summary": {
            "jurisdiction": scene.land.place.code,
            **scene.hazard.facts(),
            **walker.facts(),
            "method": walks.method,
            "refuges": len(scene.refuges),
            "designates_refuges": scene.designates_refuges,
            **cast(Outcome, sums),
            "gain": None if without is None else sums["in_time"] - without,
        },
        "results": towns,
        "unknown": town_totals.unjudged(scene),
        **scene.about(*walker.caveats(), town_totals.EVENLY),
    }


def bands(walks: Straight, walker: Walker, trial: Points = ()) -> Bands:
    """Walking time in bands, cut also at the time that there is."""
    effort_m = to_safety(walks, trial)
    minute_m = 60 * walker.speed_mps
    edges_m = sorted({*(minutes * minute_m for minutes in BANDS_MIN), max(walker.reach_m, 0)})
    labels = np.maximum(np.searchsorted(edges_m, effort_m), 1)
    labels[np.isinf(effort_m)] = len(edges_m) + 1
    labels[walks.off_road] = len(edges_m) + 2
    minutes = [*(round(edge / minute_m, 1) for edge in edges_m), None]
    described: list[tuple[Any, ...]] = [
        (
            say(f"{low:g}–{high:g} min", f"{low:g}〜{high:g} 分")
            if high
            else say(f"Over {low:g} min", f"{low:g} 分超"),
            "minutes",
            low,
            high,
            edge < walker.reach_m,
        )
        for low, high, edge in zip(minutes, minutes[1:], edges_m, strict=False)
    ]
    described.append((say("No way out", "避難経路なし"), "no_way_out", None, None, False))
    described.append((say("Far from any road", "道路から遠く不明"), "far_from_road", None, None, None))
    people = np.bincount(labels, walks.scene.crowd.people)
    results: list[Any] = [
        dict(zip(Band.__annotations__, (*described[label - 1], round(people[label]), outline), strict=True))
        for label, outline in town_totals.outlines(walks.scene, labels).items()
    ]
    return cast(Bands, {**reach(walks, walker, trial), "results": results})
