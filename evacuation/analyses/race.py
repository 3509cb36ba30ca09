"""Whether a walk keeps ahead of a simulated wave at every point along its way."""

import numpy as np

from evacuation.walker import Walker, WalkerFacts
from evacuation.walks import Straight
from geo.text import Text
from tsunami.water import Simulated

# Stands for the arrival of water that never comes.
NEVER_S = 1e7


def rise_s(walker: Walker) -> float:
    """When the sea starts to rise: at the earthquake, unless the question says later.

    A plan's or a map's arrival time is not added, since it may be that of the wave's crest.
    """
    return 0.0 if "arrival_min" in walker.left_open else walker.arrival_s


def keeps_ahead(walks: Straight, walker: Walker, water: Simulated, places: np.ndarray) -> np.ndarray:
    """For each of the crowd, on the best way to one of these places or to dry land."""

    def water_m(xy: np.ndarray) -> np.ndarray:
        if not len(xy):
            return np.zeros(0)
        arrival_s = 60 * water.arrivals_min(*walks.land.lonlat(xy).T)
        return np.asarray(walker.speed_mps * (rise_s(walker) + np.nan_to_num(arrival_s, nan=NEVER_S)))

    return np.asarray(walks.leads_m(places, water_m) >= walker.speed_mps * walker.delay_s)


def facts(walker: Walker) -> WalkerFacts:
    """`arrival_s` is when the sea starts to rise, and `reach_m` how far one gets by then."""
    reach_m = min(max(walker.speed_mps * (rise_s(walker) - walker.delay_s), 0), walker.max_reach_m)
    assumed = "arrival_min" in walker.left_open
    return {
        **walker.facts(),
        "arrival_s": rise_s(walker),
        "arrival_assumed": assumed,
        "reach_m": round(reach_m, 1),
    }


def caveats(walker: Walker) -> list[Text]:
    minutes = rise_s(walker) / 60
    return [
        Text(
            f"Each walk is compared with the simulated water along its way. "
            f"The sea starts to rise {minutes:g} minutes after the earthquake.",
            f"避難経路の各地点で、計算した津波の到達と比べています。海面は地震の {minutes:g} 分後に上がりはじめるものとしています。",
        )
    ]
