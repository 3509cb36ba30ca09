"""Release 0.1.0's choice among ways, by distance alone. `evacuation.advice.choice` also weighs time and danger."""

import math

from evacuation.routing.way import DISTINCT_M, Way


def choose(ways: list[Way], reach_m: float) -> list[Way]:
    """The best and two alternatives, of ways given the nearest first.

    A refuge of unknown height ranks after every certain place that can be reached in time. The nearest
    certain place is always among the three, however far it is.
    """
    certain = [way for way in ways if way.certain]
    chosen: list[Way] = []
    for way in sorted(ways, key=lambda way: not (way.certain and way.effort_m <= reach_m)):
        if way.refuge or all(other.refuge or math.dist(way.end, other.end) > DISTINCT_M for other in chosen):
            chosen.append(way)
        if len(chosen) == 3:
            break
    return chosen if any(way.certain for way in chosen) or not certain else [*chosen[:2], certain[0]]
