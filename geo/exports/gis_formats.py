"""Writes features as GeoJSON, CSV, Excel, GeoPackage, Shapefile or KML.

Each file carries its credits.
"""

import html
import io
import tempfile
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import orjson
import shapely
from pyogrio import raw

from geo.exports import spreadsheets
from geo.provenance import Provenance, notice
from geo.text import say

DTYPES = {
    "integer": "int64",
    "number": "float64",
    "boolean": "bool",
    "date": "datetime64[D]",
    "string": "object",
}
FAMILIES = {"Point": "points", "MultiLineString": "lines", "MultiPolygon": "polygons"}
MULTI = {"Polygon": "MultiPolygon", "LineString": "MultiLineString"}
SHAPEFILE_NAME = 10
SHAPEFILE_TEXT = 254
NOT_XML = dict.fromkeys([*set(range(32)) - {9, 10, 13}, 0xFFFE, 0xFFFF])


@dataclass(frozen=True)
class Features:
    name: str
    # By column: string, integer, number, boolean or date.
    types: Mapping[str, str]
    rows: Sequence[Mapping[str, Any]]
    shapes: Sequence[shapely.Geometry | None]
    about: Provenance
    geometry: str = "Point"

    @property
    def notice(self) -> list[str]:
        return notice(self.about)

    def table(self) -> list[list[Any]]:
        """A point as two columns. A cell is too small for an outline, so that gives a point inside it."""
        points = shapely.point_on_surface(np.array(self.shapes, object))
        places = [(round(point.x, 7), round(point.y, 7)) if point else (None, None) for point in points]
        return [
            [*self.types, "lon", "lat"],
            *([*map(row.get, self.types), *place] for row, place in zip(self.rows, places, strict=True)),
        ]

    def by_geometry(self) -> dict[str, list[int]]:
        """A file's layer holds one type. Rows with no geometry go with the first."""
        kinds = [shape.geom_type if shape else None for shape in self.shapes]
        first: str = next(filter(None, kinds), self.geometry)
        groups: dict[str, list[int]] = defaultdict(list)
        for index, kind in enumerate(kinds):
            groups[MULTI.get(kind or first, kind or first)].append(index)
        return groups or {self.geometry: []}


def to_geojson(features: Features) -> bytes:
    outlines = shapely.to_geojson(np.array(features.shapes, object))
    listed = [
        {"type": "Feature", "geometry": outline and orjson.Fragment(outline), "properties": row}
        for row, outline in zip(features.rows, outlines, strict=True)
    ]
    return orjson.dumps(
        {"type": "FeatureCollection", "name": features.name, **features.about, "features": listed}
    )


def to_csv(features: Features) -> bytes:
    return spreadsheets.to_csv(features.table())


def to_xlsx(features: Features) -> bytes:
    about = [[say("About this layer", "この表について")], *([line] for line in features.notice)]
    return spreadsheets.to_xlsx(
        {say("features", "一覧"): features.table(), say("about", "出典と注意"): about}
    )


def to_geopackage(features: Features) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layer.gpkg")
        for layer, (geometry, chosen) in _layers(features).items():
            options = {
                "layer_metadata": {"DESCRIPTION": "\n".join(features.notice)},
                "dataset_options": {"VERSION": "1.2"},
            }
            _write(
                path, features, geometry, chosen, list(features.types), layer=layer, driver="GPKG", **options
            )
        return path.read_bytes()


def to_shapefile(features: Features) -> bytes:
    short = _short_names(list(features.types))
    output = io.BytesIO()
    renamed = [f"{name} = {full}" for name, full in zip(short, features.types, strict=True) if name != full]
    cut = any(
        len(value.encode()) > SHAPEFILE_TEXT
        for row in features.rows
        for value in row.values()
        if isinstance(value, str)
    )
    too_long = say(
        "Text over 254 bytes is cut; the GeoPackage has it whole.",
        "254 バイトを超える文字列は切れています。GeoPackage には全文があります。",
    )
    notice = [*features.notice, too_long] if cut else features.notice
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for layer, (geometry, chosen) in _layers(features).items():
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                _write(
                    Path(folder, f"{layer}.shp"),
                    features,
                    geometry,
                    chosen,
                    short,
                    driver="ESRI Shapefile",
                    encoding="UTF-8",
                )
        for path in sorted(Path(folder).iterdir()):
            archive.write(path, path.name)
        archive.writestr("README.txt", "\r\n".join([*notice, "", *renamed]).encode("utf-8-sig"))
    return output.getvalue()


def _layers(features: Features) -> dict[str, tuple[str, list[int]]]:
    groups = features.by_geometry()
    name = features.name.replace(".", "_")
    return {
        f"{name}-{FAMILIES[kind]}" if len(groups) > 1 else name: (kind, chosen)
        for kind, chosen in groups.items()
    }


def _write(
    path: Path, features: Features, geometry: str, chosen: list[int], names: list[str], **options: Any
) -> None:
    columns = []
    masks = []
    for name, kind in features.types.items():
        values = [features.rows[index].get(name) for index in chosen]
        masks.append(np.array([value is None for value in values], bool))
        blank = None if kind in ("string", "date") else 0
        columns.append(np.array([blank if value is None else value for value in values], DTYPES[kind]))
    wkb = shapely.to_wkb(np.array([features.shapes[index] for index in chosen], object))
    raw.write(
        path,
        wkb,
        columns,
        names,
        masks,
        geometry_type=geometry,
        crs="EPSG:4326",
        promote_to_multi=geometry != "Point",
        **options,
    )


def _short_names(names: list[str]) -> list[str]:
    short: list[str] = []
    for name in names:
        spellings = [name[:SHAPEFILE_NAME], *(f"{name[: SHAPEFILE_NAME - 1]}{n}" for n in range(2, 10))]
        short.append(next(each for each in spellings if each not in short))
    return short


def to_kml(features: Features) -> bytes:
    """Written here, because GDAL's writer leaves out a feature that has no geometry."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _tag(root, "Document")
    _tag(document, "name", features.name)
    # Viewers read a description as HTML.
    _tag(document, "description", "<br>".join(map(html.escape, features.notice)))
    for row, shape in zip(features.rows, features.shapes, strict=True):
        placemark = _tag(document, "Placemark")
        _tag(placemark, "name", row.get("name"))
        data = _tag(placemark, "ExtendedData")
        for name, value in row.items():
            _tag(SubElement(data, "Data", name=name), "value", value)
        if shape:
            _draw(placemark, shape)
    return bytes(tostring(root, "utf-8", xml_declaration=True))


def _tag(parent: Element, name: str, text: Any = None) -> Element:
    element = SubElement(parent, name)
    element.text = None if text is None else str(text).translate(NOT_XML)
    return element


def _draw(parent: Element, shape: shapely.Geometry) -> None:
    element = _tag(parent, "MultiGeometry" if shape.geom_type.startswith("Multi") else shape.geom_type)
    if shape.geom_type.startswith("Multi"):
        for part in shape.geoms:
            _draw(element, part)
    elif shape.geom_type == "Polygon":
        for ring in shapely.get_rings(shape):
            _draw(_tag(element, "innerBoundaryIs" if len(element) else "outerBoundaryIs"), ring)
    else:
        _tag(element, "coordinates", " ".join(f"{lon:.7f},{lat:.7f}" for lon, lat in shape.coords))


class Format(NamedTuple):
    label: str
    ending: str
    media_type: str
    write: Callable[[Features], bytes]


FORMATS = {
    "gpkg": Format("GeoPackage", "gpkg", "application/geopackage+sqlite3", to_geopackage),
    "geojson": Format("GeoJSON", "geojson", "application/geo+json", to_geojson),
    "shp": Format("Shapefile", "shp.zip", "application/zip", to_shapefile),
    "kml": Format("KML", "kml", "application/vnd.google-earth.kml+xml", to_kml),
    "csv": Format("CSV", "csv", "text/csv; charset=utf-8", to_csv),
    "xlsx": Format(
        "Excel", "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", to_xlsx
    ),
}
