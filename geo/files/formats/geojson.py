"""Reads GeoJSON, as one document or one feature a line.

GDAL is not used, because it would follow a crs link.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

import orjson
import shapely
from shapely.geometry import shape

from geo.files import limits
from geo.files.columns import Header, distinct
from geo.files.layer import Layer, Record, cell_text, unreadable_geometry
from geo.files.messages import Warnings, bad_file, brief
from geo.files.text_encoding import count_line_ends, lines
from geo.text import say

SAMPLE_FEATURES = 1000
_PADDING = "\x1e \t\r\n"
_CRS_NAME = re.compile(r"EPSG\b.*?(\d+)$", re.IGNORECASE)
_GEOMETRY_ERRORS = (
    shapely.errors.ShapelyError,
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    RecursionError,
)


def read_geojson(name: str, path: Path, warnings: Warnings) -> Layer:
    features: Iterable[Any]
    if _is_lines(path):
        if count_line_ends(path) >= limits.ROWS:
            limits.check_rows(name, sum(1 for line in lines(name, path) if line.strip(_PADDING)))
        stream = (_parse_line(line) for line in lines(name, path) if line.strip(_PADDING))
        sample = list(islice(stream, SAMPLE_FEATURES))
        features = chain(sample, stream)
        crs = _crs(sample[0])
    else:
        document = _parse_document(name, path)
        features = sample = _features(name, document)
        limits.check_rows(name, len(sample))
        crs = _crs(document)
    keys = dict.fromkeys(key for feature in sample for key in _properties(feature))
    limits.check_columns(name, len(keys))
    return Layer(name, distinct([Header(key) for key in keys]), _records(features, keys, warnings), crs)


def _is_lines(path: Path) -> bool:
    with path.open(encoding="utf-8-sig") as file:
        first = next(
            line for line in iter(lambda: file.readline(limits.LINE_BYTES), "") if line.strip(_PADDING)
        )
    return '"FeatureCollection"' not in first[:200] and _is_feature(_parse_line(first))


def _parse_line(line: str) -> Any:
    try:
        return orjson.loads(line.strip(_PADDING).removesuffix(","))
    except orjson.JSONDecodeError:
        return None


def _parse_document(name: str, path: Path) -> Any:
    limits.check_size(name, path.stat().st_size, limits.DOCUMENT_BYTES)
    try:
        return orjson.loads(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
    except orjson.JSONDecodeError as error:
        raise bad_file(
            name,
            f"the JSON is broken or cut short at line {error.lineno}, column {error.colno}. Export it again.",
            f"JSON が {error.lineno} 行 {error.colno} 文字目で壊れているか、途切れています。"
            "書き出し直してください。",
        ) from error


def _is_feature(value: Any) -> bool:
    return isinstance(value, dict) and value.get("type") == "Feature"


def _features(name: str, document: Any) -> list[Any]:
    match document:
        case {"type": "FeatureCollection", "features": list(features)}:
            return features
        case {"type": "Feature"}:
            return [document]
        case {"type": str(), "coordinates": _} | {"type": "GeometryCollection"}:
            return [{"type": "Feature", "geometry": document}]
        case [{"type": "Feature"}, *_]:
            return list(document)
        case [dict(), *_] if all(isinstance(row, dict) for row in document):
            # A table that was published as JSON.
            return [{"type": "Feature", "properties": row} for row in document]
    raise bad_file(
        name,
        "it is JSON but not GeoJSON. Export it as a GeoJSON FeatureCollection.",
        "JSON ですが GeoJSON ではありません。GeoJSON の FeatureCollection として書き出してください。",
    )


def _crs(document: Any) -> str | None:
    match document:
        case {"crs": {"properties": {"name": str(name)}}} | {"crs": str(name)}:
            if code := _CRS_NAME.search(name[:200]):
                return f"EPSG:{code[1]}"
            return None if name.upper().endswith("CRS84") else "unknown"
        case {"crs": {"type": "EPSG", "properties": {"code": int(number)}}}:
            return f"EPSG:{number}"
        case {"crs": dict()}:
            return "unknown"
    return None


def _properties(feature: Any) -> dict[str, Any]:
    properties = feature.get("properties") if isinstance(feature, dict) else None
    return properties if isinstance(properties, dict) else {}


def _records(features: Iterable[Any], keys: dict[str, None], warnings: Warnings) -> Iterator[Record]:
    for number, feature in enumerate(features, 1):
        properties = _properties(feature)
        cells = [cell_text(properties.get(key)) for key in keys]
        for key in sorted(properties.keys() - keys.keys()):
            warnings.add(
                f"Property {brief(key)} is not read: none of the first {SAMPLE_FEATURES:,} features has it.",
                f"属性 {brief(key)} は最初の {SAMPLE_FEATURES:,} 件にないため、読み込みません。",
            )
        if not _is_feature(feature):
            problem = say(
                "This is not a whole GeoJSON feature; export the file again.",
                "GeoJSON の地物として読めません。ファイルを書き出し直してください。",
            )
            yield Record(number, cells, problem=problem)
            continue
        try:
            record = Record(number, cells, _geometry(feature.get("geometry")))
        except _GEOMETRY_ERRORS:
            record = Record(number, cells, problem=unreadable_geometry())
        yield record


def _geometry(value: Any) -> shapely.Geometry | None:
    # For outlines, building the rings directly is several times faster than `shape`.
    match value:
        case None:
            return None
        case {"type": "Polygon", "coordinates": [_, *_] as rings}:
            return _polygon(rings)
        case {"type": "MultiPolygon", "coordinates": [_, *_] as parts}:
            return shapely.multipolygons([_polygon(rings) for rings in parts])
    return shape(value)


def _polygon(rings: list[Any]) -> shapely.Polygon:
    shell, *holes = (shapely.LinearRing(shapely.linearrings(ring)) for ring in rings)
    return shapely.polygons(shell, holes or None)
