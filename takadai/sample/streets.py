"""Generates the sample city's connected network of streets, hill roads, footways and an expressway."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
import shapely
from scipy import ndimage, sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree
from shapely import Geometry, LineString, Point

from takadai.sample import hills
from takadai.sample.districts import MAIN_ROADS, Quarter
from takadai.sample.geometry import (
    CELL_M,
    EAST,
    NORTH,
    OVERSHOOT_M,
    cells,
    curve,
    height_at,
    lines,
    noded,
    points,
)
from takadai.sample.land import KNOLL, Land

HILL_ROADS = [
    ("trunk", "国道999号", "1620,2380 1250,3300 1300,4700 2500,5900 3900,5750 5400,6500"),
    ("trunk", "国道999号", "7860,2050 8300,3250 8350,4650 7550,5900 5400,6500"),
    ("secondary", "奥山街道", "5350,5950 5400,6500"),
    ("secondary", "北浦街道", "3400,4700 3200,5100 3900,5750"),
    ("secondary", "長尾街道", "6500,4650 6450,5400 7550,5900"),
    ("residential", "深沢林道", "2150,4200 1300,4700"),
    ("residential", "西崎線", "1600,2000 850,1500"),
    ("residential", "東崎線", "7800,1700 7900,700"),
    ("residential", "日向林道", "7450,3400 8300,3250"),
]
EXPRESSWAY = "1850,3050 1800,3700 2500,4330 3700,4480 5000,4430 6200,4330 7200,3950 7750,3200 7650,2500"
RANKS = ["trunk", "primary", "secondary", "residential", "steps", "footway"]


@dataclass(frozen=True)
class Road:
    line: LineString
    highway: str
    name: str | None = None
    bridge: bool = False
    tunnel: bool = False


def make_roads(land: Land, quarters: list[Quarter]) -> list[Road]:
    park = shapely.affinity.scale(Point(KNOLL).buffer(125, quad_segs=6), 1.25, 1)
    built = (land.plain & land.outline.buffer(-38)) - land.dunes - park
    built = built.buffer(-22).buffer(22, quad_segs=3).simplify(2)
    # Pockets at the heads of valleys would be cut off from the rest.
    built = shapely.union_all([part for part in shapely.get_parts(built) if part.area > 500_000])
    reach = built.buffer(OVERSHOOT_M)
    drawn = [
        *_main_roads(land, built),
        *_hill_roads(land, built),
        *(Road(edge, "residential") for edge in lines(built.boundary)),
        *(Road(edge, "residential", "堤防道路") for edge in lines(land.polder.boundary & reach)),
        *(Road(edge, "secondary", "臨港道路") for edge in lines(land.port.boundary & reach)),
        *_grids(quarters, reach),
        *_paths(land, park),
    ]
    streets = _connected(_joined(drawn, land.river))
    return [*streets, *_expressway(land, streets)]


def _main_roads(land: Land, built: Geometry) -> Iterator[Road]:
    crossings = built | (land.river.buffer(70) & built.buffer(130).buffer(-130))
    reach = crossings.buffer(OVERSHOOT_M)
    others = [
        ("secondary", "河口通り", "4560,3020 4800,3030 5050,3040"),
        ("secondary", "上河原通り", "4950,5130 5300,5080 5640,5030"),
    ]
    for highway, name, course in [*MAIN_ROADS, *others]:
        yield from (Road(line, highway, name) for line in lines(curve(course) & reach))


def _grids(quarters: list[Quarter], reach: Geometry) -> Iterator[Road]:
    rng = np.random.default_rng(40)
    for quarter in quarters:
        # Real grids are interrupted by schools, temples and fields, which leaves T-junctions.
        corners = quarter.area.bounds
        sites = rng.uniform(corners[:2], corners[2:], (int(quarter.area.area / 9000), 2))
        blocks = noded([*quarter.borders, *quarter.streets])
        plots = shapely.STRtree(shapely.points(sites))
        middles = shapely.line_interpolate_point(blocks, 0.5, normalized=True)
        kept = np.ones(len(blocks), dtype=bool)
        kept[plots.query(middles, "dwithin", 22 if quarter.district.bend_m else 14)[0]] = False
        kept |= shapely.dwithin(middles, shapely.multilinestrings(quarter.borders), 0.5)
        # A street that runs close beside a main road would only double it.
        kept &= (shapely.length(blocks) < 50) | ~shapely.dwithin(middles, quarter.area.boundary, 20)
        merged = shapely.line_merge(shapely.multilinestrings(blocks[kept]))
        yield from (Road(line, "residential") for line in lines(merged & reach))


def _paths(land: Land, park: Geometry) -> Iterator[Road]:
    east, north = KNOLL
    reach = park.buffer(12)
    for highway, end in (("steps", (east + 20, north - 200)), ("footway", (east - 200, north + 90))):
        yield Road(LineString([KNOLL, end]) & reach, highway, "日和山参道")
    shore = land.dunes.buffer(12) & land.outline.buffer(-20)
    for x, y in points("6450,2240 6800,2070 7120,1850"):
        for path in lines(LineString([(x - 50, y - 90), (x + 150, y + 270)]) & shore):
            yield Road(path, "footway")


def _hill_roads(land: Land, built: Geometry) -> Iterator[Road]:
    """Roads that seek the gentlest way between their waypoints, and so wind."""
    every = np.s_[::3, ::3]
    patch = ndimage.label(
        cells(land.outline.buffer(-35) - built.buffer(15))[every] & (land.ground[every] > 4)
    )[0]
    inside = patch == np.bincount(patch[patch > 0]).argmax()
    xy = np.column_stack([axis[every][inside] for axis in np.broadcast_arrays(EAST, NORTH)])
    height = ndimage.gaussian_filter(np.nan_to_num(land.ground), 2)[every][inside]
    around = hills.neighbours(inside)
    grade = (np.append(height, np.inf)[around] - height[:, None]) / (hills.STEPS * 3 * CELL_M)
    network = hills.graph(around, hills.STEPS * (1 + (grade / 0.07) ** 2))
    nearest = KDTree(xy)
    paved: set[int] = set()
    earlier: list[LineString] = []
    for highway, name, course in HILL_ROADS:
        stops = nearest.query(points(course))[1]
        route = [stops[0]]
        for start, end in pairwise(stops):
            towards = dijkstra(network, indices=end, return_predecessors=True)[1]
            route.append(towards[start])
            while route[-1] != end:
                route.append(towards[route[-1]])
        route = _without_spurs(route)
        # A road ends where it meets an earlier one.
        route = route[: next((at + 1 for at, cell in enumerate(route) if cell in paved), None)]
        course_xy = list(ndimage.gaussian_filter1d(xy[route], 1.0, axis=0, mode="nearest"))
        if route[-1] in paved:
            course_xy[-1] = _just_past(shapely.multilinestrings(earlier), course_xy[-2])
        paved.update(route)
        earlier.append(LineString([_just_past(built, course_xy[0]), *course_xy]).simplify(1))
        yield Road(earlier[-1], highway, name)


def _just_past(target: Geometry, start: np.ndarray) -> np.ndarray:
    """Where a line from the start must end to be sure of meeting the target."""
    way = shapely.get_coordinates(shapely.shortest_line(target, Point(start)))[0] - start
    return start + way * (1 + OVERSHOOT_M / np.hypot(*way))


def _without_spurs(route: list[int]) -> list[int]:
    direct: list[int] = []
    for cell in route:
        direct = [*direct[: direct.index(cell) if cell in direct else None], cell]
    return direct


def _joined(drawn: list[Road], river: Geometry) -> list[Road]:
    """Cut the roads at every junction and at the ends of each bridge."""
    drawn = sorted(drawn, key=lambda road: RANKS.index(road.highway))
    pieces = noded([*(road.line for road in drawn), river.buffer(12).boundary])
    tree = shapely.STRtree([road.line for road in drawn])
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    piece, road = tree.query(middles, "dwithin", 0.3)
    source = np.full(len(pieces), len(drawn))
    np.minimum.at(source, piece, road)
    shapely.prepare(river)
    return [
        replace(drawn[index], line=line, bridge=river.intersects(line))
        for line, index in zip(pieces, source, strict=True)
        if index < len(drawn)
    ]


def _connected(roads: list[Road]) -> list[Road]:
    """The main network, less the stubs that overshoot a junction."""
    geometries = [road.line for road in roads]
    tips = np.stack([shapely.get_coordinates(shapely.get_point(geometries, end)) for end in (0, -1)], axis=1)
    nodes, ends, degree = np.unique(tips.reshape(-1, 2), axis=0, return_inverse=True, return_counts=True)
    ends = ends.reshape(-1, 2)
    links = sparse.coo_array((np.ones(len(roads)), tuple(ends.T)), shape=(len(nodes), len(nodes)))
    part = connected_components(links, directed=False)[1][ends[:, 0]]
    stub = (degree[ends].min(axis=1) == 1) & (shapely.length(geometries) < 25)
    return [roads[index] for index in np.flatnonzero((part == np.bincount(part).argmax()) & ~stub)]


def _expressway(land: Land, streets: list[Road]) -> Iterator[Road]:
    """On a viaduct or in a tunnel all the way: it meets the streets only at its two ends."""
    junctions = shapely.get_coordinates(shapely.get_point([road.line for road in streets], 0))
    xy = shapely.get_coordinates(curve(EXPRESSWAY))
    xy[[0, -1]] = junctions[KDTree(junctions).query(xy[[0, -1]])[1]]
    buried = ndimage.median_filter(height_at(land.ground, xy) > 24, 7)
    for tunnel, run in groupby(range(len(xy) - 1), key=lambda at: bool(buried[at])):
        span = list(run)
        yield Road(LineString(xy[span[0] : span[-1] + 2]), "motorway", "汐見自動車道", not tunnel, tunnel)
