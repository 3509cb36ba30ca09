"""The levels that apply when a question names none: a warning's, and the one that is assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from geo.models import Jurisdiction
from geo.text import Text
from tsunami.hazards.in_force import CoastWarning
from tsunami.heights import HIGHEST_LEVEL_M
from tsunami.water import GroundPoint, Level, Reading

ASSUMED_WAVE_M = 10.0
CLASS_NAMES = {
    "advisory": Text("Tsunami advisory", "津波注意報"),
    "warning": Text("Tsunami warning", "津波警報"),
    "major": Text("Major tsunami warning", "大津波警報"),
}
ASSUMED = Text(
    "No official map or scenario is loaded here, so a 10 m wave on the high tide is assumed. A real one can be higher.",
    "この場所の浸水想定は未登録のため、満潮時の 10 m の津波を仮定しています。実際の津波はこれより高いことがあります。",
)


@dataclass(frozen=True, kw_only=True)
class TitledLevel(Level):
    title: Text
    # The water may be any height above this.
    lower_bound: bool = False

    @property
    def name(self) -> str:
        return str(self.title)

    def readings(self, sites: Sequence[GroundPoint]) -> list[Reading]:
        found = super().readings(sites)
        if not self.lower_bound:
            return found
        return [
            each._replace(depth_m=None, depth_range_m=[each.depth_m, None])
            if each.status == "below"
            else each
            for each in found
        ]

    def caveats(self, place: Jurisdiction | None = None) -> list[Text]:
        """No official map outranks a warning: both apply."""
        return super().caveats()


def warned_level(warning: CoastWarning, tide_m: float | None) -> TitledLevel:
    level = Level.of_wave(warning.wave_m, tide_m)
    name = CLASS_NAMES[warning.level]
    if warning.lower_bound:
        title = Text(f"{name.en}, over {warning.wave_m:g} m", f"{name.ja}（{warning.wave_text or '巨大'}）")
    else:
        title = Text(f"{name.en}, {warning.wave_m:g} m", f"{name.ja}（{warning.wave_m:g} m）")
    facts: dict[str, Any] = vars(level) | {"level_m": min(level.level_m, HIGHEST_LEVEL_M)}
    return TitledLevel(**facts, title=title, lower_bound=warning.lower_bound)


def assumed_level(tide_m: float | None) -> TitledLevel:
    title = Text("An assumed wave of 10 m", "10 m の津波（仮定）")
    return TitledLevel(**vars(Level.of_wave(ASSUMED_WAVE_M, tide_m)), title=title)
