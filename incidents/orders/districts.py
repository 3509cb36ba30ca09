"""Names districts as a listener needs them: from the shore inland, with a town's 丁目 merged."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from geo.db import revisions
from geo.models import Jurisdiction, Town
from incidents.models import Order
from tsunami.models import TownProfile, ZoneTown
from tsunami.terrain.curves import Curve

NUMBERED_PART = re.compile(r"(第?[0-9０-９一二三四五六七八九十]+(丁目|地割))$")
# The sea reaches every town on a beach or a quay by this level, so their onsets do not tell them apart.
SHORE_CM = 200
# Of towns equally near the sea, the one with most land that this level floods comes first.
LOW_LAND_M = 5.0


class District(NamedTuple):
    """A town with all its 丁目."""

    name: str
    codes: frozenset[str]


def stem(name: str) -> str:
    return NUMBERED_PART.sub("", name).removeprefix("大字") or name


def government_name(place: Jurisdiction) -> str:
    """A ward goes by its city's name too."""
    if place.kind == Jurisdiction.Kind.WARD and place.parent_id:
        return Jurisdiction.objects.find(place.parent_id).name + place.name
    return place.name


@revisions.remembered("geo_town", "tsunami_townprofile", size=64)
def shore_first(code: str) -> list[District]:
    """By the level at which the sea first reaches each. Those with no heights come last, in the census's order."""
    towns = Town.objects.filter(jurisdiction__in=Jurisdiction.objects.find(code).codes).exclude(name="")
    names = {town: stem(name) for town, name in towns.values_list("code", "name")}
    codes: dict[str, set[str]] = defaultdict(set)
    for town, name in names.items():
        codes[name].add(town)
    onset_cm = dict.fromkeys(codes, math.inf)
    low_m2 = dict.fromkeys(codes, 0.0)
    profiles = TownProfile.objects.filter(town__in=towns).exclude(onset_cm=None)
    for town, onset, steps_cm, areas_m2 in profiles.values_list(
        "town", "onset_cm", "onset_steps_cm", "onset_area_m2"
    ):
        name = names[town]
        onset_cm[name] = min(onset_cm[name], max(onset or 0, SHORE_CM))
        low_m2[name] += Curve(steps_cm, areas_m2).area_below(LOW_LAND_M)
    ranked = sorted(codes, key=lambda name: (onset_cm[name], -low_m2[name]))
    return [District(name, frozenset(codes[name])) for name in ranked]


def town_names(place: Jurisdiction, codes: Iterable[str]) -> list[str]:
    """Those within the place. A town with only some of its 丁目 chosen is named as a part."""
    chosen = set(codes)
    return [
        each.name if each.codes <= chosen else f"{each.name}の一部"
        for each in shore_first(place.code)
        if each.codes & chosen
    ]


@revisions.remembered("tsunami_zonetown", "tsunami_zone", size=256)
def _towns_of_zones(slugs: tuple[str, ...]) -> frozenset[str]:
    return frozenset(ZoneTown.objects.filter(zone__slug__in=slugs).values_list("town", flat=True))


def ordered_towns(order: Order) -> frozenset[str]:
    """The codes of all that the order touches."""
    return _towns_of_zones(tuple(order.zones)).union(order.towns)


def of_order(place: Jurisdiction, order: Order, at_most: int | None = None) -> str:
    """What the order covers within the place, as words that に can follow."""
    if order.whole == "city":
        return f"{government_name(place)}の全域"
    if order.whole == "coast":
        return "沿岸部の全域"
    names = town_names(place, ordered_towns(order))
    towns = "、".join(names[:at_most])
    if at_most and len(names) > at_most:
        towns += "など"
    zones = "、".join(dict.fromkeys(order.zones.values()))
    if towns and zones:
        # A zone may take only the low part of a town, and a strip of shore besides.
        return f"{towns}と、{zones}" if order.towns else f"{towns.removesuffix('など')}などの{zones}"
    # The towns may have been replaced since the order named them.
    return towns or zones or "、".join(dict.fromkeys(map(stem, order.towns.values())))
