"""The highest of several waters: a point is as wet as the worst of them makes it."""

from dataclasses import dataclass

import numpy as np

from tsunami.hazards.hazard import Hazard
from tsunami.heights import State
from tsunami.terrain.lookup import Surface
from tsunami.water import GroundPoint, Level, OfficialMap, Water


@dataclass(frozen=True)
class Highest:
    levels: tuple[Level, ...] = ()
    maps: tuple[Hazard, ...] = ()
    # With maps and no level, the level that holds where the maps say nothing.
    beyond: Level | None = None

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
        mapped = self.mapped_states(lon, lat, surface)
        if self.levels:
            flat = np.min([Hazard(level).states(lon, lat, surface) for level in self.levels], axis=0)
            return np.where(mapped == State.WET, mapped, flat)
        if self.beyond:
            return np.where(mapped == State.UNKNOWN, Hazard(self.beyond).states(lon, lat, surface), mapped)
        return mapped

    def depths_m(self, sites: list[GroundPoint]) -> list[float | None]:
        return deepest([each.depths_m(sites) for each in self._parts])

    def least_depths_m(self, sites: list[GroundPoint]) -> list[float]:
        return [
            max(depths) for depths in zip(*(each.least_depths_m(sites) for each in self._parts), strict=True)
        ]

    @property
    def _parts(self) -> list[Hazard]:
        return [*self.maps, *map(Hazard, self.levels)]


def deepest(depths_by_water: list[list[float | None]]) -> list[float | None]:
    """For each site. Unknown if any water's depth there is."""
    return [
        None if None in depths else max(depth or 0 for depth in depths)
        for depths in zip(*depths_by_water, strict=True)
    ]
