"""Site selection: where new refuges or new speakers would help the most people."""

from collections.abc import Callable
from typing import Literal, TypedDict

import numpy as np
from scipy.spatial import KDTree

from evacuation.analyses import solvers, town_totals
from evacuation.analyses.hearing import Coverage
from evacuation.analyses.reach import height_caveats, reach, to_safety
from evacuation.analyses.town_totals import Unjudged
from evacuation.walker import Walker, WalkerFacts
from evacuation.walks import Straight
from geo.homes.basis import OverallBasis
from geo.provenance import Provenance
from geo.text import Text, say
from tsunami.hazards.hazard import HazardFacts

What = Literal["refuge", "speaker"]
MOST_CANDIDATES = 1200
GREEDY = Text(
    "Each site is the best of the candidates given those before it. Land, cost and capacity are not considered.",
    "上位の候補地を整備した場合に、次に効果の大きい地点を順に選んでいます。用地、費用、収容力は考慮していません。",
)


class ProposedSite(TypedDict):
    rank: int
    name: str
    lon: float
    lat: float
    gain: int


class SitesSummary(HazardFacts, WalkerFacts):
    jurisdiction: str
    people_basis: OverallBasis
    build: What
    candidates: int
    people_in_need: int
    # Not counted as in need: they reach a refuge whose height is not on record. Null for speakers.
    only_doubtful_refuge: int | None
    gain: int


class Sites(Provenance):
    summary: SitesSummary
    results: list[ProposedSite]
    unknown: list[Unjudged]


def sites(
    walks: Straight,
    walker: Walker,
    build: What,
    count: int,
    progress: Callable[[float], None],
    speaker_radius_m: float | None = None,
) -> Sites:
    scene = walks.scene
    crowd = walks.scene.crowd
    if build == "refuge":
        in_need = (to_safety(walks, doubtful=True) > walker.reach_m) & ~walks.off_road
        reach_m = walker.reach_m
        depending = reach(walks, walker)["summary"]["only_doubtful_refuge"]
    else:
        coverage = Coverage(scene, (), speaker_radius_m)
        in_need = ~coverage.heard
        reach_m = coverage.radius_m
        depending = None
    needy = crowd.xy[in_need]
    people = crowd.people[in_need]
    candidates = walks.spots(
        _thinned(crowd.xy[KDTree(needy[people > 0]).query(crowd.xy)[0] <= reach_m], scene.land.cell_m)
    )
    served = []
    for done, xy in enumerate(candidates):
        away_m = (
            walks.efforts(xy[None], limit_m=reach_m)[in_need]
            if build == "refuge"
            else np.hypot(*(needy - xy).T)
        )
        served.append(np.flatnonzero(away_m <= reach_m).astype(np.int32))
        progress(done / len(candidates))
    chosen = solvers.best_sites(people, served, count)
    results = [_site(walks, rank, candidates[index], gain) for rank, (index, gain) in enumerate(chosen, 1)]
    walking_caveats = walker.caveats() if build == "refuge" else []
    return {
        "summary": {
            "jurisdiction": scene.land.place.code,
            "people_basis": scene.placing.basis,
            **scene.hazard.facts(),
            **walker.facts(),
            "build": build,
            "candidates": len(candidates),
            "people_in_need": round(people.sum()),
            "only_doubtful_refuge": depending,
            "gain": sum(site["gain"] for site in results),
        },
        "results": results,
        "unknown": town_totals.unjudged(scene),
        **town_totals.about(scene, *height_caveats(depending), *walking_caveats, GREEDY),
    }


def _thinned(points: np.ndarray, spacing_m: float) -> np.ndarray:
    """One for each square of a grid that is as fine as the limit allows."""
    while len(points) > MOST_CANDIDATES:
        spacing_m *= 1.2
        if len(kept := np.unique(points // spacing_m, axis=0, return_index=True)[1]) <= MOST_CANDIDATES:
            return points[kept]
    return points


def _site(walks: Straight, rank: int, xy: np.ndarray, gain: float) -> ProposedSite:
    land = walks.land
    [(lon, lat)] = np.round(land.lonlat(xy[None]), 7).tolist()
    town = land.town_of_cell[land.cells(xy)]
    name = land.towns[town].name if town >= 0 else say("Just outside its towns", "町丁・字の境界付近")
    return {"rank": rank, "name": name, "lon": lon, "lat": lat, "gain": round(gain)}
