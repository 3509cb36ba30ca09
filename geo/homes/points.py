"""Weighted points, the form in which evidence of homes is held and a town's homes are stored."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

EARTH_RADIUS_M = 6_371_000.0
# Positions are in units of 1e-7 degrees, about a centimetre.
UNITS = 1e7
PACKED = np.dtype([("lon", "<i4"), ("lat", "<i4"), ("weight", "<f4")])


class Points(NamedTuple):
    lon: np.ndarray
    lat: np.ndarray
    weight: np.ndarray
    # The id of the source that each came from.
    source: np.ndarray

    def at(self, chosen: np.ndarray) -> "Points":
        return Points(*(column[chosen] for column in self))

    def within(self, outline: shapely.Geometry) -> np.ndarray:
        """Indexes of the points inside. They must be in order of longitude."""
        west, south, east, north = outline.bounds
        start, stop = np.searchsorted(self.lon, [west, east])
        near = start + np.flatnonzero((self.lat[start:stop] >= south) & (self.lat[start:stop] <= north))
        return np.asarray(near[shapely.intersects_xy(outline, self.lon[near], self.lat[near])])

    def in_order(self) -> "Points":
        return self.at(np.lexsort((self.lat, self.lon)))


NONE = Points(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0, int))


class Homes(NamedTuple):
    """A town's homes, each with its share of the residents. The shares add up to 1."""

    lon: np.ndarray
    lat: np.ndarray
    share: np.ndarray


def joined(several: Sequence[Points]) -> Points:
    return Points(*map(np.concatenate, zip(NONE, *several, strict=True)))


def metres(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Coordinates in space, on a sphere, for distances between neighbours."""
    lon, lat = np.radians(lon), np.radians(lat)
    return (
        np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]) * EARTH_RADIUS_M
    )


def pack(points: Points) -> bytes:
    packed = np.empty(len(points.lon), PACKED)
    packed["lon"] = np.round(points.lon * UNITS)
    packed["lat"] = np.round(points.lat * UNITS)
    packed["weight"] = points.weight
    return packed.tobytes()


def unpack(stored: bytes | memoryview) -> Homes:
    packed = np.frombuffer(stored, PACKED)
    weight = packed["weight"].astype(float)
    return Homes(packed["lon"] / UNITS, packed["lat"] / UNITS, weight / weight.sum())
