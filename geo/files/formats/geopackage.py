"""Reads GeoPackage features.

Only SQLite is used: under GDAL, a virtual table can open any file.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from geo.files import limits
from geo.files.archives import Source, pick_sheet
from geo.files.columns import Header, distinct
from geo.files.layer import Layer, Record, cell_text, from_wkb, unreadable_geometry
from geo.files.messages import bad_file, damaged
from geo.text import say

_ENVELOPE_BYTES = {0: 0, 1: 32, 2: 48, 3: 48, 4: 64}
_CATALOGUE = {"gpkg_contents", "gpkg_spatial_ref_sys"}


@contextmanager
def open_geopackage(source: Source) -> Iterator[Layer]:
    with closing(sqlite3.connect(f"{source.path.as_uri()}?immutable=1", uri=True)) as database:
        database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.LINE_BYTES)
        try:
            database.execute("PRAGMA trusted_schema = OFF")
            layer = _layer(source, database)
        except (sqlite3.Error, UnicodeError) as error:
            raise damaged(source.name) from error
        yield layer


def _layer(source: Source, database: sqlite3.Connection) -> Layer:
    # Views and virtual tables have no pages of their own.
    stored = {
        name
        for (name,) in database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        )
    }
    database.set_authorizer(
        lambda action, table, *_: (
            sqlite3.SQLITE_DENY
            if action == sqlite3.SQLITE_READ and table not in stored
            else sqlite3.SQLITE_OK
        )
    )
    tables = []
    if stored >= _CATALOGUE:
        listed = database.execute(
            "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
        )
        tables = [name for (name,) in listed if name in stored and name != "layer_styles"]
    if not tables:
        raise bad_file(
            source.name,
            "it holds no GeoPackage layer; views and virtual tables are not read. "
            "Export the layer to a new file.",
            "GeoPackage のレイヤーがありません（ビューと仮想テーブルは読みません）。"
            "新しいファイルに書き出してください。",
        )
    table = tables[0] if len(tables) == 1 and not source.sheet else pick_sheet(source, tables)
    column, crs = _geometry_column(database, table) if "gpkg_geometry_columns" in stored else ("", None)
    quoted = table.replace('"', '""')
    limits.check_rows(source.name, database.execute(f'SELECT count(*) FROM "{quoted}"').fetchone()[0])
    cursor = database.execute(f'SELECT * FROM "{quoted}"')
    names = [description[0] for description in cursor.description]
    at = next((index for index, name in enumerate(names) if column and name.lower() == column.lower()), None)
    headers = distinct([Header(name) for index, name in enumerate(names) if index != at])
    name = say(f"{source.name}, layer {table}", f"{source.name}, レイヤー {table}")
    return Layer(name, headers, _records(name, cursor, at), crs, titles=(table,))


def _geometry_column(database: sqlite3.Connection, table: str) -> tuple[str, str | None]:
    match database.execute(
        "SELECT column_name, upper(organization), organization_coordsys_id, definition"
        " FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?",
        [table],
    ).fetchone():
        case (str(column), "EPSG", int(code), _):
            return column, f"EPSG:{code}"
        case (str(column), _, _, definition):
            return column, None if "undefined" in str(definition or "undefined")[:30].lower() else str(
                definition
            )
    return "", None


def _records(name: str, cursor: sqlite3.Cursor, at: int | None) -> Iterator[Record]:
    try:
        for number, row in enumerate(cursor, 1):
            cells = [cell_text(value) for index, value in enumerate(row) if index != at]
            blob = None if at is None else row[at]
            if blob is None:
                yield Record(number, cells)
            elif isinstance(blob, bytes) and len(blob) > 8 and (size := blob[3] >> 1 & 7) in _ENVELOPE_BYTES:
                yield from_wkb(number, cells, blob[8 + _ENVELOPE_BYTES[size] :])
            else:
                yield Record(number, cells, problem=unreadable_geometry())
    except sqlite3.Error as error:
        raise damaged(name) from error
