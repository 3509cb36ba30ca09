"""The water that a question is about: a level, a scenario or a zone."""

from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from geo.api.fields import Number, Query, SlugOf
from geo.errors import BadParameter
from geo.models import ASSUMED_TIDE_M, Jurisdiction
from geo.text import Text, say
from tsunami.fields import BasisField, LevelField
from tsunami.heights import HIGHEST_LEVEL_M, LOWEST_LEVEL_M, Basis
from tsunami.models import Scenario, Zone

SCREENING = Text(
    "A level on terrain is a screening, not a simulation: run-up can go far higher, and walls narrower "
    "than a cell are missed. Being outside this scenario does not mean being safe.",
    "標高と水位を比べた目安であり、シミュレーションではありません。津波はこれよりはるかに高く駆け上がることがあり、"
    "メッシュより細い堤防は考慮されません。この想定の範囲外でも安全とは限りません。",
)


class WaterFacts(TypedDict):
    level_m: float | None
    basis: Basis
    wave_m: float | None
    tide_m: float | None
    tide_assumed: bool
    scenario: str | None


NO_LEVEL = WaterFacts(
    level_m=None, basis="ground", wave_m=None, tide_m=None, tide_assumed=False, scenario=None
)


@dataclass(frozen=True)
class Level:
    level_m: float
    basis: Basis = "ground"
    wave_m: float | None = None
    tide_m: float | None = None
    tide_assumed: bool = False
    scenario: Scenario | None = None

    @classmethod
    def of_wave(cls, wave_m: float, tide_m: float | None, basis: Basis = "ground") -> "Level":
        tide = ASSUMED_TIDE_M if tide_m is None else tide_m
        return cls(round(wave_m + tide, 6), basis, wave_m, tide, tide_m is None)

    @property
    def name(self) -> str:
        return self.scenario.name if self.scenario else f"T.P.{self.level_m:+g} m"

    @property
    def source_id(self) -> int | None:
        return self.scenario.source_id if self.scenario else None

    def facts(self) -> WaterFacts:
        return {
            "level_m": self.level_m,
            "basis": self.basis,
            "wave_m": self.wave_m,
            "tide_m": self.tide_m,
            "tide_assumed": self.tide_assumed,
            "scenario": self.scenario.slug if self.scenario else None,
        }

    def caveats(self) -> list[Text]:
        assumed = Text(
            f"No high-tide level is set for this place, so T.P.+{ASSUMED_TIDE_M:.1f} m is assumed.",
            f"満潮位が未設定のため、T.P.+{ASSUMED_TIDE_M:.1f} m と仮定しています。",
        )
        return [SCREENING, assumed] if self.tide_assumed else [SCREENING]


Water = Level
Choice = Literal["asked", "largest_scenario"]


def of_scenario(scenario: Scenario, basis: Basis | None = None) -> Water:
    return Level(scenario.level_m, basis or scenario.basis, scenario=scenario)  # type: ignore[arg-type]


def default_for(jurisdiction: Jurisdiction) -> tuple[Water | Zone, Choice] | None:
    """What applies to a place when the question names no water."""
    scenarios = Scenario.objects.filter(jurisdiction__in=jurisdiction.lineage).defer("geom")
    largest = scenarios.order_by("-level_m", "slug").first()
    return (of_scenario(largest), "largest_scenario") if largest else None


class WaterQuery(Query):
    level_m = LevelField(required=False)
    wave_m = Number(
        0, HIGHEST_LEVEL_M, required=False, help_text="In place of level_m: a height above the tide."
    )
    tide_m = Number(-5, 5, required=False, help_text="With wave_m. Default: the municipality's high tide.")
    scenario = SlugOf(Scenario.objects.defer("geom"), required=False, help_text="In place of level_m.")
    basis = BasisField(required=False)


def water_of(asked: dict[str, Any], jurisdiction: Jurisdiction | None) -> Water | Zone | None:
    """The water that validated parameters name, if they name any."""
    given = [key for key in ("level_m", "wave_m", "scenario", "zone") if key in asked]
    if len(given) > 1:
        raise BadParameter(
            given[1], say(f"Give it or {given[0]}, not both.", f"{given[0]} と同時には指定できません。")
        )
    if "tide_m" in asked and "wave_m" not in asked:
        raise BadParameter(
            "tide_m",
            say(
                "It goes with wave_m. A level already includes the tide.",
                "wave_m と一緒に指定します。水位は潮位を含みます。",
            ),
        )
    if "level_m" in asked:
        return Level(asked["level_m"], asked.get("basis", "ground"))
    if "wave_m" in asked:
        tide_m = asked.get("tide_m", jurisdiction.known_tide_m if jurisdiction else None)
        level = Level.of_wave(asked["wave_m"], tide_m, asked.get("basis", "ground"))
        if level.level_m > HIGHEST_LEVEL_M:
            raise BadParameter(
                "wave_m",
                say(
                    f"With the tide it makes {level.level_m:g} m, outside {LOWEST_LEVEL_M:g} to {HIGHEST_LEVEL_M:g} m.",
                    f"潮位を足すと {level.level_m:g} m になり、上限の {HIGHEST_LEVEL_M:g} m を超えます。",
                ),
            )
        return level
    return of_scenario(asked["scenario"], asked.get("basis")) if "scenario" in asked else asked.get("zone")


def area_and_water(asked: dict[str, Any]) -> tuple[Jurisdiction, Water]:
    """For the questions that list what lies below. A scenario implies its jurisdiction."""
    jurisdiction = asked.get("jurisdiction") or ("scenario" in asked and asked["scenario"].jurisdiction)
    water = water_of(asked, jurisdiction or None)
    if water is None or isinstance(water, Zone):
        raise BadParameter(
            "level_m",
            say("Give it, or wave_m, or scenario.", "水位（または wave_m か scenario）が必要です。"),
        )
    if not jurisdiction:
        raise BadParameter("jurisdiction", say("This parameter is required.", "団体コードが必要です。"))
    return jurisdiction, water
