"""Fetches the outlines of buildings, from GSI's vector tiles or from OpenStreetMap."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from geo.errors import BadValue
from geo.files import osm
from geo.geometry import shapes
from geo.text import say
from layers.tiles.mercator import HALF_WORLD_M, MERCATOR
from takadai.add_place import osm_data, place_names
from takadai.add_place.extent import Tiles
from takadai.add_place.osm_data import Point
from takadai.add_place.pmtiles import Archive, Tile
from takadai.add_place.workspace import Source, Work, around, write_polygons

GSI_CREDIT = "国土地理院 最適化ベクトルタイルを加工"
ZOOM = 16
LAYER = "BldA"
# The values of vt_code for 無壁舎, such as greenhouses and platform roofs.
WITHOUT_WALLS = ["3111", "3112"]
# About 50 m, so that a building on the boundary is whole.
MARGIN_DEG = 0.0005
# Closes the rounding error between the pieces of a building that a tile's edge has cut.
SEAM_M = 0.01


class Building(NamedTuple):
    wkb: bytes
    use: str = ""
    floors: str = ""


def from_gsi(work: Work, archive: Archive, code: str, outline: shapely.Geometry) -> list[Source]:
    area = shapes.prepared(shapes.project(around(outline, MARGIN_DEG), shapes.LONLAT, MERCATOR))
    nearby = {
        tile
        for part in shapely.get_parts(around(outline, MARGIN_DEG))
        for tile in Tiles.over(part, ZOOM).each()
    }
    tiles = [tile for tile in sorted(nearby) if area.intersects(_square(tile))]
    whole: list[shapely.Geometry] = []
    pieces: list[shapely.Geometry] = []
    for tile, content in archive.read(label(code), ZOOM, tiles):
        found = _decode(work.folder / "tile.pbf", tile, content)
        inside = shapely.contains_properly(_square(tile).buffer(-SEAM_M), found)
        whole.extend(found[inside])
        pieces.extend(found[~inside])
    if pieces:
        whole.extend(
            shapely.get_parts(
                shapely.disjoint_subset_union_all(shapely.buffer(pieces, SEAM_M, join_style="mitre"))
            )
        )
    outlines = shapes.project(np.array(whole, object), MERCATOR, shapes.LONLAT)
    kept = outlines[shapely.intersects(shapes.prepared(outline), outlines)]
    return _write(work, code, [Building(wkb) for wkb in shapely.to_wkb(kept)], GSI_CREDIT, archive.date)


def from_overpass(work: Work, code: str, outline: shapely.Geometry) -> list[Source]:
    areas = osm_data.Areas({code: shapes.prepared(outline)})
    found = {}
    dates = []
    for reply in osm_data.replies(work, label(code), outline, _query):
        dates.append(reply.date)
        for way in reply.elements:
            ring = [(point["lon"], point["lat"]) for point in way.get("geometry", []) if point]
            if _is_closed(ring) and areas.holding(ring):
                found[way["id"]] = _mapped(ring, way.get("tags", {}))
    return _write(work, code, [found[number] for number in sorted(found)], osm.CREDIT, min(dates))


def from_extract(work: Work, extract: Path, outlines: Mapping[str, shapely.Geometry]) -> list[Source]:
    work.teller.progress(say(f"buildings in {extract.name}", f"{extract.name} の建物を切り出し中"))
    areas = osm_data.Areas({code: shapes.prepared(outline) for code, outline in outlines.items()})
    found = defaultdict[str, list[Building]](list)
    for way in osm.buildings(extract, osm_data.extract_format(extract)):
        if _is_closed(ring := [point for point in way.points if point]):
            for code in areas.holding(ring):
                found[code].append(_mapped(ring, way.tags))
    date = osm_data.extract_date(extract)
    return [source for code in outlines for source in _write(work, code, found[code], osm.CREDIT, date)]


def label(code: str) -> str:
    name = place_names.of(code)
    return say(f"buildings of {name}", f"{name}の建物")


def _square(tile: Tile) -> shapely.Polygon:
    side = 2 * HALF_WORLD_M / 2**ZOOM
    west, north = tile[0] * side - HALF_WORLD_M, HALF_WORLD_M - tile[1] * side
    return shapely.box(west, north - side, west + side, north)


def _decode(scratch: Path, tile: Tile, content: bytes) -> np.ndarray:
    """The tile's buildings in Web Mercator, cut at its edge."""
    if LAYER.encode() not in content:
        return np.array([], object)
    scratch.write_bytes(content)
    try:
        # The prefix keeps GDAL from reading the content as any other format.
        about, _, wkb, cells = pyogrio.raw.read(
            f"MVT:{scratch}", layer=LAYER, X=tile[0], Y=tile[1], Z=ZOOM, CLIP="NO", METADATA_FILE=""
        )
    except (DataSourceError, DataLayerError) as error:
        raise BadValue(say(f"a tile cannot be read ({error})", f"タイルを読めません（{error}）")) from None
    kinds = dict(zip(about["fields"], cells, strict=True)).get("vt_code", np.zeros(len(wkb)))
    walled = wkb[[str(kind).removesuffix(".0") not in WITHOUT_WALLS for kind in kinds]]
    found = shapely.make_valid(shapely.get_parts(shapely.from_wkb(walled, on_invalid="ignore")))
    parts = shapely.get_parts(shapely.intersection(found, _square(tile)))
    polygons: np.ndarray = parts[shapely.area(parts) > 0]
    return polygons


def _query(within: str) -> str:
    return f'way["building"]{within};out tags geom;'


def _mapped(ring: Sequence[Point], tags: Mapping[str, str]) -> Building:
    return Building(shapely.Polygon(ring).wkb, tags.get("building", ""), tags.get("building:levels", ""))


def _is_closed(ring: Sequence[Point]) -> bool:
    return len(ring) > 3 and ring[0] == ring[-1]


def _write(work: Work, code: str, found: Sequence[Building], credit: str, date: str) -> list[Source]:
    """Under one name whatever their origin, so that a municipality never has its buildings twice."""
    if not found:
        return []
    file = f"buildings_{code}.fgb"
    wkb, uses, floors = zip(*found, strict=True)
    write_polygons(work.folder / file, wkb, {"building": uses, "building:levels": floors})
    title = f"建物 ({place_names.of(code)})"
    facts = {"kind": "buildings", "file": file, "jurisdiction": code, "title": title, "credit": credit}
    # One outline that cannot be repaired should not cost a municipality all its buildings.
    return [facts | {"skip_bad_rows": True} | ({"date": date} if date else {})]
