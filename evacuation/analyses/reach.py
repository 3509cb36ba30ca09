"""Evacuation time analysis: who cannot reach safety in time (避難困難地域), and walking-time bands."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypedDict, cast

import numpy as np

from evacuation.analyses import town_totals
from evacuation.analyses.town_totals import Unjudged
from evacuation.walker import Walker, WalkerFacts
from evacuation.walks import Straight
from geo.homes.basis import OverallBasis
from geo.provenance import Provenance, total
from geo.text import Text, say
from tsunami.hazards.hazard import HazardFacts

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
    scene = walks.scene
    counted = np.array([refuge.certain or doubtful for refuge in scene.refuges], bool)
    return walks.efforts(np.vstack([scene.refuge_xy[counted], scene.land.xy(list(trial))]), exits=True)


def height_caveats(people: int | None) -> list[Text]:
    """For an answer in which these people depend on a refuge whose height is not on record."""
    if not people:
        return []
    return [
        Text(
            f"People who depend on a designated refuge whose height is not on record: {people:,}. "
            "Check that those refuges are high enough, and record their floors or heights.",
            f"{people:,} 人は、間に合う避難先が高さ未登録の指定避難場所しかありません。"
            "高さが足りるかを確認し、階数か避難場所の高さを登録してください。",
        )
    ]


def reach(walks: Straight, walker: Walker, trial: Points = ()) -> Reach:
    return _reach(walks, walker, trial, _Efforts.of(walks, trial))


class _Efforts(NamedTuple):
    """Of each of the crowd: to a place that is known to be high enough, and to any destination."""

    certain_m: np.ndarray
    any_m: np.ndarray

    @classmethod
    def of(cls, walks: Straight, trial: Points) -> "_Efforts":
        return cls(to_safety(walks, trial), to_safety(walks, trial, doubtful=True))

    def only_doubtful(self, reach_m: float | np.ndarray) -> np.ndarray:
        return (self.any_m <= reach_m) & (self.certain_m > reach_m)


def _reach(walks: Straight, walker: Walker, trial: Points, efforts: _Efforts) -> Reach:
    scene = walks.scene
    reach_m = walker.reaches_m(scene.land.place, scene.land.lonlat(scene.crowd.xy))
    outcomes = {
        "in_time": efforts.certain_m <= reach_m,
        "only_doubtful_refuge": efforts.only_doubtful(reach_m),
        "too_late": (efforts.any_m > reach_m) & ~walks.off_road,
        "far_from_road": walks.off_road,
    }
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
            **walker.facts(),
            "method": walks.method,
            "refuges": len(scene.refuges),
            "designates_refuges": scene.designates_refuges,
            **cast(Outcome, sums),
            "gain": None if without is None else sums["out_in_time"] - without,
        },
        "results": towns,
        "unknown": town_totals.unjudged(scene),
        **town_totals.about(scene, *height_caveats(sums["only_doubtful_refuge"]), *walker.caveats()),
    }


def bands(walks: Straight, walker: Walker, trial: Points = ()) -> Bands:
    """Walking time to dry land or any refuge, in bands that are cut also at the time that there is."""
    efforts = _Efforts.of(walks, trial)
    effort_m = efforts.any_m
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
    crowd = walks.scene.crowd
    people = np.bincount(labels, crowd.people)
    depending = np.bincount(labels, crowd.people * efforts.only_doubtful(walker.reach_m))
    results = []
    for label, outline in town_totals.outlines(walks.scene, labels).items():
        values = (*described[label - 1], round(people[label]), round(depending[label]), outline)
        results.append(dict(zip(Band.__annotations__, values, strict=True)))
    return cast(Bands, {**_reach(walks, walker, trial, efforts), "results": results})
