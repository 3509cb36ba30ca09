"""How far the true place of an address may be from the point that the geocoder gives for it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from geo.addresses import indexes
from geo.addresses.geocoder import Match
from geo.addresses.towns import Place, Towns, stem
from geo.boundaries.spelling import town_key
from geo.db import revisions, sql
from geo.geometry.shapes import GEOD

# Assumptions, since no file gives the size of a plot, a block or a lot.
HOUSE_M = 30
BLOCK_M = 100
LOT_M = 250
TOWN_WITHOUT_OUTLINE_M = 5000
# The farthest part of an outline is always a corner of its convex hull.
HULLS = """
    SELECT name, source_id, ST_AsBinary(ST_ConvexHull(geom)) AS hull FROM geo_town WHERE jurisdiction_id = %(code)s
"""

LonLat = tuple[float, float]


class _Census(NamedTuple):
    """One municipality's towns. `hulls` is by the key of their names."""

    hulls: dict[str, list[shapely.Geometry]]
    names: Towns


def of_match(match: Match) -> int | None:
    """The radius in metres. None for an address with no position."""
    if match.lon is None or match.lat is None:
        return None
    point = match.lon, match.lat
    if match.precision == "house":
        return HOUSE_M
    if match.precision == "block":
        return _of_block(match, point)
    return of_town(match.code, match.town, point)


def of_town(code: str, name: str, point: LonLat) -> int:
    """To the farthest part of the towns that the name covers, or of the address points loaded under it."""
    key = town_key(name)
    hulls = _hulls(_census(code), key, point)
    loaded = _address_points(code, key)
    if not hulls:
        return max(TOWN_WITHOUT_OUTLINE_M, farthest_m(point, loaded))
    return farthest_m(point, [*shapely.get_coordinates(hulls).tolist(), *loaded])


def farthest_m(point: LonLat, others: Sequence[Sequence[float]]) -> int:
    lons, lats = np.reshape([point, *others], (-1, 2)).T.copy()
    return math.ceil(
        np.max(GEOD.inv(np.full_like(lons, point[0]), np.full_like(lats, point[1]), lons, lats)[2])
    )


def _of_block(match: Match, point: LonLat) -> int:
    numbered = _numbered(match.code, town_key(match.town))
    here = {
        block for block, (lon, lat, _) in numbered.blocks.items() if (round(lon, 6), round(lat, 6)) == point
    }
    if not here:
        return LOT_M
    houses = [house[:2] for (block, _), house in numbered.houses.items() if block in here]
    return max(BLOCK_M, farthest_m(point, houses) + HOUSE_M)


def _hulls(census: _Census, key: str, point: LonLat) -> list[shapely.Geometry]:
    """The census may divide a town more finely than an address does, or less, or under other names."""
    keys = {key, *census.names.parts.get(key, ())} & census.hulls.keys()
    finer = {other for other in census.hulls if key and other.startswith(key)}
    stems = [stem(other) for other in census.hulls if other and key.startswith(stem(other))]
    longest = max(stems, key=len, default=None)
    coarser = {other for other in census.hulls if stem(other) == longest}
    if named := [hull for each in keys or finer or coarser for hull in census.hulls[each]]:
        return named
    return [hull for hulls in census.hulls.values() for hull in hulls if shapely.intersects_xy(hull, *point)]


def _address_points(code: str, key: str) -> list[LonLat]:
    towns = indexes.towns(code)
    points = []
    for each in {key, *towns.parts.get(key, ())}:
        places = towns.by_key.get(each, [])
        points += [
            (place.lon, place.lat) for place in places if place.lon is not None and place.lat is not None
        ]
        points += [point[:2] for numbered in _numbered(code, each) for point in numbered.values()]
    return points


def _numbered(code: str, key: str) -> indexes.Numbered:
    names = indexes.towns(code).numbered_as(key)
    return indexes.numbered(code, names) if names else indexes.Numbered({}, {}, {})


@revisions.remembered("geo_town", size=512)
def _census(code: str) -> _Census:
    towns = sql.rows(HULLS, {"code": code})
    hulls = defaultdict(list)
    for town in towns:
        hulls[town_key(town["name"])].append(shapely.from_wkb(bytes(town["hull"])))
    return _Census(dict(hulls), Towns(Place(town["name"], None, None, town["source_id"]) for town in towns))
