"""Reads a regional OpenStreetMap extract that the user brings, and sorts what it holds by municipality."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import osmium
import shapely

from geo.errors import BadFile
from geo.files import osm

Point = tuple[float, float]


class Areas:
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


def format_of(path: Path) -> str:
    kind = osm.format_of(path)
    if kind is None or kind == "json":
        raise BadFile.at(
            path,
            "It is missing, or is not an OpenStreetMap extract (.osm.pbf).",
            "ファイルがないか、OpenStreetMap の地域別データ（.osm.pbf）ではありません。",
        )
    return kind


def date_of(path: Path) -> str:
    # Absolute, because libosmium would fetch a name that starts with http:.
    with osmium.io.Reader(osmium.io.File(str(path.resolve()), format_of(path)), osmium.osm.NOTHING) as reader:
        return str(reader.header().get("osmosis_replication_timestamp"))[:10]
