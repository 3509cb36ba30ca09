"""Validates the GeoJSON geometries that staff send."""

from typing import Any

import orjson
import shapely
from django.contrib.gis.geos import MultiPolygon

from geo.errors import BadParameter
from geo.geometry import shapes
from geo.geometry.japan import WATERS
from geo.text import say


def position(given: Any) -> tuple[float, float]:
    point = _shape(given, "Point")
    return point.x, point.y


def outline(given: Any) -> MultiPolygon:
    return shapes.to_model(shapes.polygons(_shape(given, "Polygon", "MultiPolygon")))


def _shape(given: Any, *types: str) -> Any:
    shape = None
    if isinstance(given, dict) and given.get("type") in types:
        bare = {"type": given["type"], "coordinates": given.get("coordinates")}
        try:
            shape = shapely.force_2d(shapely.from_geojson(orjson.dumps(bare), on_invalid="ignore"))
        except orjson.JSONEncodeError:
            shape = None
    if shape is None or shape.is_empty:
        closed = say(", its rings closed", "（始点と終点は同じ点）") if "Polygon" in types else ""
        raise _bad(
            f"Give a GeoJSON {types[0]}{closed}.", f"GeoJSON の {types[0]}{closed}を指定してください。"
        )
    if not shapely.contains_xy(WATERS, shapely.get_coordinates(shape)).all():
        raise _bad(
            "It is outside Japan. Give longitude, then latitude, in degrees.",
            "日本の外です。経度、緯度の順に度で指定してください。",
        )
    if not shape.is_valid:
        reason = shapely.is_valid_reason(shape)
        raise _bad(
            f"The outline crosses itself or has no area: {reason}.",
            f"輪郭が交差しているか、面積がありません: {reason}",
        )
    return shape


def _bad(en: str, ja: str) -> BadParameter:
    return BadParameter("geometry", say(en, ja))
