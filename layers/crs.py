"""The coordinate systems that layers are served in."""

import math
import re
from typing import NamedTuple

import shapely

from geo.errors import BadParameter
from geo.geometry import shapes
from geo.text import say

# JGD2011's plane zones I to XIX. They go by code, since newer EPSG releases rename them.
PLANE_ZONES = range(6669, 6688)


class Crs(NamedTuple):
    uri: str
    srid: int
    # An EPSG system has its own axis order: latitude first, and in Japan's plane zones northing first.
    north_first: bool
    decimals: int

    def of(self, geometry_sql: str) -> str:
        """SQL for a stored geometry in this system."""
        moved = geometry_sql if self.in_degrees else f"ST_Transform({geometry_sql}, {self.srid})"
        return f"ST_FlipCoordinates({moved})" if self.north_first else moved

    @property
    def in_degrees(self) -> bool:
        """JGD2011 and WGS 84 are taken as one."""
        return self.srid in (4326, 6668)

    def to_lonlat(self, shape: shapely.Geometry, parameter: str) -> shapely.Geometry:
        plain = shapely.transform(shape, lambda points: points[:, ::-1]) if self.north_first else shape
        if not self.in_degrees and all(abs(each) < 1e8 for each in plain.bounds):
            dense = plain.segmentize(plain.length / 64) if plain.length > 1 else plain
            plain = shapes.project(dense, f"EPSG:{self.srid}", shapes.LONLAT)
        # A client that asks for the whole world may overshoot it a little.
        if not all(
            math.isfinite(each) and abs(each) <= limit
            for each, limit in zip(plain.bounds, (360, 91) * 2, strict=True)
        ):
            order = say("north first", "北方向が先") if self.north_first else say("east first", "東方向が先")
            raise BadParameter(
                parameter,
                say(
                    f"Its coordinates do not fit {self.uri} ({order}).",
                    f"座標が {self.uri}（{order}）に合いません。",
                ),
            )
        return plain


def _epsg(srid: int, north_first: bool, decimals: int) -> Crs:
    return Crs(f"http://www.opengis.net/def/crs/EPSG/0/{srid}", srid, north_first, decimals)


CRS84 = Crs("http://www.opengis.net/def/crs/OGC/1.3/CRS84", 4326, False, 7)
ALL = [
    CRS84,
    _epsg(4326, True, 7),
    _epsg(3857, False, 2),
    _epsg(6668, True, 7),
    *(_epsg(zone, True, 2) for zone in PLANE_ZONES),
]
_BY_URI = {each.uri: each for each in ALL}


def find(text: str | None, parameter: str) -> Crs:
    """By its URI, or as EPSG:6677."""
    if text is None:
        return CRS84
    if found := _BY_URI.get(re.sub(r"^\[?EPSG:(\d+)\]?$", r"http://www.opengis.net/def/crs/EPSG/0/\1", text)):
        return found
    offered = "CRS84, EPSG:4326, 3857, 6668, 6669-6687"
    raise BadParameter(
        parameter,
        say(f"{text[:80]} is not one of {offered}.", f"{text[:80]} には対応していません（{offered}）。"),
    )
