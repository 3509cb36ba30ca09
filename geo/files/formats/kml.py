"""Reads KML placemarks.

GDAL is not used, and no link is followed.
"""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

import shapely
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError, iterparse

from geo.files import limits
from geo.files.columns import Header, distinct
from geo.files.layer import Layer, Record, cell_text, unreadable_geometry
from geo.files.messages import Warnings, bad_file, damaged

_COLLECTIONS = {
    "Point": shapely.MultiPoint,
    "LineString": shapely.MultiLineString,
    "Polygon": shapely.MultiPolygon,
}


def read_kml(name: str, path: Path, warnings: Warnings) -> Layer:
    limits.check_size(name, path.stat().st_size, limits.DOCUMENT_BYTES)
    placemarks = []
    try:
        with path.open("rb") as file:
            for _, element in iterparse(file, parser=DefusedXMLParser(encoding="utf-8")):
                element.tag = element.tag.rpartition("}")[2]
                if element.tag == "Placemark":
                    placemarks.append((_properties(element), *_geometry_or_problem(element)))
                    element.clear()
                elif element.tag == "NetworkLink":
                    warnings.add(
                        "Network links are not followed. Import the linked files themselves.",
                        "ネットワークリンクは読み込みません。リンク先のファイルを直接取り込んでください。",
                    )
    except (ParseError, DefusedXmlException) as error:
        raise damaged(name) from error
    if not placemarks:
        raise bad_file(
            name,
            "the KML has no placemarks, and links are not followed. Export it with the data inside.",
            "KML に目印がありません（リンク先は読み込みません）。データを含めて書き出してください。",
        )
    keys = dict.fromkeys(key for properties, _, _ in placemarks for key in properties)
    limits.check_columns(name, len(keys))
    records = (
        Record(number, [properties.get(key, "") for key in keys], geometry, problem)
        for number, (properties, geometry, problem) in enumerate(placemarks, 1)
    )
    return Layer(name, distinct([Header(key) for key in keys]), records)


def _properties(placemark: Element) -> dict[str, str]:
    found = {child.tag: child.text for child in placemark if child.tag in ("name", "address", "description")}
    found |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    found |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    return {key: cell_text(text) for key, text in found.items()}


def _geometry_or_problem(placemark: Element) -> tuple[shapely.Geometry | None, str | None]:
    try:
        parts = [_part(element) for element in placemark.iter() if element.tag in _COLLECTIONS]
    except (ValueError, shapely.errors.ShapelyError):
        return None, unreadable_geometry()
    parts = [part for part in parts if not part.is_empty]
    if len(parts) < 2:
        return (parts[0] if parts else None), None
    if len({part.geom_type for part in parts}) == 1:
        return _COLLECTIONS[parts[0].geom_type](parts), None
    return shapely.GeometryCollection(parts), None


def _part(element: Element) -> shapely.Geometry:
    if element.tag == "Polygon":
        (shell,) = map(_points, element.findall("outerBoundaryIs/LinearRing"))
        return shapely.Polygon(
            shell, [_points(ring) for ring in element.findall("innerBoundaryIs/LinearRing")]
        )
    points = _points(element)
    return shapely.Point(*points[:1]) if element.tag == "Point" else shapely.LineString(points)


def _points(element: Element) -> list[tuple[float, float]]:
    text = re.sub(" ?, ?", ",", " ".join(element.findtext("coordinates", "").split()))
    return [(float(x), float(y)) for x, y, *_ in (point.split(",") for point in text.split())]
