"""Looks up heights at points, and computes each town's curves, across all stored terrains."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import rasterio
import shapely
from django.contrib.gis.geos import GEOSGeometry, MultiPoint, Point
from django.db.models import Exists, OuterRef, QuerySet

from geo.db import revisions
from geo.geometry import shapes
from geo.models import Town
from tsunami.heights import NEVER, NODATA
from tsunami.models import Terrain, TownProfile
from tsunami.terrain import curves
from tsunami.terrain.grid import CACHE_BYTES, GAP, UNRANKED, Grid, Mask

BATCH_TOWNS = 100
KEPT_OPEN = 4

_thread = threading.local()


class Spot(NamedTuple):
    ground_cm: int | None = None
    onset_cm: int | None = None
    terrain: Terrain | None = None


class Surface(NamedTuple):
    """The heights of many points."""

    covered: np.ndarray
    ground: np.ndarray
    onset: np.ndarray
    error_m: np.ndarray
    # An index into `terrains`, or -1 where none has a height.
    terrain: np.ndarray
    terrains: list[Terrain]

    @property
    def gap(self) -> Mask:
        """Gaps in the survey: high ground that no terrain has a height for."""
        return np.asarray(self.onset == GAP)

    @property
    def water(self) -> Mask:
        """The sea and the rivers: all other nodata within a terrain."""
        return np.asarray(self.covered & (self.ground == NODATA) & ~self.gap)


def wholes(terrains: Sequence[Terrain]) -> list[tuple[Terrain, dict[int, int]]]:
    """For each import, its first part, and the rank of each of its parts: an index into `terrains`."""
    found: dict[str, tuple[Terrain, dict[int, int]]] = {}
    for rank, terrain in enumerate(terrains):
        found.setdefault(terrain.name, (terrain, {}))[1][terrain.part] = rank
    return list(found.values())


@contextmanager
def opened(terrains: Sequence[Terrain]) -> Iterator[list[Grid]]:
    """One grid for each import. A thread keeps its latest open, and with them the blocks that it has unpacked."""
    if not hasattr(_thread, "grid"):
        _thread.grid = lru_cache(KEPT_OPEN)(lambda path, ranks: Grid(path, dict(ranks)))
    with rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES):
        yield [_thread.grid(first.path, tuple(ranks.items())) for first, ranks in wholes(terrains)]


def under(area: GEOSGeometry) -> list[Terrain]:
    """Those whose extent meets the area's, the one that answers first."""
    west, south, east, north = area.extent
    return [
        each for (w, s, e, n), each in _extents() if w <= east and west <= e and s <= north and south <= n
    ]


@revisions.remembered("tsunami_terrain", size=1)
def _extents() -> list[tuple[tuple[float, ...], Terrain]]:
    return [(each.footprint.extent, each) for each in Terrain.objects.all()]


def surface(lon: np.ndarray, lat: np.ndarray) -> Surface:
    """Each point's heights, from the most accurate terrain that has one there."""
    corners = [Point(lon.min(), lat.min()), Point(lon.max(), lat.max())] if len(lon) else []
    terrains = under(MultiPoint(*corners, srid=4326)) if corners else []
    ground, onset = np.full((2, len(lon)), NODATA, np.int32)
    covered, water = np.zeros((2, len(lon)), bool)
    rank = np.full(len(lon), UNRANKED, np.int32)
    with opened(terrains) as grids:
        for grid in grids:
            asked = np.flatnonzero(rank > grid.ranks[0])
            found = grid.sample(lon[asked], lat[asked])
            covered[asked] |= found.inside
            water[asked] |= found.water
            better = found.rank < rank[asked]
            for plane, values in zip((ground, onset, rank), found[1:], strict=True):
                plane[asked[better]] = values[better]
    onset[covered & (rank == UNRANKED) & ~water] = GAP
    which = np.where(rank == UNRANKED, -1, rank).astype(np.int16)
    error_m = np.array([*(terrain.error_m for terrain in terrains), 0], np.float32)[which]
    return Surface(covered, ground, onset, error_m, which, terrains)


def spots(points: Sequence[tuple[float, float]]) -> list[Spot]:
    return spots_of(surface(*np.reshape(points, (-1, 2)).T))


def spots_of(found: Surface) -> list[Spot]:
    return [
        Spot(ground, None if onset == NEVER else onset, found.terrains[which]) if which >= 0 else Spot()
        for ground, onset, which in zip(
            found.ground.tolist(), found.onset.tolist(), found.terrain.tolist(), strict=True
        )
    ]


def survey(towns: QuerySet[Town]) -> None:
    """Measure these towns afresh."""
    TownProfile.objects.filter(town__in=towns).delete()
    covered = towns.filter(Exists(Terrain.objects.filter(footprint__bboverlaps=OuterRef("geom"))))
    codes = sorted(covered.values_list("code", flat=True))
    for start in range(0, len(codes), BATCH_TOWNS):
        batch = list(Town.objects.filter(code__in=codes[start : start + BATCH_TOWNS]))
        outlines = [shapes.to_shape(town.geom) for town in batch]
        terrains = under(shapes.to_model(shapely.box(*shapely.total_bounds(outlines))))
        footprints = [shapes.to_shape(terrain.footprint) for terrain in terrains]
        with opened(terrains) as grids:
            layers = {rank: curves.Layer(grid, footprints[rank]) for grid in grids for rank in grid.ranks}
            profiles: list[TownProfile] = []
            for town, outline in zip(batch, outlines, strict=True):
                near = np.flatnonzero(shapely.intersects(footprints, outline.envelope)).tolist()
                measured = curves.survey(outline, {rank: layers[rank] for rank in near})
                profiles += _profiles(town, terrains, measured)
        TownProfile.objects.bulk_create(profiles)


def _profiles(town: Town, terrains: list[Terrain], measured: curves.Survey) -> Iterator[TownProfile]:
    for part in measured.parts:
        yield TownProfile(
            town_id=town.code,
            terrain=terrains[part.rank],
            partly_covered=measured.partly_covered,
            lowest_cm=part.lowest_cm,
            onset_cm=part.onset_cm,
            land_m2=part.land_m2,
            ground_steps_cm=list(part.ground.height_cm),
            ground_area_m2=list(part.ground.area_m2),
            onset_steps_cm=list(part.onset.height_cm),
            onset_area_m2=list(part.onset.area_m2),
        )
