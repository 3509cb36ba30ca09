"""Downloads OpenStreetMap's roads, with their barriers and the named places among them, from the Overpass API.

Overpass is a shared server, so it is sent one small query at a time.
"""

import math
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import orjson
import shapely
from django.conf import settings

from evacuation.network import access
from facilities.lists import openstreetmap
from geo.errors import BadValue
from geo.text import say
from takadai.add_place.downloads import DownloadFailed
from takadai.add_place.workspace import Source, Work

# One grid for all Japan, so that neighbours share their queries.
CELLS_A_DEGREE = 10
# People flee across the boundary.
MARGIN_DEG = 0.01
PATIENCE_S = 180


def plan(outline: shapely.Geometry) -> list[tuple[float, ...]]:
    """The boxes to ask for, as west, south, east, north."""
    around = _around(outline)
    west, south, east, north = (math.floor(degrees * CELLS_A_DEGREE) for degrees in around.bounds)
    boxes = [
        tuple(edge / CELLS_A_DEGREE for edge in (x, y, x + 1, y + 1))
        for x in range(west, east + 1)
        for y in range(south, north + 1)
    ]
    return [box for box in boxes if around.intersects(shapely.box(*box))]


def fetch(work: Work, code: str, name: str, outline: shapely.Geometry) -> list[Source]:
    elements = {}
    dates = []
    boxes = plan(outline)
    around = _around(outline)
    for done, box in enumerate(boxes):
        work.teller.progress(say(f"roads of {name}", f"{name}の道路"), done, len(boxes))
        found = work.downloads.get(
            f"{settings.SERVICES['roads']}?{urlencode({'data': _query(box)})}",
            _reply,
            patience_s=PATIENCE_S + 30,
        )
        if found is None:
            raise DownloadFailed(f"{settings.SERVICES['roads']}: HTTP 404")
        reply = _reply(found.path)
        dates.append(reply.get("osm3s", {}).get("timestamp_osm_base", "")[:10])
        for element in reply["elements"]:
            if element["type"] != "way" or _reaches(element, around):
                elements[element["type"], element["id"]] = element
    path = work.folder / f"roads_{code}.json"
    path.write_bytes(orjson.dumps({"elements": [elements[key] for key in sorted(elements)]}))
    facts = {"file": path.name, **({"date": min(dates)} if min(dates) else {})}
    sources: list[Source] = [{"kind": "roads", "title": f"道路 ({name})", **facts}]
    if any(
        shapely.intersects_xy(outline, place.lon, place.lat) for place in openstreetmap.read(path, "json")
    ):
        sources.append({"kind": "facilities", "title": f"駅・海岸・目印 ({name})", "only": [code], **facts})
    return sources


def _query(box: tuple[float, ...]) -> str:
    """The roads, those of their nodes that may be barriers, and the named places."""
    west, south, east, north = box
    within = f"({south},{west},{north},{east})"
    barriers = "".join(f'node.on_roads["{key}"];' for key in access.NODE_KEYS)
    places = "".join(f'nwr["{key}"="{value}"]["name"]{within};' for key, value in openstreetmap.TAGS)
    return (
        f"[out:json][timeout:{PATIENCE_S}];"
        f'way["highway"]{within};out tags geom;'
        f"node(w)->.on_roads;({barriers});out body;"
        f"({places});out body geom;"
    )


def _reaches(way: dict[str, Any], area: shapely.Geometry) -> bool:
    points = [(point["lon"], point["lat"]) for point in way.get("geometry", []) if point]
    return bool(points and shapely.intersects_xy(area, points).any())


def _around(outline: shapely.Geometry) -> shapely.Geometry:
    around = outline.simplify(MARGIN_DEG / 10).buffer(MARGIN_DEG)
    shapely.prepare(around)
    return around


def _reply(path: Path) -> dict[str, Any]:
    """Overpass answers 200 even when it gives up, and says so only in a remark."""
    try:
        reply = orjson.loads(path.read_bytes())
    except ValueError:
        reply = None
    if not isinstance(reply, dict) or not isinstance(reply.get("elements"), list):
        raise BadValue(say("what came is not Overpass's JSON", "Overpass の JSON ではないものが返りました"))
    if reply.get("remark"):
        raise BadValue(str(reply["remark"])[:200])
    return reply
