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


@contextmanager
def opened(terrains: Sequence[Terrain]) -> Iterator[list[Grid]]:
    with rasterio.Env(GDAL_CACHEMAX=128 << 20), ExitStack() as stack:
        yield [stack.enter_context(Grid(terrain.path)) for terrain in terrains]


def under(area: GEOSGeometry) -> list[Terrain]:
    return list(Terrain.objects.filter(footprint__bboverlaps=area))


def spots(points: Sequence[tuple[float, float]]) -> list[Spot]:
    """Each point's heights, from the most accurate terrain that has one there."""
    found = [Spot()] * len(points)
    if not points:
        return found
    lon, lat = np.array(points).T
    terrains = under(MultiPoint(Point(lon.min(), lat.min()), Point(lon.max(), lat.max()), srid=4326))
    with opened(terrains) as grids:
        for terrain, grid in reversed(list(zip(terrains, grids, strict=True))):
            _, ground, onset = grid.sample(lon, lat)
            for index in np.flatnonzero(ground != NODATA):
                first_wet = None if onset[index] == NEVER else int(onset[index])
                found[index] = Spot(int(ground[index]), first_wet, terrain)
    return found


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
