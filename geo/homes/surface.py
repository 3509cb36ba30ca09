"""Stores where each town's residents live, and keeps that in step with the evidence.

The result is the same in whatever order the towns and the evidence were imported.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cache, partial
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import shapely
from django.contrib.gis.db.models import Extent
from django.contrib.gis.db.models.functions import AsWKB
from django.db.models import Q, QuerySet

from geo.db import sql
from geo.geometry import shapes
from geo.homes import buildings, points, streets
from geo.homes.mesh import Mesh
from geo.homes.placement import Area, Evidence
from geo.homes.points import Homes, Points
from geo.models import Building, MeshCell, Town, TownHomes
from geo.signals import homes_changed

Bounds = tuple[float, float, float, float]
StreetLayer = Callable[[shapely.Polygon], streets.Streets]
# The width of the largest mesh cell: towns this near may share one.
REACH_DEG = 1 / 80
BUILDINGS = """
    SELECT source.id, array_agg(ARRAY[ST_X(geom), ST_Y(geom), dwellings]) AS points
    FROM geo_building JOIN geo_source source ON source.id = source_id
    WHERE geom && ST_GeomFromWKB(%(box)s, 4326) AND dwellings > 0
    GROUP BY source.id ORDER BY source.date DESC, source.key
"""
# The finest first, and then the newest.
CELLS = """
    SELECT length(code) AS digits, source.date, code, population, source_id
    FROM geo_meshcell JOIN geo_source source ON source.id = source_id
    WHERE geom && ST_GeomFromWKB(%(box)s, 4326) AND population > 0
    ORDER BY digits DESC, source.date DESC, population DESC, source.key
"""
STORED = ("basis", "sparse_buildings", "points", "sources")

_street_layers: list[StreetLayer] = []


def street_layer(find: StreetLayer) -> StreetLayer:
    """Registers a source of streets. Roads belong to a package that this one may not import."""
    _street_layers.append(find)
    return find


def homes_of(codes: Collection[str]) -> dict[str, Homes]:
    """By town. One whose residents are spread by area is left out."""
    placed = TownHomes.objects.filter(town__in=codes).exclude(basis="area")
    return {code: points.unpack(packed) for code, packed in placed.values_list("town", "points")}


def extent_of(records: QuerySet[Any]) -> Bounds | None:
    return records.aggregate(box=Extent("geom"))["box"]


def follow_evidence(extents: Iterable[Bounds | None]) -> None:
    """After buildings or mesh cells changed within these extents."""
    place_around(_towns_in(extents))


def follow_streets(extents: Iterable[Bounds | None]) -> None:
    better = ["buildings_in_mesh", "buildings", "mesh"]
    place(_towns_in(extents, REACH_DEG).exclude(homes__basis__in=better))


def place_around(towns: QuerySet[Town]) -> None:
    """These towns, and the neighbours that may share a mesh cell with them."""
    codes = set[str]()
    for box in (
        towns.order_by().values("jurisdiction").annotate(box=Extent("geom")).values_list("box", flat=True)
    ):
        codes.update(_towns_in([box], REACH_DEG).values_list("code", flat=True))
    _place(codes)


def place(towns: QuerySet[Town]) -> None:
    """Place these towns' residents afresh."""
    _place(towns.values_list("code", flat=True))


def _place(codes: Iterable[str]) -> None:
    by_jurisdiction = defaultdict(list)
    for code in sorted(codes):
        by_jurisdiction[code[:5]].append(code)
    changed = [code for batch in by_jurisdiction.values() for code in _store(batch, _placed(batch))]
    if changed:
        homes_changed.send(TownHomes, towns=changed)


def _towns_in(extents: Iterable[Bounds | None], margin_deg: float = 0) -> QuerySet[Town]:
    overlapping = Q(pk__in=[])
    for extent in filter(None, extents):
        overlapping |= Q(geom__bboverlaps=shapes.to_model(_box(extent, margin_deg)))
    return Town.objects.filter(overlapping)


def _box(extent: Bounds, margin_deg: float) -> shapely.Polygon:
    west, south, east, north = extent
    return shapely.box(west - margin_deg, south - margin_deg, east + margin_deg, north + margin_deg)


def _placed(codes: list[str]) -> list[TownHomes]:
    towns = Town.objects.filter(code__in=codes)
    extent = extent_of(towns)
    assert extent
    own, around = shapes.to_model(_box(extent, 0)), _box(extent, REACH_DEG)
    find_streets = cache(partial(_streets, around))
    meshes = []
    if MeshCell.objects.filter(geom__bboverlaps=own).exists():
        meshes = _meshes(_box(extent, 0))
        towns = _towns_in([extent], REACH_DEG)
    elif not (Building.objects.filter(geom__bboverlaps=own).exists() or len(find_streets().lon)):
        return []
    listed = list(towns.values_list("code", "population", AsWKB("geom")))
    outlines = shapely.from_wkb([bytes(wkb) for _, _, wkb in listed])
    shapely.prepare(outlines)
    areas = [Area(outline, town[1] or 0) for outline, town in zip(outlines, listed, strict=True)]
    evidence = Evidence(areas, _buildings(shapely.box(*shapely.total_bounds(outlines))), meshes, find_streets)
    index = {town[0]: number for number, town in enumerate(listed)}
    return [
        TownHomes(
            town_id=code,
            basis=placed.basis,
            sparse_buildings=placed.sparse_buildings,
            points=points.pack(placed.points),
            sources=placed.sources,
        )
        for code in codes
        if (placed := evidence.place(index[code])).basis != "area" or placed.sparse_buildings
    ]


def _buildings(box: shapely.Polygon) -> Points:
    sources = []
    for row in sql.rows(BUILDINGS, {"box": box.wkb}, binary=True):
        lon, lat, dwellings = np.array(row["points"]).T
        sources.append(Points(lon, lat, dwellings, np.full(len(lon), row["id"])))
    return buildings.merged(sources)


def _meshes(box: shapely.Polygon) -> list[Mesh]:
    editions = groupby(sql.rows(CELLS, {"box": box.wkb}), itemgetter("digits", "date"))
    columns = itemgetter("code", "population", "source_id")
    return [Mesh(*map(list, zip(*map(columns, cells), strict=True))) for _, cells in editions]


def _streets(box: shapely.Polygon) -> Points:
    return points.joined([streets.along(find(box)) for find in _street_layers]).in_order()


def _store(codes: list[str], placed: list[TownHomes]) -> list[str]:
    """Returns the codes of the towns that changed."""
    stored = TownHomes.objects.filter(town__in=codes).values_list("town", *STORED)
    before = {code: tuple(values) for code, *values in stored}
    after = {each.town_id: tuple(getattr(each, name) for name in STORED) for each in placed}
    changed = {code for code in codes if before.get(code) != after.get(code)}
    if changed:
        TownHomes.objects.filter(town__in=changed).delete()
        TownHomes.objects.bulk_create([each for each in placed if each.town_id in changed], 200)
    return sorted(changed)
