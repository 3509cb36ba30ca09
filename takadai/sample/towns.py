"""Generates the sample city's towns: groups of street blocks on the plain, and wide 大字 in the hills."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from geo.codes import FICTIONAL_PREFECTURE
from takadai.sample.districts import MAIN_ROADS, Quarter
from takadai.sample.geometry import OVERSHOOT_M, XY, clusters, curve, faces, wobble
from takadai.sample.land import Land

CITY_CODE = f"{FICTIONAL_PREFECTURE}201"
PREFECTURE = "架空県"
CITY = "汐見市"
ISLAND_TOWN = "沖ノ島"
SMALLEST_TOWN_M2 = 59_000
CHOME = "一二三四五六七八九"
VILLAGES: dict[str, XY] = {
    "西崎": (1200, 1400),
    "小浦": (1050, 2500),
    "椿原": (1150, 3750),
    "深沢": (1700, 5100),
    "北浦": (2900, 5900),
    "滝ノ沢": (3200, 5050),
    "大平": (4400, 5850),
    "奥山": (5900, 6500),
    "栃谷": (6400, 5400),
    "長尾": (7400, 5900),
    "鷹ノ巣": (8000, 4750),
    "日向": (8200, 3600),
    "磯浦": (8400, 2450),
    "東崎": (8000, 1250),
}


@dataclass(frozen=True)
class Town:
    code: str
    stem: str
    name: str
    area: Polygon
    density: float  # of houses along its streets; 1 in an ordinary part of the plain


def make_towns(land: Land, quarters: list[Quarter]) -> list[Town]:
    towns = []
    for number, (stem, areas, density) in enumerate(_series(land, quarters), 1):
        code = f"{CITY_CODE}{number * 10:04}"
        if len(areas) == 1:
            towns.append(Town(code, stem.removeprefix("大字"), stem, areas[0], density))
        else:
            towns += [
                Town(f"{code}{index + 1:02}", stem, f"{stem}{CHOME[index]}丁目", area, density)
                for index, area in enumerate(areas)
            ]
    return towns


def _series(land: Land, quarters: list[Quarter]) -> Iterator[tuple[str, list[Polygon], float]]:
    """Each name with its area, or the areas of its 丁目 in order."""
    hills = land.outline - land.plain
    sites = shapely.points(list(VILLAGES.values()))
    ridges = shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=hills, only_edges=True)
    linework = [
        wobble(wobble(ridges, 30, 520, 70), 32, 140, 14) & hills.buffer(OVERSHOOT_M),
        *(curve(course) & land.plain.buffer(OVERSHOOT_M) for _, _, course in MAIN_ROADS),
        *(border for quarter in quarters for border in quarter.borders),
        *(area.boundary for area in (land.plain, land.port, land.polder)),
    ]
    pieces = faces(linework, land.outline)
    regions = [hills, *(quarter.area for quarter in quarters)]
    areas = _without_scraps(pieces, _region_of(pieces, regions))
    region = _region_of(areas, regions)

    for number, quarter in enumerate(quarters, 1):
        own = areas[region == number]
        names = quarter.district.names.split()
        groups = clusters(shapely.get_coordinates(shapely.centroid(own)), len(names))
        for name, group in zip(names, groups, strict=False):
            yield name, list(own[group]), quarter.district.density
    for name, site in zip(VILLAGES, sites, strict=True):
        yield f"大字{name}", [areas[shapely.distance(areas, site).argmin()]], 0.12
    yield ISLAND_TOWN, [land.island], 1


def _region_of(pieces: list[Polygon] | np.ndarray, regions: list[shapely.Geometry]) -> np.ndarray:
    return shapely.STRtree(regions).nearest(shapely.point_on_surface(pieces))


def _without_scraps(pieces: list[Polygon], region: np.ndarray) -> np.ndarray:
    """Join each small piece to the neighbour that it shares most border with, in its own region if it can."""
    areas = np.array(pieces)
    smallest_m2 = np.where(region == 0, 10 * SMALLEST_TOWN_M2, SMALLEST_TOWN_M2)
    for index in np.argsort(shapely.area(areas), kind="stable"):
        scrap = areas[index]
        if scrap.area >= smallest_m2[index]:
            continue
        areas[index] = None
        near = np.flatnonzero(shapely.intersects(areas, scrap))
        shared_m = shapely.length(shapely.intersection(areas[near], scrap))
        alike = np.where(region[near] == region[index], 1, np.where(region[near] == 0, 1e-6, 1e-3))
        heir = near[(shared_m * alike).argmax()]
        areas[heir] |= scrap
    return areas[~shapely.is_missing(areas)]
