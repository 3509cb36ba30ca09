"""The stored terrains taken together: heights at points, and each town's curves."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import numpy as np
import rasterio
from django.contrib.gis.geos import GEOSGeometry, MultiPoint, Point
from django.db.models import QuerySet

from geo import shapes
from geo.models import Town
from tsunami import curves
from tsunami.grid import Grid
from tsunami.heights import NEVER, NODATA
from tsunami.models import Terrain, TownProfile

BATCH_TOWNS = 500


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


@contextmanager
def opened(terrains: Sequence[Terrain]) -> Iterator[list[Grid]]:
    with rasterio.Env(GDAL_CACHEMAX=128 << 20), ExitStack() as stack:
        yield [stack.enter_context(Grid(terrain.path)) for terrain in terrains]


def under(area: GEOSGeometry) -> list[Terrain]:
    return list(Terrain.objects.filter(footprint__bboverlaps=area))


def surface(lon: np.ndarray, lat: np.ndarray) -> Surface:
    """Each point's heights, from the most accurate terrain that has one there."""
    corners = [Point(lon.min(), lat.min()), Point(lon.max(), lat.max())] if len(lon) else []
    terrains = under(MultiPoint(*corners, srid=4326)) if corners else []
    ground, onset = np.full((2, len(lon)), NODATA, np.int32)
    covered, which = np.zeros(len(lon), bool), np.full(len(lon), -1, np.int16)
    with opened(terrains) as grids:
        for index, grid in enumerate(grids):
            lacking = np.flatnonzero(which < 0)
            inside, ground[lacking], onset[lacking] = grid.sample(lon[lacking], lat[lacking])
            covered[lacking] |= inside
            which[lacking[ground[lacking] != NODATA]] = index
    error_m = np.array([*(terrain.error_m for terrain in terrains), 0], np.float32)[which]
    return Surface(covered, ground, onset, error_m, which, terrains)


def spots(points: Sequence[tuple[float, float]]) -> list[Spot]:
    found = surface(*np.reshape(points, (-1, 2)).T)
    return [
        Spot(ground, None if onset == NEVER else onset, found.terrains[which]) if which >= 0 else Spot()
        for ground, onset, which in zip(
            found.ground.tolist(), found.onset.tolist(), found.terrain.tolist(), strict=True
        )
    ]


def survey(towns: QuerySet[Town]) -> None:
    """Measure these towns afresh."""
    TownProfile.objects.filter(town__in=towns).delete()
    terrains = list(Terrain.objects.all())
    codes = sorted(
        {
            code
            for each in terrains
            for code in towns.filter(geom__bboverlaps=each.footprint).values_list("code", flat=True)
        }
    )
    with opened(terrains) as grids:
        layers = [
            curves.Layer(grid, shapes.to_shape(each.footprint))
            for each, grid in zip(terrains, grids, strict=True)
        ]
        for start in range(0, len(codes), BATCH_TOWNS):
            batch = Town.objects.filter(code__in=codes[start : start + BATCH_TOWNS])
            TownProfile.objects.bulk_create(
                profile for town in batch for profile in _profiles(town, terrains, layers)
            )


def _profiles(town: Town, terrains: list[Terrain], layers: list[curves.Layer]) -> Iterator[TownProfile]:
    parts, partly_covered = curves.survey(shapes.to_shape(town.geom), layers)
    for part in parts:
        yield TownProfile(
            town_id=town.code,
            terrain=terrains[part.layer],
            partly_covered=partly_covered,
            lowest_cm=part.lowest_cm,
            onset_cm=part.onset_cm,
            land_m2=part.land_m2,
            ground_steps_cm=list(part.ground.height_cm),
            ground_area_m2=list(part.ground.area_m2),
            onset_steps_cm=list(part.onset.height_cm),
            onset_area_m2=list(part.onset.area_m2),
        )
