"""The projected study area of a municipality and its surroundings: a cell grid and the walking network."""

import hashlib
import math
import tempfile
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
import shapely
from affine import Affine
from django.conf import settings
from django.contrib.gis.geos import Polygon
from numpy.typing import ArrayLike
from rasterio import features
from scipy import ndimage
from scipy.spatial import KDTree

from evacuation.models import Road
from evacuation.network import builder, dijkstra
from evacuation.network.builder import Network
from geo.boundaries import surroundings
from geo.boundaries.surroundings import MARGIN_DEG
from geo.db import revisions, sql
from geo.errors import BadParameter
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.text import say
from tsunami.heights import NODATA
from tsunami.terrain import lookup
from tsunami.terrain.grid import apply
from tsunami.terrain.lookup import Surface

TABLES = ("geo_town", "geo_jurisdiction", "tsunami_terrain", "evacuation_road")
FINEST_CELL_M = 20.0
MOST_CELLS = 2_000_000
LANDS_KEPT = 4
NO_SEA_M = 100_000.0
EDGE_SHARES = (0.2, 0.4, 0.6, 0.8)
NOT_FOR_WALKING = [
    "motorway",
    "motorway_link",
    "raceway",
    "construction",
    "proposed",
    "abandoned",
    "disused",
    "rail",
    "transit",
    "ferry",
]
OWN_ROWS = """
    SELECT md5(string_agg(concat(code, name, tide_m, md5(ST_AsBinary(geom))), ',' ORDER BY code)) AS digest
    FROM geo_jurisdiction WHERE code = ANY(%(codes)s)
"""
ROADS = """
    SELECT ST_AsBinary(geom) AS wkb, highway = 'steps' AS steps, bridge, source_id, name,
           CASE WHEN layer <> 0 THEN layer WHEN bridge THEN 1 WHEN tunnel THEN -1 ELSE 0 END AS level
    FROM evacuation_road
    WHERE geom && ST_GeomFromWKB(%(box)s, 4326) AND walkable AND highway <> ALL(%(not_for_walking)s) ORDER BY id
"""


@dataclass(frozen=True)
class Streets(Network):
    # For each edge.
    steps: np.ndarray
    bridge: np.ndarray
    aloft: np.ndarray
    sources: np.ndarray
    # For each edge: whether it runs under something, and an index into `names`.
    underground: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))
    named: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    names: np.ndarray = field(default_factory=lambda: np.zeros(0, str))


class Land:
    def __init__(self, place: Jurisdiction) -> None:
        if place.geom is None:
            raise BadParameter(
                "jurisdiction",
                say(f"The towns of {place} are not loaded.", f"{place}の町丁・字が未登録です。"),
            )
        self.place = place
        self.outline = shapes.to_shape(place.geom)
        self.box = shapely.box(*self.outline.bounds).buffer(MARGIN_DEG, join_style="mitre")
        centre = self.box.centroid
        self.crs = f"+proj=tmerc +lon_0={centre.x:.2f} +lat_0={centre.y:.2f} +ellps=GRS80"
        west, south, east, north = self.flat(self.box).bounds
        self.cell_m = max(FINEST_CELL_M, math.ceil(math.sqrt((east - west) * (north - south) / MOST_CELLS)))
        self.transform = Affine(self.cell_m, 0, west, 0, -self.cell_m, north)
        self.shape = math.ceil((north - south) / self.cell_m), math.ceil((east - west) / self.cell_m)

    def flat(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapes.project(shape, shapes.LONLAT, self.crs)

    def xy(self, lonlat: ArrayLike) -> np.ndarray:
        return np.column_stack(
            shapes.transformer(shapes.LONLAT, self.crs).transform(*np.reshape(lonlat, (-1, 2)).T.copy())
        )

    def lonlat(self, xy: np.ndarray) -> np.ndarray:
        return np.column_stack(shapes.transformer(self.crs, shapes.LONLAT).transform(*xy.T.copy()))

    def centres(self, cells: np.ndarray) -> np.ndarray:
        """Cells are numbered row by row."""
        rows, columns = np.divmod(cells, self.shape[1])
        return np.column_stack(apply(self.transform, columns + 0.5, rows + 0.5))

    def cells(self, xy: np.ndarray) -> np.ndarray:
        columns, rows = apply(~self.transform, xy[..., 0], xy[..., 1])
        return np.ravel_multi_index((rows.astype(int), columns.astype(int)), self.shape, mode="clip")

    def traced(self, labels: np.ndarray) -> dict[int, shapely.MultiPolygon]:
        """The outline of the cells of each label above 0, in degrees."""
        pieces: dict[int, list[shapely.Geometry]] = {}
        grid = labels.reshape(self.shape).astype(np.uint8)
        for outline, label in features.shapes(grid, grid > 0, transform=self.transform):
            pieces.setdefault(int(label), []).append(shapely.geometry.shape(outline))
        outlines = {
            label: shapes.project(shapely.MultiPolygon(parts), self.crs, shapes.LONLAT)
            for label, parts in pieces.items()
        }
        return {
            label: shapes.polygons(shapely.set_precision(shapely.make_valid(each), 1e-6))
            for label, each in sorted(outlines.items())
        }

    @cached_property
    def cell_lonlat(self) -> np.ndarray:
        return self.lonlat(self.centres(np.arange(math.prod(self.shape))))

    @cached_property
    def surface(self) -> Surface:
        return lookup.surface(*self.cell_lonlat.T)

    @cached_property
    def waterways(self) -> np.ndarray:
        """Rivers and the sea."""
        return self.surface.water

    @cached_property
    def _sea_distances_m(self) -> np.ndarray:
        """The sea is the open water that no municipality claims."""
        surface = self.surface
        claimed = np.zeros(self.shape, np.uint8)
        codes = [self.place.code, *(each.code for each in surroundings.neighbours_of(self.place.code))]
        outlines = [self.flat(surroundings.outline_of(code)) for code in codes]
        features.rasterize(outlines, out=claimed, transform=self.transform)
        sea = claimed == 0
        if surface.covered.any():
            sea &= (surface.covered & ~surface.gap & (surface.ground <= 0)).reshape(self.shape)
        if not sea.any():
            return np.full(self.shape, NO_SEA_M, np.float32)
        return (ndimage.distance_transform_edt(~sea) * self.cell_m).astype(np.float32)

    def from_sea_m(self, xy: np.ndarray) -> np.ndarray:
        columns, rows = apply(~self.transform, xy[:, 0], xy[:, 1])
        return np.asarray(
            ndimage.map_coordinates(
                self._sea_distances_m, [rows - 0.5, columns - 0.5], order=1, mode="nearest"
            )
        )

    @cached_property
    def towns(self) -> list[Town]:
        return list(Town.objects.filter(jurisdiction__in=self.place.codes))

    @cached_property
    def town_of_cell(self) -> np.ndarray:
        """An index into `towns`, or -1."""
        outlines = [(self.flat(shapes.to_shape(town.geom)), index) for index, town in enumerate(self.towns)]
        labels = np.full(self.shape, -1, np.int32)
        return (
            features.rasterize(outlines, out=labels, transform=self.transform) if outlines else labels
        ).ravel()

    @cached_property
    def streets(self) -> Streets | None:
        """None where the municipality has no roads. Joining them takes seconds, so the result is kept in a file."""
        if not Road.objects.filter(geom__intersects=self.place.geom).exists():
            return None
        identity = hashlib.sha256(repr((revisions.version("evacuation_road"), self.box.bounds)).encode())
        path = Path(
            settings.TAKADAI_HOME, "cache", f"streets-{self.place.code}-{identity.hexdigest()[:16]}.npz"
        )
        try:
            with np.load(path) as stored:
                return Streets(**stored)
        except (OSError, ValueError, BadZipFile):
            streets = self._join_streets()
        if streets:
            _keep(path, streets)
        return streets

    def _join_streets(self) -> Streets | None:
        roads = sql.rows(ROADS, {"box": self.box.wkb, "not_for_walking": NOT_FOR_WALKING}, binary=True)
        if not roads:
            return None
        column = {
            name: np.array([road[name] for road in roads])
            for name in ("steps", "bridge", "level", "source_id", "name")
        }
        joined = builder.build(self.flat(shapely.from_wkb([road["wkb"] for road in roads])), column["level"])
        names, named = np.unique(column["name"], return_inverse=True)
        own = {
            "steps": column["steps"],
            "bridge": column["bridge"],
            "aloft": column["level"] != 0,
            "underground": column["level"] < 0,
            "named": named.astype(np.int32),
        }
        by_edge = {name: values[joined.line] for name, values in own.items()}
        return Streets(**vars(joined), **by_edge, sources=np.unique(column["source_id"]), names=names)

    @cached_property
    def node_lonlat(self) -> np.ndarray:
        assert self.streets
        return self.lonlat(self.streets.xy)

    @cached_property
    def node_surface(self) -> Surface:
        return lookup.surface(*self.node_lonlat.T)

    @cached_property
    def edge_low_points(self) -> tuple[np.ndarray, np.ndarray, Surface]:
        """The longitude, latitude and surface of each edge's lowest point, which may lie between its nodes."""
        assert self.streets
        start, end = (self.node_lonlat[self.streets.ends[:, side]] for side in (0, 1))
        lowest = np.full(len(start), np.iinfo(np.int32).max)
        points = (start + end) / 2
        for share in EDGE_SHARES:
            tried = start * (1 - share) + end * share
            ground = lookup.surface(*tried.T).ground
            lower = (ground < lowest) & (ground != NODATA)
            lowest[lower], points[lower] = ground[lower], tried[lower]
        lon, lat = points.T
        return lon, lat, lookup.surface(lon, lat)

    @cached_property
    def graphs(self) -> tuple[dijkstra.Graph, dijkstra.Graph]:
        """For walking out from a point, and for searching back from where the walk ends."""
        assert self.streets
        streets = self.streets
        ground = self.node_surface.ground
        height_m = np.where(ground == NODATA, np.nan, ground / 100)
        # The terrain shows the river under a bridge, and the hill over a tunnel.
        rise_m = np.where(streets.aloft, 0, height_m[streets.ends[:, 1]] - height_m[streets.ends[:, 0]])
        least = np.where(streets.steps, settings.EVACUATION["steps_slowing"], 1)
        there, back = (
            streets.length_m * np.maximum(dijkstra.slowing(rise, streets.length_m), least)
            for rise in (rise_m, -rise_m)
        )
        return dijkstra.graph(len(streets.xy), streets.ends, there, back), dijkstra.graph(
            len(streets.xy), streets.ends, back, there
        )

    @cached_property
    def entrance_tree(self) -> KDTree:
        assert self.streets
        return KDTree(self.streets.xy[self.streets.entrances])

    def area(self) -> Polygon:
        return shapes.to_model(self.box)


def _keep(path: Path, streets: Streets) -> None:
    path.parent.mkdir(exist_ok=True)
    for older in path.parent.glob(path.name.rpartition("-")[0] + "-*.npz"):
        older.unlink(missing_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, suffix=".part", delete=False) as draft:
        np.savez(draft, **{each.name: getattr(streets, each.name) for each in fields(streets)})
    Path(draft.name).replace(path)


def land_of(code: str) -> Land:
    """It takes seconds to lay out, so a change to some other jurisdiction leaves it be."""
    return _land(code, _own_rows(code))


@revisions.remembered("geo_jurisdiction", "geo_jurisdiction_members", size=64)
def _own_rows(code: str) -> str:
    place = Jurisdiction.objects.find(code)
    return str(sql.rows(OWN_ROWS, {"codes": [*place.codes, *place.lineage]})[0]["digest"])


@revisions.remembered(*(table for table in TABLES if table != "geo_jurisdiction"), size=LANDS_KEPT)
def _land(code: str, own_rows: str) -> Land:
    return Land(Jurisdiction.objects.get(code=code))
