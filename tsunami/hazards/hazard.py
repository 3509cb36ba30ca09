"""The hazard to evacuate from (a water level, an official map or a zone), tested at many points at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from geo.geometry import shapes
from geo.models import Jurisdiction
from geo.text import Text
from tsunami import heights, mapped_coasts
from tsunami.heights import State
from tsunami.models import ValuePatch, Zone
from tsunami.terrain.lookup import Surface
from tsunami.towns_below import towns_below
from tsunami.water import (
    NO_LEVEL,
    GroundPoint,
    Level,
    OfficialMap,
    OrderedArea,
    Water,
    WaterFacts,
    of_scenario,
)
from tsunami.zones.towns_inside import NOT_WHOLE, is_whole, zone_towns

ZONE = Text(
    "A zone is what a government declared. Water may reach beyond it, and its depth is not known.",
    "区域は自治体が定めた範囲です。浸水はその外にも及ぶことがあり、深さはわかりません。",
)


class HazardFacts(WaterFacts):
    zone: str | None


class Exposed(NamedTuple):
    """By town, the people who must leave; and the towns that cannot be judged, with why."""

    people: dict[str, int | None]
    unknown: list[tuple[str | None, str, int | None, str]]
    possibly: int | None


class Judged(NamedTuple):
    """For many points, a State against the water to leave and against the water to stop above."""

    leave: np.ndarray
    stop: np.ndarray
    # Ground of rank 2: outside what was mapped, but not known to be above the water.
    second_best: np.ndarray

    def at(self, chosen: np.ndarray) -> "Judged":
        return Judged(self.leave[chosen], self.stop[chosen], self.second_best[chosen])


@dataclass(frozen=True)
class Hazard:
    water: Water | OrderedArea | None
    zone: Zone | None = None

    @classmethod
    def of(cls, asked: Water | OrderedArea | Zone) -> "Hazard":
        if not isinstance(asked, Zone):
            return cls(asked)
        return cls(of_scenario(asked.scenario) if asked.scenario else None, asked)

    @property
    def name(self) -> str:
        return self.zone.name if self.zone else self.water.name if self.water else ""

    @property
    def source_id(self) -> int | None:
        return self.zone.source_id if self.zone else self.water.source_id if self.water else None

    @property
    def source_ids(self) -> list[int | None]:
        return [self.source_id]

    @property
    def level_m(self) -> float | None:
        """Its own, or the one that it was drawn for."""
        return getattr(self.water or self.zone, "level_m", None)

    def facts(self) -> HazardFacts:
        return {
            **(self.water.facts() if self.water else NO_LEVEL),
            "zone": self.zone.slug if self.zone else None,
        }

    def caveats(self, place: Jurisdiction) -> list[Text]:
        if self.water:
            return self.water.caveats(place)
        return [ZONE] if self._outlines.whole else [ZONE, NOT_WHOLE]

    def judge(self, lon: np.ndarray, lat: np.ndarray, surface: Surface) -> Judged:
        states = self.states(lon, lat, surface)
        return Judged(states, states, np.zeros(len(states), bool))

    def states(self, lon: np.ndarray, lat: np.ndarray, surface: Surface) -> np.ndarray:
        if isinstance(self.water, Level):
            return _against_level(surface, self.water)
        inside, mapped, whole = self._outlines
        # Beyond its government's border, a map or a zone says nothing.
        states = np.where(shapely.contains_xy(mapped, lon, lat) & whole, State.DRY, State.UNKNOWN).astype(
            np.int8
        )
        if self.level_m is not None:
            # Land that a plan leaves out is no way out if it lies below the plan's own level.
            states[(states == State.DRY) & (_against_level(surface, Level(self.level_m)) == State.WET)] = (
                State.DOUBTFUL
            )
        states[shapely.contains_xy(inside, lon, lat)] = State.WET
        return states

    def depths_m(self, sites: list[GroundPoint]) -> list[float | None]:
        """The most that the water may be at each, allowing for the terrain's error."""
        if isinstance(self.water, OfficialMap):
            return [most_m for _, most_m in _mapped_depths_m(self.water, sites)]
        level_m = self.level_m
        return [
            None
            if level_m is None or site.ground_cm is None
            else level_m - site.ground_cm / 100 + (site.error_m or 0)
            for site in sites
        ]

    def least_depths_m(self, sites: list[GroundPoint]) -> list[float]:
        """The depth that this water is taken to have at each, with no allowance. 0 where none is known."""
        if isinstance(self.water, OfficialMap):
            return [least_m for least_m, _ in _mapped_depths_m(self.water, sites)]
        level_m = self.level_m
        return [0 if level_m is None else heights.depth_m(site.ground_cm, level_m) or 0 for site in sites]

    def exposed(self, place: Jurisdiction) -> Exposed:
        if isinstance(self.water, Level | OfficialMap):
            below = towns_below(place, self.water)
            unknown = [
                (town["code"], town["name"], town["population"], town["note"]) for town in below["unknown"]
            ]
            people = {town["code"]: town["population_below"] for town in below["results"]}
            return Exposed(people, list(unknown), below["summary"]["towns_possibly_below"])
        assert self.zone
        listed = zone_towns(self.zone)
        inside = {
            town["code"]: town["population_inside"]
            for town in listed["results"]
            if town["code"] and town["jurisdiction"] in place.codes
        }
        return Exposed(
            inside,
            [(None, gap["name"], None, gap["note"]) for gap in [*listed["unknown"], *listed["shore"]]],
            None,
        )

    @cached_property
    def _outlines(self) -> "_Outlines":
        if isinstance(self.water, OrderedArea):
            own = Jurisdiction.objects.get(code=self.water.jurisdiction_id).geom
            return _Outlines(
                self.water.outline, shapes.to_shape(own) if own else shapely.Polygon(), self.water.complete
            )
        record = self.water.scenario if self.water else self.zone
        assert record
        inside, mapped = (
            shapes.to_shape(geom) if geom else shapely.Polygon()
            for geom in (record.geom, record.jurisdiction.geom)
        )
        if isinstance(self.water, OfficialMap):
            mapped = mapped_coasts.mapped_outline(record.pk)
        whole = is_whole(record) if isinstance(record, Zone) else True
        return _Outlines(shapes.prepared(inside), shapes.prepared(mapped), whole)


class _Outlines(NamedTuple):
    inside: shapely.Geometry
    mapped: shapely.Geometry
    whole: bool


def _mapped_depths_m(official: OfficialMap, sites: list[GroundPoint]) -> list[tuple[float, float | None]]:
    """As taken, and at the most. 基準水位 adds the water's run-up against a wall, so where it is given it counts."""
    lon, lat = [site.lon for site in sites], [site.lat for site in sites]
    references_m = mapped_coasts.values_at(official.scenario.pk, ValuePatch.Layer.REFERENCE, lon, lat)
    found: list[tuple[float, float | None]] = []
    for reading, reference_m in zip(official.readings(sites), references_m.tolist(), strict=True):
        from_m, to_m = reading.depth_range_m or (0, 0)
        if np.isnan(reference_m):
            found.append((reading.depth_m or 0, to_m))
        else:
            found.append((max(reference_m, from_m or 0), max(reference_m, from_m or 0)))
    return found


def _against_level(surface: Surface, level: Level) -> np.ndarray:
    return heights.states(surface.ground, surface.onset, surface.error_m, level.level_m, level.basis)
