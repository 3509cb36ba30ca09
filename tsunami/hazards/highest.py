"""The highest of several waters: a point is as wet as the worst of them makes it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tsunami.hazards.hazard import Hazard
from tsunami.hazards.levels import TitledLevel
from tsunami.heights import NODATA, State
from tsunami.terrain.lookup import Surface
from tsunami.water import GroundPoint, Level, OfficialMap, Water


class Bound(NamedTuple):
    """An official map, and the coastal height that it was drawn for. No flat level up to that reaches beyond it."""

    official: Hazard
    level_m: float

    def holds(self, level: Level) -> bool:
        unlimited = isinstance(level, TitledLevel) and level.lower_bound
        return level.level_m <= self.level_m and not unlimited


@dataclass(frozen=True)
class Highest:
    levels: tuple[Level, ...] = ()
    maps: tuple[Hazard, ...] = ()
    # With maps and no level, the level that holds where the maps say nothing.
    beyond: Level | None = None
    bounds: tuple[Bound, ...] = ()
    # Simulations, which add to the water and never clear anything.
    widening: tuple[Hazard, ...] = ()

    @property
    def waters(self) -> list[Water]:
        return [*(each.water for each in self.maps if isinstance(each.water, OfficialMap)), *self.levels]

    def mapped_states(self, lon: np.ndarray, lat: np.ndarray, surface: Surface) -> np.ndarray:
        """By the official maps alone."""
        found = np.full(len(lon), State.UNKNOWN, np.int8)
        for official in self.maps:
            states = official.states(lon, lat, surface)
            found = np.where((found == State.UNKNOWN) | (states == State.WET), states, found)
        return found

    def states(self, lon: np.ndarray, lat: np.ndarray, surface: Surface) -> np.ndarray:
        states = self._known_states(lon, lat, surface)
        for simulation in self.widening:
            states[simulation.states(lon, lat, surface) == State.WET] = State.WET
        return states

    def _known_states(self, lon: np.ndarray, lat: np.ndarray, surface: Surface) -> np.ndarray:
        mapped = self.mapped_states(lon, lat, surface)
        if self.levels:
            flat = np.min([self._level_states(level, lon, lat, surface) for level in self.levels], axis=0)
            return np.where(mapped == State.WET, mapped, flat)
        if self.beyond:
            return np.where(mapped == State.UNKNOWN, Hazard(self.beyond).states(lon, lat, surface), mapped)
        return mapped

    def _level_states(self, level: Level, lon: np.ndarray, lat: np.ndarray, surface: Surface) -> np.ndarray:
        states = Hazard(level).states(lon, lat, surface)
        bounding = Highest(maps=tuple(bound.official for bound in self.bounds if bound.holds(level)))
        # A map leaves the sea and the rivers blank, and they are not dry for that.
        on_water = surface.covered & (surface.ground == NODATA)
        states[(bounding.mapped_states(lon, lat, surface) == State.DRY) & ~on_water] = State.DRY
        return states

    def is_mapped(self, site: GroundPoint) -> bool:
        return any(isinstance(each, OfficialMap) and each.speaks_for(site) for each in self.waters)

    def bounding_map(self, level: Level, site: GroundPoint) -> OfficialMap | None:
        """The map that speaks for this site in the level's place."""
        maps = (bound.official.water for bound in self.bounds if bound.holds(level))
        return next((each for each in maps if isinstance(each, OfficialMap) and each.speaks_for(site)), None)

    def depths_m(self, sites: list[GroundPoint]) -> list[float | None]:
        return deepest(self._by_water(sites, Hazard.depths_m))

    def least_depths_m(self, sites: list[GroundPoint]) -> list[float]:
        return [max(depths) for depths in zip(*self._by_water(sites, Hazard.least_depths_m), strict=True)]

    def _by_water(self, sites: list[GroundPoint], depths_of: Callable[..., list[Any]]) -> list[list[Any]]:
        found = [depths_of(each, sites) for each in (*self.maps, *self.widening)]
        for level in self.levels:
            depths = zip(sites, depths_of(Hazard(level), sites), strict=True)
            found.append(
                [0 if self.maps and self.bounding_map(level, site) else depth for site, depth in depths]
            )
        return found


def deepest(depths_by_water: list[list[float | None]]) -> list[float | None]:
    """For each site. Unknown if any water's depth there is."""
    return [
        None if None in depths else max(depth or 0 for depth in depths)
        for depths in zip(*depths_by_water, strict=True)
    ]
