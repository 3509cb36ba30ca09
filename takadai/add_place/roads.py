"""Downloads OpenStreetMap roads from the Overpass API.

Overpass is a shared server, so it is sent one small query at a time.
"""

import math
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import orjson
import shapely
from django.conf import settings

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
    ways = {}
    dates = []
    boxes = plan(outline)
    around = _around(outline)
    for done, (west, south, east, north) in enumerate(boxes):
        work.teller.progress(say(f"roads of {name}", f"{name}の道路"), done, len(boxes))
        query = (
            f'[out:json][timeout:{PATIENCE_S}];way["highway"]({south},{west},{north},{east});out tags geom;'
        )
        found = work.downloads.get(
            f"{settings.SERVICES['roads']}?{urlencode({'data': query})}", _reply, patience_s=PATIENCE_S + 30
        )
        if found is None:
            raise DownloadFailed(f"{settings.SERVICES['roads']}: HTTP 404")
        reply = _reply(found.path)
        dates.append(reply.get("osm3s", {}).get("timestamp_osm_base", "")[:10])
        for way in reply["elements"]:
            points = [(point["lon"], point["lat"]) for point in way.get("geometry", []) if point]
            if points and shapely.intersects_xy(around, points).any():
                ways[way["id"]] = way
    file = f"roads_{code}.json"
    (work.folder / file).write_bytes(orjson.dumps({"elements": [ways[number] for number in sorted(ways)]}))
    return [
        {
            "kind": "roads",
            "file": file,
            "title": f"道路 ({name})",
            **({"date": min(dates)} if min(dates) else {}),
        }
    ]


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
