"""Shapely helpers: conversion to and from GeoDjango, unions and reprojection.

Calculations use shapely; models hold GeoDjango's geometries.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import pyproj
import shapely
from django.contrib.gis.geos import GEOSGeometry

LONLAT = "EPSG:4326"
GEOD = pyproj.Geod(ellps="GRS80")


def to_model(shape: shapely.Geometry) -> Any:
    return GEOSGeometry(memoryview(shape.wkb), srid=4326)


def to_shape(geom: GEOSGeometry) -> shapely.Geometry:
    return shapely.from_wkb(bytes(geom.wkb))


def polygons(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """Its polygonal parts alone."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon" and not part.is_empty])


def union(shapes: Iterable[shapely.Geometry]) -> shapely.MultiPolygon:
    parts = list(shapes)
    return polygons(parts[0] if len(parts) == 1 else shapely.union_all(parts))


def without_slivers(shape: shapely.MultiPolygon, width_deg: float = 3e-5) -> shapely.MultiPolygon:
    """Fill the thin holes left between outlines that nearly meet."""

    def is_sliver(ring: shapely.LinearRing) -> bool:
        return bool(2 * shapely.Polygon(ring).area < width_deg * ring.length)

    filled = shapely.MultiPolygon(
        [(part.exterior, [ring for ring in part.interiors if not is_sliver(ring)]) for part in shape.geoms]
    )
    return filled if filled.is_valid else union(filled.geoms)


@lru_cache(maxsize=64)
def transformer(source: str, target: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def project(shape: Any, source: str, target: str) -> Any:
    """One geometry, or an array of them."""
    convert = transformer(source, target).transform
    return shapely.transform(shape, lambda points: np.column_stack(convert(points[:, 0], points[:, 1])))


def prepared(shape: shapely.Geometry) -> shapely.Geometry:
    """Indexed for `contains_xy`. GEOS builds the index at the second use, which threads must not share."""
    shapely.prepare(shape)
    if not shape.is_empty:
        west, south, east, north = shape.bounds
        shapely.contains_xy(shape, [(west + east) / 2] * 2, [(south + north) / 2] * 2)
    return shape
