"""Readers for table and vector formats, chosen by a file's content."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from geo.errors import BadFile
from geo.files.archives import Kind, Source, unpacked
from geo.files.columns import Column, ReadOptions
from geo.files.formats.delimited import read_rows
from geo.files.formats.geojson import read_geojson
from geo.files.formats.geopackage import open_geopackage
from geo.files.formats.kml import read_kml
from geo.files.formats.ogr import read_flatgeobuf, read_shapefile
from geo.files.formats.sheet_rows import read_grid
from geo.files.formats.workbook import read_workbook
from geo.files.layer import Layer
from geo.files.messages import Warnings, bad_file
from geo.files.text_encoding import as_utf8

SUFFIXES = (
    ".shp", ".gpkg", ".fgb", ".geojson", ".geojsonl", ".geojsons", ".ndjson", ".jsonl", ".xlsx",
    ".csv", ".tsv", ".kml", ".kmz", ".json", ".xz", ".gz",
)  # fmt: skip
_JSON = re.compile(r'[\s\x1e]*(?:\[\s*)?\{\s*["}]')
_XML = re.compile(r"\s*<(?:\?xml|!|[A-Za-z][\w:]*(?:\s+[\w:]+=|>\s*<))")
_KML = re.compile(r"<(?:\w+:)?kml\b")


@contextmanager
def open_layer(
    path: Path, columns: Sequence[Column], options: ReadOptions, warnings: Warnings
) -> Iterator[Layer]:
    with unpacked(path, SUFFIXES, options.sheet) as source:
        if source.sheet and source.kind not in (Kind.XLSX, Kind.GEOPACKAGE):
            warnings.add(
                f"--sheet {source.sheet} is ignored: the file has one table.",
                f"表が1つだけなので、指定されたシート名（{source.sheet}）は使いません。",
            )
        match source.kind:
            case Kind.TEXT:
                yield _read_text(source, columns, options, warnings)
            case Kind.XLSX:
                yield read_workbook(source, columns, options, warnings)
            case Kind.SHAPEFILE:
                yield read_shapefile(source, options.encoding)
            case Kind.FLATGEOBUF:
                yield read_flatgeobuf(source)
            case Kind.GEOPACKAGE:
                with open_geopackage(source) as layer:
                    yield layer
            case Kind.OLD_OFFICE:
                raise bad_file(
                    source.name,
                    "it is an old Office file (.xls) or has a password. Save it as .xlsx without one.",
                    "旧形式の Office ファイル（.xls）か、パスワード付きです。"
                    "パスワードなしの .xlsx で保存してください。",
                )
            case _:
                raise _unsupported(source.name)


def _read_text(source: Source, columns: Sequence[Column], options: ReadOptions, warnings: Warnings) -> Layer:
    path = as_utf8(source, options.encoding)
    with path.open(encoding="utf-8-sig") as file:
        head = file.read(8192)
    if _JSON.match(head):
        return read_geojson(source.name, path, warnings)
    if _XML.match(head):
        if not _KML.search(head):
            raise _unsupported(source.name)
        return read_kml(source.name, path, warnings)
    return read_grid(source.name, read_rows(source.name, path), columns, options, warnings)


def _unsupported(name: str) -> BadFile:
    return bad_file(
        name,
        "it is not a table or a vector layer. "
        "Give CSV, xlsx, GeoJSON, Shapefile, GeoPackage, FlatGeobuf or KML.",
        "表や地図のデータとして読めません。"
        "CSV、xlsx、GeoJSON、シェープファイル、GeoPackage、FlatGeobuf、KML を指定してください。",
    )
