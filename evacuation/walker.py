"""Walking assumptions: speed, delay before setting out, and the wave's arrival time."""

from dataclasses import dataclass, replace
from typing import Any, TypedDict

import numpy as np
from django.conf import settings

from geo.installation.figures import own_figures
from geo.models import Jurisdiction
from geo.text import Text
from tsunami import mapped_coasts


class WalkerFacts(TypedDict):
    speed_mps: float
    delay_s: float
    arrival_s: float
    arrival_assumed: bool
    reach_m: float


@dataclass(frozen=True)
class Walker:
    speed_mps: float
    delay_s: float
    arrival_s: float
    max_reach_m: float
    arrival_assumed: bool = False
    # The time is an official map's, which may have a layer of times too.
    arrival_mapped: bool = False
    # The figures that the question left open, which a municipality's own replace.
    left_open: frozenset[str] = frozenset()

    @classmethod
    def of(cls, asked: dict[str, Any]) -> "Walker":
        """What is not asked comes from the settings."""
        given = settings.EVACUATION | asked
        minutes = given["delay_min"], given["arrival_min"]
        return cls(
            given["speed_mps"],
            60 * minutes[0],
            60 * minutes[1],
            given["max_reach_m"],
            "arrival_min" not in asked,
            left_open=frozenset({"speed_mps", "delay_min", "arrival_min"} - asked.keys()),
        )

    def at_the_pace_of(self, place: Jurisdiction) -> "Walker":
        own = {name: value for name, value in own_figures(place.code).items() if name in self.left_open}
        delay_s = 60 * own["delay_min"] if "delay_min" in own else self.delay_s
        return replace(self, speed_mps=own.get("speed_mps", self.speed_mps), delay_s=delay_s)

    def planning_for(self, place: Jurisdiction) -> "Walker":
        """The municipality's own arrival time or its official map's, whichever is earlier, replaces the assumed."""
        walker = self.at_the_pace_of(place)
        if not self.arrival_assumed:
            return walker
        own_min = own_figures(place.code).get("arrival_min")
        mapped_min = mapped_coasts.planning_arrival_min(place)
        if mapped_min is not None and (own_min is None or mapped_min < own_min):
            return replace(walker, arrival_s=60 * mapped_min, arrival_assumed=False, arrival_mapped=True)
        return walker if own_min is None else replace(walker, arrival_s=60 * own_min, arrival_assumed=False)

    def reaches_m(self, place: Jurisdiction, lonlat: np.ndarray) -> np.ndarray:
        """From each point, by its own arrival time where the official map gives one."""
        arrival_s = np.full(len(lonlat), self.arrival_s)
        if self.arrival_mapped:
            mapped_s = 60 * mapped_coasts.arrivals_min(place, *lonlat.T)
            arrival_s = np.where(np.isnan(mapped_s), arrival_s, mapped_s)
        return np.minimum(self.speed_mps * (arrival_s - self.delay_s), self.max_reach_m)

    @property
    def reach_m(self) -> float:
        """How far one gets on the flat before the wave. Negative if it comes before one sets out."""
        return min(self.speed_mps * (self.arrival_s - self.delay_s), self.max_reach_m)

    def margin_s(self, effort_m: float) -> float:
        """Time to spare on arriving; negative if the wave comes first."""
        return self.arrival_s - self.delay_s - effort_m / self.speed_mps

    def facts(self) -> WalkerFacts:
        return {
            "speed_mps": self.speed_mps,
            "delay_s": self.delay_s,
            "arrival_s": self.arrival_s,
            "arrival_assumed": self.arrival_assumed,
            "reach_m": round(max(self.reach_m, 0), 1),
        }

    def caveats(self) -> list[Text]:
        minutes = self.arrival_s / 60
        assumed = Text(
            f"The arrival time is not known here, so {minutes:g} minutes is assumed. The wave may come sooner.",
            f"到達時間が不明のため {minutes:g} 分と仮定しています。もっと早く来ることがあります。",
        )
        mapped = Text(
            f"The arrival time is the official map's: {minutes:g} minutes at the earliest. A real wave may come sooner.",
            f"到達時間は公式の想定（最短 {minutes:g} 分）によります。実際はもっと早く来ることがあります。",
        )
        if self.arrival_mapped:
            return [mapped]
        return [assumed] if self.arrival_assumed else []
