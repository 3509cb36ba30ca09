"""The two waters of a municipality: who must leave, and where they can stop.

Warnings get raised while people walk, so the place to stop is above the worst known water, whatever
the warning says. docs/method.md gives the rules.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from geo.boundaries import surroundings
from geo.db import revisions
from geo.models import Jurisdiction
from geo.text import Text
from tsunami.hazards.hazard import Hazard, Judged
from tsunami.hazards.highest import Bound, Highest, deepest
from tsunami.hazards.in_force import CoastWarning, InForce
from tsunami.hazards.levels import ASSUMED, TitledLevel, assumed_level, warned_level
from tsunami.heights import NODATA, State
from tsunami.models import Zone
from tsunami.terrain.lookup import Surface
from tsunami.water import GroundPoint, Level, OfficialMap, Water, of_scenario, scenarios_of

TABLES = ("geo_jurisdiction", "tsunami_scenario", "tsunami_floodedtown", "tsunami_zone", "tsunami_zoneentry")


class Neighbour(NamedTuple):
    code: str
    worst: Highest


@dataclass(frozen=True, kw_only=True)
class TwoWaters(Hazard):
    """As a Hazard, it is the water to stop above. `water` and `zone` hold what the question named, if anything."""

    to_leave: Highest | Hazard
    worst: Highest
    assumed: bool = False
    # Where no heights are loaded, the declared zones are all that is known of the water.
    stand_ins: tuple[Hazard, ...] = ()
    # A destination across a border must be above the worst water known there too.
    neighbours: tuple[Neighbour, ...] = ()
    # The question names a zone, and a warning stands for more water than it was drawn for.
    outgrown: bool = False

    @property
    def worst_level_m(self) -> float | None:
        return max((level.level_m for level in self.worst.levels), default=None)

    def states(self, lon: np.ndarray, lat: np.ndarray, surface: Surface) -> np.ndarray:
        states = self.worst.states(lon, lat, surface)
        for code, worst in self.neighbours:
            theirs = worst.states(lon, lat, surface)
            worse = np.flatnonzero(theirs < states)
            there = worse[shapely.contains_xy(surroundings.outline_of(code), lon[worse], lat[worse])]
            states[there] = theirs[there]
        for zone in self.stand_ins:
            unmeasured = (states == State.UNKNOWN) & ~surface.covered
            if unmeasured.any():
                states[unmeasured & (zone.states(lon, lat, surface) == State.WET)] = State.WET
        return states

    def judge(self, lon: np.ndarray, lat: np.ndarray, surface: Surface) -> Judged:
        stop = self.states(lon, lat, surface)
        leave = stop.copy() if self.to_leave == self.worst else self.to_leave.states(lon, lat, surface)
        unmeasured = (stop == State.UNKNOWN) & ~surface.covered
        if unmeasured.any():
            for zone in self._bounding_zones():
                leave[unmeasured & (zone.states(lon, lat, surface) == State.DRY)] = State.DRY
        if self.outgrown:
            leave[unmeasured] = State.UNKNOWN
        outside_zones = unmeasured & (leave == State.DRY)
        on_water = surface.covered & (surface.ground == NODATA)
        outside_maps = (self.worst.mapped_states(lon, lat, surface) == State.DRY) & ~on_water
        return Judged(leave, stop, (outside_zones | outside_maps) & (stop != State.DRY))

    def _bounding_zones(self) -> list[Hazard]:
        if not isinstance(self.to_leave, Highest) or self.to_leave.maps:
            return []
        levels = self.to_leave.levels
        return [zone for zone in self.stand_ins if all(_drawn_for(zone, level) for level in levels)]

    def depths_m(self, sites: list[GroundPoint]) -> list[float | None]:
        found = [self.worst.depths_m(sites)]
        for code, worst in self.neighbours:
            theirs = zip(sites, worst.depths_m(sites), strict=True)
            found.append([depth_m if site.jurisdiction == code else 0 for site, depth_m in theirs])
        return deepest(found)

    def least_depths_m(self, sites: list[GroundPoint]) -> list[float]:
        found = self.worst.least_depths_m(sites)
        for code, worst in self.neighbours:
            for index, depth_m in enumerate(worst.least_depths_m(sites)):
                if sites[index].jurisdiction == code:
                    found[index] = max(found[index], depth_m)
        return found

    @property
    def source_ids(self) -> list[int | None]:
        return [self.source_id, *(water.source_id for water in self.worst.waters)]

    def caveats(self, place: Jurisdiction) -> list[Text]:
        if self.water:
            return self.water.caveats(place)
        found = Hazard(None, self.zone).caveats(place) if self.zone else []
        found += [caveat for water in self.worst.waters for caveat in water.caveats()]
        return list(dict.fromkeys([*found, ASSUMED] if self.assumed else found))


def _drawn_for(zone: Hazard, level: Level) -> bool:
    """A zone says where the water ends only if it was drawn for at least this much water."""
    if zone.level_m is None or (zone.zone and zone.zone.purpose == Zone.Purpose.SHORE):
        return False
    unlimited = isinstance(level, TitledLevel) and level.lower_bound
    return zone.level_m >= level.level_m and not unlimited


class _Loaded(NamedTuple):
    """What a municipality's own data says of the water."""

    maps: tuple[Hazard, ...]
    bounds: tuple[Bound, ...]
    largest: tuple[Level, ...]
    zones: tuple[Hazard, ...]
    tide_m: float | None

    @property
    def assumed(self) -> bool:
        return not (self.largest or self.maps)


@revisions.remembered(*TABLES, size=256)
def _loaded(code: str) -> _Loaded:
    place = Jurisdiction.objects.find(code)
    waters = [of_scenario(scenario) for scenario in scenarios_of(place)]
    maps = [
        each for each in waters if isinstance(each, OfficialMap) and not each.codes.isdisjoint(place.codes)
    ]
    drawn_for = [(hazard_of(each), each.coverage.drawn_for_m(place)) for each in maps]
    bounds = tuple(Bound(official, level_m) for official, level_m in drawn_for if level_m is not None)
    levels = [water for water in waters if isinstance(water, Level)]
    declared = Zone.objects.filter(jurisdiction__in=place.lineage, scenario=None).exclude(geom=None)
    zones = [hazard_of(zone) for zone in declared.defer("geom", "drawn", "shore")]
    return _Loaded(tuple(map(hazard_of, maps)), bounds, tuple(levels[:1]), tuple(zones), place.known_tide_m)


@revisions.remembered(*TABLES, size=64)
def hazard_of(asked: Water | Zone) -> Hazard:
    """Shared, because a Hazard keeps the outlines that it has read."""
    return Hazard.of(asked)


def _worst(loaded: _Loaded, *levels: Level) -> Highest:
    assumed = assumed_level(loaded.tide_m)
    known = (assumed,) if loaded.assumed else loaded.largest
    return Highest((*levels, *known), loaded.maps, assumed, loaded.bounds)


def _warned(warning: CoastWarning | None, loaded: _Loaded) -> tuple[Level, ...]:
    return (warned_level(warning, loaded.tide_m),) if warning else ()


def in_force_waters(place: Jurisdiction, in_force: InForce, *also: Level) -> TwoWaters:
    """For a question that names no water. `also` are levels that the caller has reason to fear."""
    loaded = _loaded(place.code)
    warning = in_force.warning
    warned = _warned(warning, loaded)
    # With no warning known, the level that an order was given for is the best word on the wave.
    ordered = [Level(order.level_m) for order in in_force.orders if order.level_m is not None and not warning]
    worst = _worst(loaded, *warned, *ordered, *also)
    if warning is None or in_force.outdated:
        to_leave = worst
    elif warning.lower_bound:
        to_leave = Highest((*warned, *loaded.largest), loaded.maps, bounds=loaded.bounds)
    else:
        to_leave = Highest(warned, loaded.maps if warning.level == "major" else (), bounds=loaded.bounds)
    return TwoWaters(None, to_leave=to_leave, worst=worst, assumed=loaded.assumed, stand_ins=loaded.zones)


def named_waters(place: Jurisdiction, asked: Water | Zone, warning: CoastWarning | None) -> TwoWaters:
    """A level or a map is both waters. A zone only says who must leave."""
    hazard = hazard_of(asked)
    if hazard.water:
        water = Highest((hazard.water,)) if isinstance(hazard.water, Level) else Highest(maps=(hazard,))
        return TwoWaters(hazard.water, hazard.zone, to_leave=water, worst=water)
    loaded = _loaded(place.code)
    drawn_for = [] if hazard.level_m is None else [Level(hazard.level_m)]
    warned = _warned(warning, loaded)
    worst = _worst(loaded, *drawn_for, *warned)
    outgrown = not all(_drawn_for(hazard, level) for level in warned)
    return TwoWaters(
        None,
        hazard.zone,
        to_leave=hazard,
        worst=worst,
        assumed=loaded.assumed,
        stand_ins=(hazard,),
        outgrown=outgrown,
    )


def with_neighbours(waters: TwoWaters, place: Jurisdiction, in_force: InForce) -> TwoWaters:
    """For walks, which may cross a border. A named level or map is the same on both sides."""
    if waters.water:
        return waters
    neighbours = []
    for each in surroundings.neighbours_of(place.code):
        loaded = _loaded(each.code)
        worst = _worst(loaded, *_warned(in_force.warning_at(each), loaded))
        if worst != waters.worst:
            neighbours.append(Neighbour(each.code, worst))
    return replace(waters, neighbours=tuple(neighbours))


def widened(waters: TwoWaters, by: Hazard) -> TwoWaters:
    """Both waters take in what a simulation floods. What it leaves dry stays as it was."""
    worst = replace(waters.worst, widening=(by,))
    return replace(waters, worst=worst, to_leave=worst)
