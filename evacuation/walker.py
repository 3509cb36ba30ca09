"""Walking assumptions: speed, delay before setting out, and the wave's arrival time."""

from dataclasses import dataclass
from typing import Any, TypedDict

from django.conf import settings

from geo.text import Text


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
        )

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
        return [assumed] if self.arrival_assumed else []
