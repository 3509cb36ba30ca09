"""How long a person has, and whether a walk is in time."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from django.conf import settings

from evacuation.routing.way import Way
from evacuation.walker import Walker
from geo.models import Jurisdiction
from tsunami.hazards.in_force import InForce

TimeBasis = Literal["asked", "jma", "planning"]
ALWAYS_IN_TIME_S = 3 * 60
# With no arrival time known.
LONGEST_WALK_S = 15 * 60


@dataclass(frozen=True)
class Deadline:
    walker: Walker
    basis: TimeBasis | None
    advisory: bool = False
    # A rough position may be this much further from safety.
    slack_m: float = 0.0

    @classmethod
    def of(
        cls,
        walker: Walker,
        in_force: InForce,
        asked: dict[str, Any],
        slack_m: float,
        place: Jurisdiction | None,
    ) -> "Deadline":
        warning = in_force.warning
        advisory = bool(warning and warning.level == "advisory" and not in_force.outdated)
        walker = walker.at_the_pace_of(place) if place else walker
        if not walker.arrival_assumed:
            return cls(walker, "asked", advisory, slack_m)
        if warning and warning.time_left_s is not None:
            # Whoever asks under a warning sets out now.
            delay_s = walker.delay_s if "delay_min" in asked else 0.0
            arrival_s = float(round(warning.time_left_s))
            now = replace(walker, delay_s=delay_s, arrival_s=arrival_s, arrival_assumed=False)
            return cls(now, "jma", advisory, slack_m)
        walker = walker.planning_for(place) if place else walker
        is_planned = not walker.arrival_assumed or settings.ARRIVAL_PLANNED
        return cls(walker, "planning" if is_planned else None, advisory, slack_m)

    @property
    def time_left_s(self) -> float | None:
        return self.walker.arrival_s if self.basis else None

    @property
    def reach_m(self) -> float:
        """How far the person gets on the flat in the time that there is."""
        if self.basis:
            return max(self.walker.reach_m, 0)
        return min(self.effort_m(LONGEST_WALK_S), self.walker.max_reach_m)

    def effort_m(self, time_s: float) -> float:
        return time_s * self.walker.speed_mps

    def in_time(self, way: Way) -> bool:
        if way.blocked:
            return False
        if way.effort_m + self.slack_m <= self.effort_m(ALWAYS_IN_TIME_S):
            return True
        return (self.advisory and self._leaves_the_shore(way)) or way.exposed_m + self.slack_m <= self.reach_m

    def _leaves_the_shore(self, way: Way) -> bool:
        """A long walk that turns back to the sea, or follows it, is no walk away from it."""
        by_the_sea = not {"seaward", "shore"}.isdisjoint(way.dangers)
        return way.inland and not (by_the_sea and way.exposed_m > self.effort_m(LONGEST_WALK_S))
