"""Takes OpenStreetMap's roads, with their barriers and the named places among them, from Overpass or an extract."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import orjson
import shapely

from evacuation.network import access
from facilities.lists import openstreetmap
from geo.errors import BadFile
from geo.files import osm
from geo.text import say
from takadai.add_place import osm_data, place_names
from takadai.add_place.osm_data import CELLS_A_DEGREE as CELLS_A_DEGREE
from takadai.add_place.osm_data import PATIENCE_S as PATIENCE_S
from takadai.add_place.workspace import Source, Work, around

# People flee across the boundary.
MARGIN_DEG = 0.01


def plan(outline: shapely.Geometry) -> list[tuple[float, ...]]:
    """The boxes to ask for, as west, south, east, north."""
    return osm_data.boxes(around(outline, MARGIN_DEG))


def fetch(work: Work, code: str, name: str, outline: shapely.Geometry) -> list[Source]:
    elements = {}
    dates = []
    area = around(outline, MARGIN_DEG)
    for reply in osm_data.replies(work, say(f"roads of {name}", f"{name}の道路"), area, _query):
        dates.append(reply.date)
        for element in reply.elements:
            if element["type"] != "way" or _reaches(element, area):
                elements[element["type"], element["id"]] = element
    return _write(
        work, code, name, outline, (orjson.dumps(elements[key]) for key in sorted(elements)), min(dates)
    )


def cut(work: Work, extract: Path, outlines: Mapping[str, shapely.Geometry]) -> list[Source]:
    """The files that `fetch` would write for each municipality, so that either replaces the other."""
    work.teller.progress(say(f"roads in {extract.name}", f"{extract.name} の道路を切り出し中"))
    kind = osm_data.extract_format(extract)
    areas = osm_data.Areas({code: around(outline, MARGIN_DEG) for code, outline in outlines.items()})
    barriers = {(node.lon, node.lat): node for node in osm.nodes(extract, kind, access.NODE_KEYS)}
    elements = defaultdict[str, list[bytes]](list)
    for way in osm.ways(extract, kind):
        points = [point for point in way.points if point]
        for code in areas.holding(points):
            geometry = [point and {"lon": point[0], "lat": point[1]} for point in way.points]
            elements[code].append(orjson.dumps({"type": "way", "tags": way.tags, "geometry": geometry}))
            elements[code] += [_node(barriers[point]) for point in points if point in barriers]
    if not elements:
        raise BadFile.at(extract, "It holds no road of this place.", "この地域の道路が含まれていません。")
    for place in osm.features(extract, kind, openstreetmap.TAGS):
        for code in elements.keys() & areas.holding([(place.lon, place.lat)]):
            elements[code].append(_node(place))
    if lacking := ", ".join(place_names.of(code) for code in outlines if code not in elements):
        work.teller.say(
            say(
                f"  {extract.name} holds no road of {lacking}.",
                f"  {extract.name} には {lacking} の道路がありません。",
            )
        )
    date = osm_data.extract_date(extract)
    return [
        source
        for code, listed in sorted(elements.items())
        for source in _write(work, code, place_names.of(code), outlines[code], listed, date)
    ]


def _node(feature: osm.Feature) -> bytes:
    return orjson.dumps({"type": "node", "id": 0, **feature._asdict()})


def _write(
    work: Work, code: str, name: str, outline: shapely.Geometry, elements: Iterable[bytes], date: str
) -> list[Source]:
    path = work.folder / f"roads_{code}.json"
    path.write_bytes(b'{"elements":[%b]}' % b",".join(elements))
    facts = {"file": path.name, **({"date": date} if date else {})}
    sources: list[Source] = [{"kind": "roads", "title": f"道路 ({name})", **facts}]
    if any(
        shapely.intersects_xy(outline, place.lon, place.lat) for place in openstreetmap.read(path, "json")
    ):
        sources.append({"kind": "facilities", "title": f"駅・海岸・目印 ({name})", "only": [code], **facts})
    return sources


def _query(within: str) -> str:
    """The roads, those of their nodes that may be barriers, and the named places."""
    barriers = "".join(f'node.on_roads["{key}"];' for key in access.NODE_KEYS)
    places = "".join(f'nwr["{key}"="{value}"]["name"]{within};' for key, value in openstreetmap.TAGS)
    return (
        f'way["highway"]{within};out tags geom;'
        f"node(w)->.on_roads;({barriers});out body;"
        f"({places});out body geom;"
    )


def _reaches(way: dict[str, Any], area: shapely.Geometry) -> bool:
    points = [(point["lon"], point["lat"]) for point in way.get("geometry", []) if point]
    return bool(points and shapely.intersects_xy(area, points).any())
