"""Resolves a query's water level, scenario or zone, and tests points against it for flooding."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np
import shapely

from geo.api.fields import Number, Query, SlugOf
from geo.db import revisions, sql
from geo.errors import BadParameter
from geo.models import ASSUMED_TIDE_M, Jurisdiction
from geo.text import Text, say
from tsunami import heights, mapped_coasts, simulated
from tsunami.fields import BasisField, LevelField
from tsunami.heights import HIGHEST_LEVEL_M, LOWEST_LEVEL_M, Basis, Status
from tsunami.mapped_coasts import Coverage
from tsunami.models import Scenario, ValuePatch, Zone

SCREENING = Text(
    "A level on terrain is a screening, not a simulation: run-up can go far higher, and walls narrower "
    "than a cell are missed. Being outside this scenario does not mean being safe.",
    "標高と水位を比べた目安であり、シミュレーションではありません。津波はこれよりはるかに高く駆け上がることがあり、"
    "標高データに表れない細い堤防は考慮されません。この想定の範囲外でも安全とは限りません。",
)


OFFICIAL = Text(
    "An official map shows one modelled tsunami, on the coasts that its loaded files cover; a real one may go "
    "further. A depth is the top of its class. Being outside this scenario does not mean being safe.",
    "公式の浸水想定は、取り込んだ範囲の海岸についての計算結果の一つで、実際の津波はこれを超えることがあります。"
    "浸水深は、各区分の上限の値で示しています。この想定の範囲外でも安全とは限りません。",
)
ORDERED = Text(
    "This is the area of the order in force. Water may reach beyond it, and being outside does not mean being safe.",
    "発令中の避難情報の対象範囲です。浸水はその外にも及ぶことがあり、範囲外でも安全とは限りません。",
)
DEPTHS = """
    SELECT patch.from_m, patch.to_m
    FROM unnest(%(lon)s::float8[], %(lat)s::float8[]) WITH ORDINALITY AS given(lon, lat, position)
    LEFT JOIN LATERAL (SELECT from_m, to_m FROM tsunami_depthpatch
                       WHERE scenario_id = %(scenario)s AND ST_Intersects(geom, ST_SetSRID(ST_Point(lon, lat), 4326))
                       ORDER BY to_m DESC NULLS FIRST LIMIT 1) patch ON true
    ORDER BY position
"""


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


class GroundPoint(NamedTuple):
    """A point to judge."""

    lon: float
    lat: float
    jurisdiction: str | None
    ground_cm: int | None
    onset_cm: int | None
    error_m: float | None


class Reading(NamedTuple):
    status: Status
    uncertain: bool = False
    depth_m: float | None = None
    depth_range_m: list[float | None] | None = None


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

    def readings(self, sites: Sequence[GroundPoint]) -> list[Reading]:
        verdicts = (
            heights.judge(each.ground_cm, each.onset_cm, each.error_m or 0, self.level_m, self.basis)
            for each in sites
        )
        return [
            Reading(
                status,
                uncertain,
                heights.depth_m(site.ground_cm, self.level_m) if status == "below" else None,
            )
            for site, (status, uncertain) in zip(sites, verdicts, strict=True)
        ]

    def caveats(self, place: Jurisdiction | None = None) -> list[Text]:
        assumed = Text(
            f"No high-tide level is set for this place, so T.P.+{ASSUMED_TIDE_M:.1f} m is assumed.",
            f"満潮位が未設定のため、T.P.+{ASSUMED_TIDE_M:.1f} m と仮定しています。",
        )
        outranking = _outranking(place)
        if self.tide_assumed:
            return [SCREENING, assumed, *outranking]
        return [SCREENING, *outranking]


@dataclass(frozen=True)
class OfficialMap:
    scenario: Scenario

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def source_id(self) -> int | None:
        return self.scenario.source_id

    @property
    def coverage(self) -> Coverage:
        return mapped_coasts.coverage_of(self.scenario.pk)

    @cached_property
    def codes(self) -> set[str]:
        """The governments whose coasts it covers. Elsewhere, its silence says nothing."""
        return self.coverage.codes

    def speaks_for(self, site: GroundPoint) -> bool:
        unmapped = mapped_coasts.unmapped_outline(self.scenario.pk)
        return site.jurisdiction in self.codes and not shapely.intersects_xy(unmapped, site.lon, site.lat)

    def facts(self) -> WaterFacts:
        return {**NO_LEVEL, "scenario": self.scenario.slug}

    def readings(self, sites: Sequence[GroundPoint]) -> list[Reading]:
        points = {"lon": [site.lon for site in sites], "lat": [site.lat for site in sites]}
        found = sql.rows(DEPTHS, {**points, "scenario": self.scenario.pk})
        return [
            Reading("below", False, depth["to_m"] or depth["from_m"], [depth["from_m"], depth["to_m"]])
            if depth["from_m"] is not None
            else Reading("outside")
            if self.speaks_for(site)
            else Reading("unknown", True)
            for site, depth in zip(sites, found, strict=True)
        ]

    def arrivals_min(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """NaN where it gives none."""
        return mapped_coasts.values_at(self.scenario.pk, ValuePatch.Layer.ARRIVAL, lon.tolist(), lat.tolist())

    def caveats(self, place: Jurisdiction | None = None) -> list[Text]:
        coasts = [self.coverage.coasts.get(code) for code in place.codes] if place else []
        estimated = [coast["level_m"] or 0 for coast in coasts if coast and coast["level_estimated"]]
        if not estimated or (place and place.kind == place.Kind.PREFECTURE):
            return [OFFICIAL]
        level = f"T.P.{min(estimated):+g} m"
        return [
            OFFICIAL,
            Text(
                f"The height that this map was drawn for is not on record. It is estimated at {level}, from its depths.",
                f"この浸水想定の津波高は未登録のため、浸水深と標高から {level} と推定しています。",
            ),
        ]


@dataclass(frozen=True)
class Simulated(OfficialMap):
    """It answers as a map of depths does, but only when it is asked for by name."""

    def arrivals_min(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        return simulated.arrivals_s(self.scenario.pk, lon, lat) / 60

    def caveats(self, place: Jurisdiction | None = None) -> list[Text]:
        return [*simulated.caveats(self.scenario.pk, self.scenario.slug), *_outranking(place)]


@dataclass(frozen=True)
class OrderedArea:
    """Where an evacuation order is in force."""

    order_id: int
    title: Text
    jurisdiction_id: str
    level_m: float | None
    complete: bool
    outline: shapely.Geometry = field(compare=False)
    at: str | None = None
    source_id = None

    @property
    def name(self) -> str:
        return str(self.title)

    def facts(self) -> WaterFacts:
        return {**NO_LEVEL, "level_m": self.level_m}

    def readings(self, sites: Sequence[GroundPoint]) -> list[Reading]:
        """Land that the order leaves out is not cleared if it lies below the order's level."""
        levels = (
            Level(self.level_m).readings(sites)
            if self.level_m is not None
            else [Reading("unknown")] * len(sites)
        )
        own = Jurisdiction.objects.find(self.jurisdiction_id).codes
        readings = []
        for site, level in zip(sites, levels, strict=True):
            if shapely.intersects_xy(self.outline, site.lon, site.lat):
                readings.append(Reading("below", False, level.depth_m))
            elif level.status == "below":
                readings.append(Reading("possibly_below", True))
            else:
                readings.append(
                    Reading("outside")
                    if self.complete and site.jurisdiction in own
                    else Reading("unknown", True)
                )
        return readings

    def caveats(self, place: Jurisdiction | None = None) -> list[Text]:
        return [ORDERED]


Water = Level | OfficialMap
Choice = Literal["asked", "order", "official_map", "largest_scenario", "warning", "assumed"]


def _outranking(place: Jurisdiction | None) -> list[Text]:
    return [
        Text(
            f"The official map {each.name} (scenario={each.slug}) outranks this level.",
            f"この結果より、公式の「{each.name}」が優先します。",
        )
        for each in (scenarios_of(place) if place else [])
        if each.level_m is None
    ]


def of_scenario(scenario: Scenario, basis: Basis | None = None) -> Level | OfficialMap:
    if scenario.simulated:
        return Simulated(scenario)
    if scenario.level_m is None:
        return OfficialMap(scenario)
    return Level(scenario.level_m, basis or scenario.basis, scenario=scenario)  # type: ignore[arg-type]


def scenarios_of(place: Jurisdiction) -> list[Scenario]:
    """Official maps first, then from the highest level down. No simulation, since none may narrow an answer."""
    return _scenarios(*place.lineage)


@revisions.remembered("tsunami_scenario", size=1024)
def _scenarios(*codes: str) -> list[Scenario]:
    return list(
        Scenario.objects.filter(jurisdiction__in=codes, simulated=False)
        .defer("geom")
        .order_by("-level_m", "slug")
    )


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
