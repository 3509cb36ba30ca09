"""Judges one person's position: against the water that a question names, or else against all that applies there."""

import math
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from django.contrib.gis.geos import Point

from geo.boundaries import surroundings, town_at_point
from geo.models import Jurisdiction
from tsunami.hazards.exposure import SHORE_M, Exposure, exposures, inside_orders, open_water
from tsunami.hazards.hazard import Judged
from tsunami.hazards.highest import Highest
from tsunami.hazards.in_force import InForce, in_force_at
from tsunami.hazards.levels import TitledLevel, assumed_level
from tsunami.hazards.two_waters import TwoWaters, in_force_waters, named_waters
from tsunami.heights import NODATA, STATUS, State
from tsunami.models import Zone
from tsunami.terrain import lookup
from tsunami.terrain.lookup import Surface
from tsunami.water import (
    Choice,
    GroundPoint,
    Level,
    OfficialMap,
    OrderedArea,
    Reading,
    Water,
    of_scenario,
    water_of,
)
from tsunami.zones.towns_inside import is_whole

Reason = Literal["water", "shore", "on_water", "order", "zone", "rough_position", "doubt"]
METRES_A_DEGREE = 111_000
# A disc is sampled with at most this many points along its radius.
MOST_STEPS = 125
FINEST_STEP_M = 2.5
# From a point with no height, land is looked for this far, and then further.
GAP_RADII_M = (100.0, 500.0, 1500.0)
GRAVEST_FIRST = list(STATUS.values())


class Verdict(NamedTuple):
    exposure: Exposure
    # Why the person must leave.
    reason: Reason | None = None


class Headline(NamedTuple):
    """The one water that an answer names."""

    water: Water | OrderedArea | Zone | None
    chosen: Choice | None
    reading: Reading


class Samples(NamedTuple):
    lon: np.ndarray
    lat: np.ndarray
    surface: Surface

    @classmethod
    def around(cls, lon: float, lat: float, radius_m: float, step_m: float) -> "Samples":
        steps = math.ceil(radius_m / step_m)
        east_m, north_m = np.meshgrid(*[np.linspace(-radius_m, radius_m, 2 * steps + 1)] * 2)
        within = np.hypot(east_m, north_m) <= radius_m + step_m / 2
        lons = lon + east_m[within] / (METRES_A_DEGREE * math.cos(math.radians(lat)))
        lats = lat + north_m[within] / METRES_A_DEGREE
        return cls(lons, lats, lookup.surface(lons, lats))


class Position:
    def __init__(self, lon: float, lat: float, asked: dict[str, Any]) -> None:
        [where] = town_at_point.whereabouts([(lon, lat)])
        code = where.jurisdiction or town_at_point.offshore_of(lon, lat)
        self.town = where.town
        self.place = Jurisdiction.objects.find(code) if code else None
        lons, lats = np.array([lon]), np.array([lat])
        self.point = Samples(lons, lats, lookup.surface(lons, lats))
        [self.spot] = lookup.spots_of(self.point.surface)
        error_m = self.spot.terrain.error_m if self.spot.terrain else None
        self.site = GroundPoint(
            lon, lat, where.jurisdiction, self.spot.ground_cm, self.spot.onset_cm, error_m
        )
        self.named = water_of(asked, self.place)
        self.accuracy_m: float = asked.get("accuracy_m", 0)
        self._practice: str | None = asked.get("practice")

    @cached_property
    def in_force(self) -> InForce:
        return in_force_at(self.place, self._practice) if self.place else InForce()

    @cached_property
    def waters(self) -> TwoWaters:
        assert self.place
        if self.named:
            return named_waters(self.place, self.named, self.in_force.warning)
        waters = in_force_waters(self.place, self.in_force)
        if self.order and self.site.ground_cm is None and not waters.worst.levels:
            # Only a known height can tell someone who is ordered out to stay.
            return in_force_waters(self.place, self.in_force, assumed_level(self.place.known_tide_m))
        return waters

    @cached_property
    def order(self) -> OrderedArea | None:
        """The order that covers the point."""
        covering = (each for each in self.in_force.orders if inside_orders([each], *self.point[:2])[0])
        return next(covering, None)

    @cached_property
    def judged(self) -> Judged:
        return self.waters.judge(*self.point)

    @cached_property
    def verdict(self) -> Verdict:
        """Doubt never clears anyone: the land around can only make it graver."""
        if self.place is None:
            return Verdict(Exposure.UNKNOWN)
        own = self._own_verdict()
        if own.exposure == Exposure.LEAVE or not self.accuracy_m:
            return own
        around = self._worst_within(self.accuracy_m)
        if around >= own.exposure:
            return own
        return Verdict(around, "rough_position" if around == Exposure.LEAVE else None)

    def _own_verdict(self) -> Verdict:
        [exposure] = self._exposures(self.point)
        if self._on_water:
            return self._gap_verdict(exposure)
        if exposure == Exposure.READY and self._near_water(SHORE_M):
            return Verdict(Exposure.LEAVE, "shore")
        if exposure == Exposure.UNKNOWN:
            return self._gap_verdict(exposure)
        return Verdict(Exposure(exposure), self._reason() if exposure == Exposure.LEAVE else None)

    def _reason(self) -> Reason:
        if self.judged.leave[0] == State.WET and self.site.ground_cm is not None and not self.waters.zone:
            return "water"
        if self.order and not self.named:
            return "order"
        if self.judged.stop[0] == State.WET and self.site.ground_cm is None:
            return "water" if self.waters.worst.maps else "zone"
        return "zone" if self.waters.zone else "doubt"

    @property
    def _on_water(self) -> bool:
        return bool(self.point.surface.water[0])

    def _gap_verdict(self, own: Exposure) -> Verdict:
        """A point with no height goes by the land beside it."""
        if self.site.jurisdiction is None and self.site.ground_cm is None and not self.point.surface.gap[0]:
            return Verdict(Exposure.LEAVE, "on_water" if self._on_water else "doubt")
        reason: Reason = "on_water" if self._on_water else "doubt"
        if own == Exposure.LEAVE:
            return Verdict(Exposure.LEAVE, reason)
        for radius_m in GAP_RADII_M:
            samples = Samples.around(self.site.lon, self.site.lat, radius_m, radius_m / 20)
            land = self._land(samples)
            if land.any():
                judged = self.waters.judge(*samples).at(land)
                # A wave runs up a river, however small it is.
                wet = (judged.stop if self._on_water else judged.leave) <= State.DOUBTFUL
                return Verdict(Exposure.LEAVE, reason) if wet.any() else Verdict(Exposure.UNKNOWN)
        return Verdict(Exposure.UNKNOWN)

    def _worst_within(self, radius_m: float) -> Exposure:
        cell_m = self.spot.terrain.cell_m if self.spot.terrain else 10.0
        fine_m = max(min(cell_m, radius_m) / 2, FINEST_STEP_M)
        step_m = max(fine_m, radius_m / MOST_STEPS)
        samples = Samples.around(self.site.lon, self.site.lat, radius_m, step_m)
        land = self._land(samples)
        worst = Exposure(self._exposures(samples)[land].min(initial=Exposure.STAY))
        if worst == Exposure.READY and self._near_water(radius_m + SHORE_M):
            return Exposure.LEAVE
        if step_m > fine_m and worst > Exposure.UNKNOWN:
            # The ground between two samples may lie lower than either, by about their distance.
            surface = samples.surface._replace(error_m=samples.surface.error_m + step_m)
            if self._exposures(samples._replace(surface=surface))[land].min(initial=worst) < worst:
                return Exposure.UNKNOWN
        return worst

    def _land(self, samples: Samples) -> np.ndarray:
        assert self.place
        land = samples.surface.ground != NODATA
        beyond = np.flatnonzero(~samples.surface.covered)
        land[beyond] = surroundings.on_land(self.place.code, samples.lon[beyond], samples.lat[beyond])
        return land

    def _near_water(self, radius_m: float) -> bool:
        assert self.place
        if self.named:
            return False
        samples = Samples.around(self.site.lon, self.site.lat, radius_m, max(7.0, radius_m / MOST_STEPS))
        return bool(open_water(self.place.code, *samples).any())

    def _exposures(self, samples: Samples) -> np.ndarray:
        """Leaving the shore aside."""
        judged = self.judged if samples is self.point else self.waters.judge(*samples)
        told = inside_orders(() if self.named else self.in_force.orders, samples.lon, samples.lat)
        return exposures(judged, told, np.zeros(len(told), bool))

    @cached_property
    def headline(self) -> Headline:
        if isinstance(self.named, Zone):
            return Headline(self.named, "asked", self._no_calmer(_against_zone(self.named, self.site)))
        if self.named:
            return Headline(self.named, "asked", self._no_calmer(self.named.readings([self.site])[0]))
        if self.place is None:
            return Headline(None, None, Reading("unknown", True))
        water, reading = self._gravest_water()
        must_leave = self.verdict.exposure == Exposure.LEAVE
        if self.order and must_leave and not (self.in_force.warning and reading.status == "below"):
            return Headline(self.order, "order", self.order.readings([self.site])[0])
        if reading.status == "unknown" and self.judged.stop[0] == State.WET:
            reading = Reading("below", True)
        elif self.verdict.exposure in (Exposure.READY, Exposure.STAY):
            reading = reading._replace(status="outside")
        return Headline(water, self._choice(water), self._no_calmer(reading))

    def _gravest_water(self) -> tuple[Water, Reading]:
        to_leave = self.waters.to_leave
        assert isinstance(to_leave, Highest)
        waters = to_leave.waters
        if self.site.jurisdiction is None:
            # An official map says nothing beyond the coast line.
            waters = [*to_leave.levels] or [*waters, *filter(None, [to_leave.beyond])]
        elif to_leave.beyond and not to_leave.levels and not to_leave.is_mapped(self.site):
            waters = [to_leave.beyond]
        readings = [(water, water.readings([self.site])[0]) for water in waters]
        for index, (water, reading) in enumerate(readings):
            official = to_leave.bounding_map(water, self.site) if isinstance(water, Level) else None
            if official and reading.status != "outside":
                mapped = official.readings([self.site])[0]
                if mapped.status == "outside" or to_leave.maps:
                    readings[index] = official, mapped
        return min(readings, key=lambda pair: _gravity(*pair))

    def _choice(self, water: Water) -> Choice:
        if isinstance(water, OfficialMap):
            return "official_map"
        if not isinstance(water, TitledLevel):
            return "largest_scenario" if water.scenario else "order"
        assert self.place
        return "assumed" if water == assumed_level(self.place.known_tide_m) else "warning"

    def _no_calmer(self, reading: Reading) -> Reading:
        """Nobody who must leave, or cannot be judged, reads "outside"."""
        if reading.status != "outside" or (self.named and not self.accuracy_m):
            return reading
        if self.verdict.exposure == Exposure.LEAVE:
            return Reading("possibly_below", True)
        return Reading("unknown", True) if self.verdict.exposure == Exposure.UNKNOWN else reading


def _gravity(water: Water, reading: Reading) -> tuple[int, bool, float]:
    """The least is the gravest. Of two that flood a point, a wave with no limit is the deeper."""
    unlimited = isinstance(water, TitledLevel) and water.lower_bound
    return GRAVEST_FIRST.index(reading.status), not unlimited, -(reading.depth_m or 0)


def _against_zone(zone: Zone, site: GroundPoint) -> Reading:
    """A zone says nothing beyond its government's border, nor while part of it has no outline."""
    if zone.scenario:
        return of_scenario(zone.scenario).readings([site])[0]
    if Zone.objects.filter(pk=zone.pk, geom__intersects=Point(site.lon, site.lat, srid=4326)).exists():
        return Reading("below")
    within = site.jurisdiction in Jurisdiction.objects.find(zone.jurisdiction_id).codes
    return Reading("outside") if within and is_whole(zone) else Reading("unknown", True)
