"""Reads stations, beaches and landmarks from OpenStreetMap, as rows of a facility list."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from facilities.kinds import BEACH, LANDMARK, RAILWAY_STATION, Kind
from facilities.lists.merge_duplicates import SAME_PLACE_M, name_key
from geo.boundaries import town_at_point
from geo.db import sql
from geo.files import osm
from geo.geometry.japan import in_japan
from geo.geometry.shapes import GEOD

# The kind and the category that each tag gives. A school or a hospital here is only a landmark, because the
# facilities that a government counts come from its own lists.
TAGS: dict[osm.Tag, tuple[Kind, str]] = {
    ("railway", "station"): (RAILWAY_STATION, "駅"),
    ("railway", "halt"): (RAILWAY_STATION, "駅"),
    ("natural", "beach"): (BEACH, "海岸"),
    ("leisure", "beach_resort"): (BEACH, "海水浴場"),
    ("amenity", "school"): (LANDMARK, "学校"),
    ("amenity", "college"): (LANDMARK, "学校"),
    ("amenity", "university"): (LANDMARK, "大学"),
    ("amenity", "kindergarten"): (LANDMARK, "保育所・幼稚園"),
    ("amenity", "hospital"): (LANDMARK, "病院"),
    ("amenity", "townhall"): (LANDMARK, "庁舎"),
    ("amenity", "place_of_worship"): (LANDMARK, "寺社・教会"),
    ("leisure", "park"): (LANDMARK, "公園"),
    ("tourism", "aquarium"): (LANDMARK, "水族館"),
    ("tourism", "museum"): (LANDMARK, "博物館・美術館"),
    ("tourism", "attraction"): (LANDMARK, "名所"),
}
# Census outlines may stop short of the sand. This is about 300 m.
OFFSHORE_DEG = 0.003
NEAREST_GOVERNMENT = """
    SELECT jurisdiction_id FROM geo_town, ST_SetSRID(ST_Point(%(lon)s, %(lat)s), 4326) point
    WHERE ST_DWithin(geom, point, %(within)s) ORDER BY ST_Distance(geom, point), code LIMIT 1
"""


class NamedPlace(NamedTuple):
    kind: str
    name: str
    category: str
    lon: float
    lat: float


def read(path: Path, file_format: str) -> list[NamedPlace]:
    """Each place once, though a station may be mapped as a node for each of its lines and as an area too."""
    namesakes = defaultdict[tuple[str, str], list[NamedPlace]](list)
    for place in sorted(_named(path, file_format)):
        known = namesakes[place.kind, name_key(place.name)]
        if all(GEOD.inv(place.lon, place.lat, other.lon, other.lat)[2] > SAME_PLACE_M for other in known):
            known.append(place)
    return [place for known in namesakes.values() for place in known]


def governments(places: list[NamedPlace]) -> list[str | None]:
    """The ward or municipality that each stands in, if that is loaded."""
    found = town_at_point.whereabouts([(place.lon, place.lat) for place in places])
    return [
        where.jurisdiction or (_ashore(place) if place.kind == BEACH.key else None)
        for place, where in zip(places, found, strict=True)
    ]


def _ashore(place: NamedPlace) -> str | None:
    found = sql.rows(NEAREST_GOVERNMENT, {"lon": place.lon, "lat": place.lat, "within": OFFSHORE_DEG})
    return found[0]["jurisdiction_id"] if found else None


def _named(path: Path, file_format: str) -> Iterator[NamedPlace]:
    for tags, lon, lat in osm.features(path, file_format, TAGS):
        name = " ".join((tags.get("name:ja") or tags.get("name", "")).split())
        if not name or not in_japan(lon, lat) or "yes" in (tags.get("disused"), tags.get("abandoned")):
            continue
        kind, category = next(meaning for (key, value), meaning in TAGS.items() if tags.get(key) == value)
        # OpenStreetMap names 鎌倉駅 鎌倉, which on its own would read as the city.
        if kind is RAILWAY_STATION and not name.endswith(("駅", "停留場", "停留所", ")", "）")):
            name += "駅"
        yield NamedPlace(kind.key, name, category, round(lon, 7), round(lat, 7))
