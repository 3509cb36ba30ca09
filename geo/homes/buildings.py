"""How many homes a building is taken for, and buildings that two sources both hold."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.spatial import KDTree

from geo.homes import points
from geo.homes.points import Points

# Of unknown use, a smaller building is taken for a shed, and a larger for a factory, school or shop.
HOUSE_M2 = (30, 500)
FLAT_M2 = 80
ASSUMED_FLOORS = 3
SAME_BUILDING_M = 6
# Values of OpenStreetMap's `building`.
HOUSES = {"house", "detached", "semidetached_house", "bungalow", "farm", "residential"}
FLATS = {"apartments", "dormitory", "terrace"}
NOT_HOMES = {
    *("no", "roof", "shed", "hut", "garage", "garages", "carport", "parking", "ruins", "construction"),
    *(
        "barn",
        "cowshed",
        "farm_auxiliary",
        "greenhouse",
        "industrial",
        "warehouse",
        "storage_tank",
        "service",
    ),
    *("commercial", "retail", "office", "hotel", "train_station", "transportation", "toilets"),
    *("school", "kindergarten", "university", "college", "hospital", "public", "civic", "government"),
    *("temple", "shrine", "church"),
}


def dwellings(area_m2: float, tags: Mapping[str, str]) -> float:
    """A building given as a point has an area of 0, and is taken for a house."""
    use = tags.get("building", "").lower()
    smallest_m2, largest_m2 = HOUSE_M2
    if use in NOT_HOMES:
        return 0
    if use in FLATS or (use == "residential" and area_m2 > largest_m2):
        floors = tags.get("building:levels", "")
        return max(
            area_m2 * (int(floors) if re.fullmatch("[1-9][0-9]?", floors) else ASSUMED_FLOORS) / FLAT_M2, 1
        )
    return 1 if use in HOUSES or not area_m2 or smallest_m2 <= area_m2 <= largest_m2 else 0


def merged(sources: Sequence[Points]) -> Points:
    """Each source adds only the buildings that those before it lack."""
    kept = points.NONE
    for added in sources:
        both = points.joined([kept, added])
        new = np.ones(len(both.lon), bool)
        if earlier := len(kept.lon):
            xy = points.metres(both.lon, both.lat)
            new[earlier:] = KDTree(xy[:earlier]).query(xy[earlier:])[0] > SAME_BUILDING_M
        kept = both.at(new)
    return kept.in_order()
