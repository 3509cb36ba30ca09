"""The area of an order: zones and towns, or the whole coast or city."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import shapely
from django.db.models import Q, QuerySet

from geo.boundaries.coasts import is_inland
from geo.errors import BadParameter
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.text import say
from incidents.models import Order
from tsunami.hazards.in_force import InForce
from tsunami.hazards.levels import assumed_level
from tsunami.hazards.two_waters import in_force_waters
from tsunami.models import Zone, ZoneEntry, ZoneTown
from tsunami.towns_below import towns_below
from tsunami.water import Level
from tsunami.zones.towns_inside import is_whole, zone_towns

Names = dict[str, str]
# A whole city holds its whole coast.
WIDTHS = ("", Order.Whole.COAST.value, Order.Whole.CITY.value)


@dataclass(frozen=True)
class Area:
    place: Jurisdiction
    zones: Names = field(default_factory=dict)
    towns: Names = field(default_factory=dict)
    cautioned: Names = field(default_factory=dict)
    # `zones` and `towns` then hold all of it that is loaded.
    whole: str = ""

    def __bool__(self) -> bool:
        return bool(self.zones or self.towns or self.whole)

    def __or__(self, other: "Area") -> "Area":
        zones = self.zones | other.zones
        cautioned = self.cautioned | other.cautioned
        return Area(
            self.place,
            zones,
            self.towns | other.towns,
            {slug: name for slug, name in cautioned.items() if slug not in zones},
            max(self.whole, other.whole, key=WIDTHS.index),
        )

    @property
    def names(self) -> list[str]:
        named = [*self.zones.values(), *self.towns.values()]
        if self.whole == Order.Whole.CITY:
            return [say(f"All of {self.place.name}", f"{self.place.name}の全域")]
        return [say("The whole coast", Order.Whole.COAST.label), *named] if self.whole else named

    @cached_property
    def covered(self) -> set[str]:
        """The codes of the towns that lie wholly in it."""
        links = ZoneTown.objects.filter(zone__slug__in=self.zones, share=1)
        return {*self.towns, *links.values_list("town", flat=True)}

    def touched(self) -> QuerySet[Town]:
        in_zones = ZoneTown.objects.filter(zone__slug__in=self.zones).values("town")
        return Town.objects.filter(Q(code__in=self.towns) | Q(code__in=in_zones))

    def beyond(self, other: "Area") -> list[str]:
        """The names of the districts that it holds and `other` does not."""
        if other.whole == Order.Whole.CITY:
            return []
        names = [name for code, name in self.towns.items() if code not in other.covered]
        for slug, name in self.zones.items():
            if slug not in other.zones:
                names += _zone_beyond(slug, name, other.covered)
        if WIDTHS.index(self.whole) > WIDTHS.index(other.whole):
            names += [each.name for each in self.without_towns()]
        return list(dict.fromkeys(names))

    def outline(self) -> shapely.MultiPolygon:
        parts = [
            *Zone.objects.filter(slug__in=self.zones).values_list("geom", flat=True),
            *Town.objects.filter(code__in=self.towns).values_list("geom", flat=True),
            *(each.geom for each in self.without_towns()),
        ]
        return shapes.union(shapes.to_shape(part) for part in parts if part)

    @property
    def complete(self) -> bool:
        """Whether the outline of all of it is known."""
        if not all(each.geom for each in self.without_towns()):
            return False
        zones = Zone.objects.filter(slug__in=self.zones)
        return self.whole == Order.Whole.CITY or all(is_whole(zone) for zone in zones)

    def without_towns(self) -> list[Jurisdiction]:
        """The municipality or the wards that are ordered out by name, since their towns are not loaded."""
        if not self.whole:
            return []
        parts = Jurisdiction.objects.filter(code__in=self.place.codes, children=None)
        loaded = Town.objects.filter(jurisdiction__in=self.place.codes).values("jurisdiction")
        lacking = parts.exclude(code__in=loaded)
        return [
            each for each in lacking if self.whole == Order.Whole.CITY or _by_the_sea(self.place, each.code)
        ]


def _zone_beyond(slug: str, name: str, covered: set[str]) -> list[str]:
    """Its towns where they tell all, else its own name."""
    towns = dict(ZoneTown.objects.filter(zone__slug=slug).values_list("town", "town__name"))
    has_shore = ZoneEntry.objects.filter(zone__slug=slug, shore=True).exists()
    names = [town for code, town in towns.items() if code not in covered]
    return [name, *names] if has_shore or not towns else names


def ordered(place: Jurisdiction, order: Order | None) -> Area:
    return Area(place, order.zones, order.towns, order.cautioned, order.whole) if order else Area(place)


def named(
    place: Jurisdiction,
    zones: Sequence[str] = (),
    towns: Sequence[str] = (),
    cautioned: Sequence[str] = (),
    whole: str = "",
) -> Area:
    """From slugs and codes, all of which must be the place's own."""
    zone_names = dict(Zone.objects.filter(jurisdiction__in=place.codes).values_list("slug", "name"))
    own_towns = Town.objects.filter(jurisdiction__in=place.codes, code__in=towns)
    town_names = dict(own_towns.values_list("code", "name"))
    for parameter, missing in (
        ("zones", {*zones, *cautioned} - zone_names.keys()),
        ("towns", set(towns) - town_names.keys()),
    ):
        if missing:
            stranger = min(missing)[:80]
            raise BadParameter(
                parameter,
                say(f"{stranger} is not of {place}.", f"{stranger} は{place}のものではありません。"),
            )
    listed = Area(
        place,
        {slug: zone_names[slug] for slug in zones},
        {code: town_names[code] for code in towns},
        {slug: zone_names[slug] for slug in cautioned},
    )
    return listed | (whole_of(place, whole) if whole else Area(place))


def whole_of(place: Jurisdiction, whole: str) -> Area:
    zones = Zone.objects.filter(jurisdiction__in=place.codes).order_by("slug")
    towns = Town.objects.filter(jurisdiction__in=place.codes).order_by("code")
    if whole == Order.Whole.COAST:
        towns = towns.filter(code__in=_coastal_towns(place))
    return Area(
        place, dict(zones.values_list("slug", "name")), dict(towns.values_list("code", "name")), whole=whole
    )


def truly_named(area: Area) -> Area:
    """The whole coast and some towns inland is no longer called the whole coast, lest those towns go unnamed."""
    if area.whole != Order.Whole.COAST or area.without_towns():
        return area
    return replace(area, whole="") if area.towns.keys() - _coastal_towns(area.place) else area


def _coastal_towns(place: Jurisdiction) -> set[str]:
    """All that a huge wave or the worst known water may reach, and all by the sea that cannot be judged."""
    waters = in_force_waters(place, InForce(), assumed_level(place.known_tide_m)).worst.waters
    codes: set[str] = set()
    for water in waters:
        answer = towns_below(place, water)
        codes.update(town["code"] for town in (*answer["results"], *answer["possibly_below"]))
        if isinstance(water, Level):
            codes.update(
                town["code"] for town in answer["unknown"] if _by_the_sea(place, town["jurisdiction"])
            )
    return codes


def _by_the_sea(place: Jurisdiction, code: str) -> bool:
    """A coastal city's inland wards are no part of its coast."""
    return is_inland(place.code) or not is_inland(code)


class Reduced(NamedTuple):
    area: Area
    # Parts of a zone that are not towns, and so fell away when it was taken apart.
    lost: list[str]


def without(area: Area, codes: Collection[str]) -> Reduced:
    """A zone that holds one of these towns is replaced by its other towns."""
    holding = Zone.objects.filter(slug__in=area.zones, towns__town__in=codes).distinct()
    if not holding and area.towns.keys().isdisjoint(codes):
        return Reduced(area, [])
    zones, towns = dict(area.zones), dict(area.towns)
    lost = [each.name for each in area.without_towns()]
    for zone in holding:
        del zones[zone.slug]
        listed = zone_towns(zone)
        towns |= {town["code"]: town["name"] for town in listed["results"] if town["code"]}
        lost += [town["name"] for town in listed["results"] if not town["code"]]
        lost += [part["name"] for part in listed["shore"]] + [part["name"] for part in listed["unknown"]]
    kept = {code: name for code, name in towns.items() if code not in codes}
    return Reduced(replace(area, zones=zones, towns=kept, whole=""), lost)
