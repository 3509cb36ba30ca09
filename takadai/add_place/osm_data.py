"""The two ways to OpenStreetMap's data: the Overpass API, and a regional extract that the user brings.

Overpass is a shared server, so it is sent one small query at a time.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

import orjson
import osmium
import shapely
from django.conf import settings

from geo.errors import BadFile, BadValue
from geo.files import osm
from geo.text import say
from takadai.add_place.downloads import DownloadFailed
from takadai.add_place.workspace import Work

# One grid for all Japan, so that neighbours share their queries.
CELLS_A_DEGREE = 10
PATIENCE_S = 180

Point = tuple[float, float]


class Reply(NamedTuple):
    elements: list[dict[str, Any]]
    date: str


def boxes(area: shapely.Geometry) -> list[tuple[float, ...]]:
    """The grid's cells that meet the area, as west, south, east, north."""
    west, south, east, north = (math.floor(degrees * CELLS_A_DEGREE) for degrees in area.bounds)
    cells = [
        tuple(edge / CELLS_A_DEGREE for edge in (x, y, x + 1, y + 1))
        for x in range(west, east + 1)
        for y in range(south, north + 1)
    ]
    return [cell for cell in cells if area.intersects(shapely.box(*cell))]


def replies(work: Work, title: str, area: shapely.Geometry, query: Callable[[str], str]) -> Iterator[Reply]:
    """One for each box. `query` is given the box's filter, and returns the statements."""
    server = settings.SERVICES["roads"]
    work.probes.require(server)
    cells = boxes(area)
    for done, (west, south, east, north) in enumerate(cells):
        work.teller.progress(title, done, len(cells))
        text = f"[out:json][timeout:{PATIENCE_S}];" + query(f"({south},{west},{north},{east})")
        found = work.downloads.get(
            f"{server}?{urlencode({'data': text})}",
            _read,
            patience_s=PATIENCE_S + 30,
            rest_s=settings.OVERPASS_REST_S,
        )
        if found is None:
            raise DownloadFailed(f"{server}: HTTP 404")
        yield _read(found.path)


def _read(path: Path) -> Reply:
    """Overpass answers 200 even when it gives up, and says so only in a remark."""
    try:
        reply = orjson.loads(path.read_bytes())
    except ValueError:
        reply = None
    if not isinstance(reply, dict) or not isinstance(reply.get("elements"), list):
        raise BadValue(
            say("what came is not Overpass's JSON", "配布元（Overpass）から、読めないデータが届きました")
        )
    if reply.get("remark"):
        raise BadValue(str(reply["remark"])[:200])
    return Reply(reply["elements"], reply.get("osm3s", {}).get("timestamp_osm_base", "")[:10])


class Areas:
    """Sorts features by municipality."""

    def __init__(self, by_code: Mapping[str, shapely.Geometry]) -> None:
        self._codes = list(by_code)
        self._tree = shapely.STRtree(list(by_code.values()))
        self._bounds = shapely.total_bounds(self._tree.geometries).tolist()

    def holding(self, points: Sequence[Point]) -> list[str]:
        """The codes of the areas that hold any of the points."""
        west, south, east, north = self._bounds
        # Most of an extract lies elsewhere, and this is much quicker than making a geometry.
        if not any(west <= lon <= east and south <= lat <= north for lon, lat in points):
            return []
        return [
            self._codes[index]
            for index in self._tree.query(shapely.multipoints(points))
            if shapely.intersects_xy(self._tree.geometries[index], points).any()
        ]


def extract_format(path: Path) -> str:
    kind = osm.format_of(path)
    if kind is None or kind == "json":
        raise BadFile.at(
            path,
            "It is missing, or is not an OpenStreetMap extract (.osm.pbf).",
            "ファイルがないか、OpenStreetMap の地域別データ（.osm.pbf）ではありません。",
        )
    return kind


def extract_date(path: Path) -> str:
    # Absolute, because libosmium would fetch a name that starts with http:.
    with osmium.io.Reader(
        osmium.io.File(str(path.resolve()), extract_format(path)), osmium.osm.NOTHING
    ) as reader:
        return str(reader.header().get("osmosis_replication_timestamp"))[:10]
