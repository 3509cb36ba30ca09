"""Reads an official map's file as outlines with a value each: from polygons, a mesh or a raster."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from affine import Affine
from scipy.spatial import KDTree

from geo.files import Row, Table, open_raster
from geo.files.columns import fold
from geo.geometry import shapes
from geo.imports.engine import Job, polygon_of
from tsunami.scenarios import depth_classes, map_layers
from tsunami.terrain import grid

TIFF_ENDINGS = (".tif", ".tiff")
# About 2 km: what lies further from a municipality than this is no part of its map.
MARGIN_DEG = 0.02
# A depth's class, or the number of another layer.
Piece = tuple[Any, shapely.Geometry]


def read_pieces(job: Job, layer: str) -> list[Piece]:
    is_raster = any(ending in job.path.name.lower() for ending in TIFF_ENDINGS)
    return list(_raster_pieces(job, layer)) if is_raster else _as_cells(job, _table_pieces(job, layer))


def _table_pieces(job: Job, layer: str) -> list[Piece]:
    place = job.require_jurisdiction()
    around = None
    if place.geom and place.kind in (place.Kind.MUNICIPALITY, place.Kind.WARD):
        around = shapes.prepared(shapes.to_shape(place.geom).envelope.buffer(MARGIN_DEG))
    in_seconds = job.options.get("seconds", False)

    def survey(table: Table) -> None:
        nonlocal in_seconds
        in_seconds = in_seconds or bool(map_layers.SECONDS.search(fold(table.matched[layer])))

    def understand(row: Row) -> Piece | None:
        value = _value(row.values[layer], layer, in_seconds)
        outline = None if value is None else _outline(row)
        return (value, outline) if outline and (around is None or around.intersects(outline)) else None

    return list(job.rows([map_layers.COLUMNS[layer]], understand, survey))


def _value(text: str, layer: str, in_seconds: bool) -> Any:
    """None where the row says that nothing floods."""
    if layer == "arrival":
        return map_layers.arrival_min(text, in_seconds)
    if layer == "reference":
        return map_layers.reference_m(text)
    depth = depth_classes.parse(text)
    return None if depth.to_m == 0 else depth


def _outline(row: Row) -> shapely.Geometry:
    return row.geometry if isinstance(row.geometry, shapely.Point) else polygon_of(row)


def _as_cells(job: Job, pieces: list[Piece]) -> list[Piece]:
    """A mesh that is given by its centres: each point becomes a square as wide as the points are apart."""
    centres = [index for index, (_, shape) in enumerate(pieces) if isinstance(shape, shapely.Point)]
    if not centres:
        return pieces
    lon, lat = shapely.get_coordinates([pieces[index][1] for index in centres]).T
    narrowing = np.cos(np.radians(lat.mean()))
    flat = np.unique(np.column_stack([lon * narrowing, lat]), axis=0)
    if len(flat) < 2:
        raise job.bad_file(
            "One point does not tell a mesh's size.", "点が1つでは、メッシュの大きさがわかりません。"
        )
    apart = KDTree(flat).query(flat, [2, 3, 4, 5])[0]
    nearest = np.median(apart[:, 0])
    # Cells need not be square, and a little overlap leaves no crack between them. √2 times as far is a corner.
    half = 0.51 * apart[apart < 1.35 * nearest].max()
    cells = shapely.box(lon - half / narrowing, lat - half, lon + half / narrowing, lat + half)
    for index, cell in zip(centres, cells, strict=True):
        pieces[index] = pieces[index][0], cell
    return pieces


def _raster_pieces(job: Job, layer: str) -> Iterator[Piece]:
    most = map_layers.LATEST_MIN if layer == "arrival" else depth_classes.DEEPEST_M
    wet = False
    with open_raster(job.path, job.options.get("crs")) as raster:
        for window in grid.blocks(raster.shape):
            cells = raster.read(window)
            if job.options.get("seconds"):
                cells = cells / 60
            if np.any(cells > most):
                raise job.bad_file(
                    f"It holds values over {most}. Depths must be metres and times minutes (or pass --seconds), "
                    "with nodata declared.",
                    f"{most} を超える値があります。浸水深はメートル、時間は分（秒なら --seconds）とし、欠測値を設定してください。",
                )
            transform = raster.transform @ Affine.translation(window.col_off, window.row_off)
            traced: list[Piece] = list(
                depth_classes.traced(cells, transform)
                if layer == "depth"
                else map_layers.traced(cells, transform, layer)
            )
            if traced:
                outlines = shapes.project(
                    np.array([outline for _, outline in traced]), raster.crs.to_wkt(), shapes.LONLAT
                )
                yield from zip((value for value, _ in traced), shapely.make_valid(outlines), strict=True)
                wet = True
        job.report.warnings += raster.warnings
    job.report.read += 1
    if not wet:
        raise job.bad_file("No cell of it is under water.", "浸水する場所が1つも含まれていません。")
