"""GeoJSON features and vector tiles, written by PostGIS."""

from functools import lru_cache
from typing import Any, NamedTuple

from geo.db import sql
from geo.errors import BadParameter
from geo.text import say
from layers.crs import Crs
from layers.selection import Selection
from layers.tiles.mercator import PIXELS, Tile

EXTENT = 4096
BUFFER = 256
FEATURE = """concat(
    '{{"type":"Feature","id":', to_json({key}), ',"geometry":', coalesce(ST_AsGeoJSON({geometry}, {decimals}, 0), 'null'),
    ',"properties":', (SELECT row_to_json(properties) FROM (SELECT {columns}) properties), '}}')
"""
# The aggregate takes the features in the order of the subquery, which spares sorting their text.
PAGE = """
    SELECT page.*, (SELECT {key} {rows} AND {key} > page.last ORDER BY 1 LIMIT 1) IS NOT NULL AS more
    FROM (SELECT count(*) AS returned, max(key) AS last, textsend(coalesce(string_agg(feature, ','), '')) AS body
          FROM (SELECT {key} AS key, {feature} AS feature {rows} AND {start} ORDER BY {key} LIMIT {limit:d}) features) page
"""
TILE = """
    SELECT ST_AsMVT(tile, %(layer)s, {extent}, 'geometry' {id}) AS body FROM (
        SELECT coalesce(ST_AsMVTGeom({shape}, {bounds}, {extent}, {buffer}), {speck}) AS geometry, {columns}
        {rows} AND it.geom && {around}) tile
"""
AROUND = "ST_MakeEnvelope(%(west)s, %(south)s, %(east)s, %(north)s, 4326)"
# From this zoom on, a tile is so nearly flat in degrees that projecting moves nothing by a tenth of a pixel.
FLAT_FROM_ZOOM = 11
# A shape that is smaller than the tile's grid would vanish, so the smallest that shows stands in for it.
SPECK = (
    "CASE WHEN ST_Intersects(it.geom, {around}) THEN ST_AsMVTGeom({shape}, {bounds}, {extent}, {buffer}) END"
)
SPECKS = {
    "MultiPolygon": "ST_Expand(ST_PointOnSurface(it.geom), %(unit)s)",
    "MultiLineString": "ST_Boundary(ST_Expand(ST_PointOnSurface(it.geom), %(unit)s))",
}


class Page(NamedTuple):
    returned: int
    last: Any
    body: bytes
    more: bool


def page(selection: Selection, crs: Crs, limit: int, after: Any = None, offset: int = 0) -> Page:
    """In the order of the key and from a key on, so that pages are stable and the last is as quick as the first."""
    key = selection.layer.cursor.sql
    rows = selection.rows_sql
    start = "true" if after is None else f"{key} > %(after)s"
    if offset:
        # Skipped by their keys alone, so that the features are never written.
        start = f"{key} >= (SELECT {key} {rows} AND {start} ORDER BY 1 LIMIT 1 OFFSET {offset:d})"
    geometry = {"geometry": crs.of("it.geom"), "decimals": crs.decimals}
    feature = FEATURE.format(key=selection.layer.key.sql, columns=selection.columns_sql, **geometry)
    statement = PAGE.format(key=key, feature=feature, rows=rows, start=start, limit=limit)
    # A filter's best plan depends on its values, so only plain pages keep theirs.
    [found] = sql.rows(
        statement, {**selection.values, "after": after}, prepare=not selection.conditions, binary=True
    )
    return Page(**found)


def count(selection: Selection) -> int:
    values = tuple(
        (name, tuple(value) if isinstance(value, list) else value) for name, value in selection.values.items()
    )
    return _counted(selection.layer.version(), f"SELECT count(*) {selection.rows_sql}", values)


@lru_cache(maxsize=256)
def _counted(version: str, statement: str, values: tuple[tuple[str, Any], ...]) -> int:
    """Every page of a walk through a layer repeats this count."""
    bound = {name: list(value) if isinstance(value, tuple) else value for name, value in values}
    return int(sql.rows(statement, bound)[0]["count"])


def vector_tile(selection: Selection, tile: Tile) -> bytes:
    """The selection is buffered like the tile, so that symbols are not cut at its edges."""
    layer = selection.layer
    box = tile.box(pad=BUFFER * PIXELS / EXTENT)
    if tile.z < layer.min_zoom:
        raise BadParameter(
            "z",
            say(
                f"Tiles of {layer.name} start at zoom {layer.min_zoom}.",
                f"{layer.name} のタイルはズーム {layer.min_zoom} からです。",
            ),
        )
    flat = tile.z >= FLAT_FROM_ZOOM
    numbered = layer.key.type == "integer"
    project = "{}".format if flat else "ST_Transform({}, 3857)".format
    bounds = (
        "ST_MakeEnvelope(%(x0)s, %(y0)s, %(x1)s, %(y1)s)" if flat else "ST_TileEnvelope(%(z)s, %(x)s, %(y)s)"
    )
    frame = {"extent": EXTENT, "buffer": BUFFER, "bounds": bounds, "around": AROUND}
    statement = TILE.format(
        id=", 'id'" if numbered else "",
        # Detail finer than the grid is dropped before the costly steps, not after.
        shape=project(
            "ST_Simplify(it.geom, %(unit)s::float8 / 2, true)" if layer.geometry in SPECKS else "it.geom"
        ),
        speck=SPECK.format(shape=project(SPECKS[layer.geometry]), **frame)
        if layer.geometry in SPECKS
        else "NULL",
        columns=f"{layer.key.sql} AS id, {selection.columns_sql}" if numbered else selection.columns_sql,
        rows=selection.rows_sql,
        **frame,
    )
    corners = dict(zip(("x0", "y0", "x1", "y1"), tile.bounds(), strict=True))
    unit = (corners["x1"] - corners["x0"]) / EXTENT
    values = {**selection.values, **vars(tile), **box, **corners, "unit": unit, "layer": layer.name}
    return bytes(sql.rows(statement, values, prepare=not selection.conditions, binary=True)[0]["body"] or b"")
