"""Generates the sample city's houses, addresses, shelters, speakers and public buildings."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from takadai.sample.geometry import XY, clusters, height_at
from takadai.sample.land import KNOLL, Land
from takadai.sample.streets import Road
from takadai.sample.towns import CITY, Town

HOUSE_EVERY_M = 42
SETBACK_M = 13
OUT_OF_EARSHOT: XY = (7300, 2050)
EMERGENCY_SITE = "指定緊急避難場所"
DESIGNATED = "指定避難所"
TSUNAMI_BUILDING = "津波避難ビル"

Row = dict[str, str | int | float | None]


@dataclass(frozen=True)
class House:
    xy: XY
    town: Town
    block: int
    number: int
    ground_m: float

    @property
    def address(self) -> str:
        return f"{CITY}{self.town.name}{self.block}番{self.number}号"


@dataclass(frozen=True)
class SampleFacility:
    name: str
    kind: str
    house: House
    columns: Row


class Plots:
    """Hands out each address once."""

    def __init__(self, houses: list[House]) -> None:
        self.houses = houses
        self.xy = np.array([house.xy for house in houses])
        self.taken = np.zeros(len(houses), dtype=bool)

    def near(self, xy: XY | np.ndarray) -> House:
        index = np.where(self.taken, np.inf, np.hypot(*(self.xy - xy).T)).argmin()
        self.taken[index] = True
        return self.houses[index]

    def spread(self, count: int) -> list[House]:
        """Plots that each serve about as many houses as the next."""
        return [self.near(np.median(self.xy[group], axis=0)) for group in clusters(self.xy, count)]


def make_houses(land: Land, towns: list[Town], roads: list[Road]) -> list[House]:
    rng = np.random.default_rng(50)
    frontage = [
        road.line
        for road in roads
        if road.highway not in ("motorway", "footway", "steps") and not road.bridge
    ]
    lengths_m = shapely.length(frontage)
    street = np.repeat(frontage, rng.poisson(1.5 * lengths_m / HOUSE_EVERY_M))
    along_m = rng.uniform(0.15, 0.85, len(street)) * shapely.length(street)
    here, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(street, along_m + d)) for d in (0, 1)
    )
    xy = here + (ahead - here)[:, ::-1] * (1, -1) * rng.choice([-SETBACK_M, SETBACK_M], (len(street), 1))
    on_island = shapely.get_coordinates(land.island.centroid) + rng.uniform(-1, 1, (12, 2)) * (170, 80)

    houses = []
    for town in towns:
        own = on_island if town.area is land.island else xy[shapely.contains_xy(town.area.buffer(-6), *xy.T)]
        if town.area is not land.island:
            own = own[rng.permutation(len(own))[: max(6, int(len(own) * town.density / 1.5))]]
        for block, group in enumerate(clusters(own, -(-len(own) // 5)), 1):
            heights = height_at(land.ground, own[group])
            houses += [
                House((x, y), town, block, number, height)
                for number, ((x, y), height) in enumerate(zip(own[group], heights, strict=True), 1)
            ]
    return houses


def make_facilities(plots: Plots) -> list[SampleFacility]:
    placed: list[tuple[str, str, XY]] = [
        ("汐見市役所", "市役所", (4260, 3800)),
        ("汐見消防署", "消防署", (3850, 4080)),
        ("汐見消防署臨港出張所", "消防署", (3250, 2780)),
        ("汐見消防署東出張所", "消防署", (6600, 3350)),
        ("汐見警察署", "警察署", (4300, 3330)),
        ("汐見市民病院", "病院", (5650, 4250)),
        ("臨港病院", "病院", (3450, 3120)),
        ("特別養護老人ホームしおさい苑", "高齢者施設", (5450, 2850)),
        ("ケアハウスはまゆう", "高齢者施設", (6750, 2500)),
        ("介護老人保健施設やまびこ", "高齢者施設", (3200, 4400)),
    ]
    sites = [SampleFacility(name, kind, plots.near(xy), {}) for name, kind, xy in placed]
    for kind, count in (("小学校", 10), ("中学校", 4), ("保育所", 6)):
        houses = plots.spread(count)
        sites += [
            SampleFacility(name, kind, house, {})
            for name, house in zip(_names(houses, kind), houses, strict=True)
        ]
    return sites


def _names(houses: list[House], suffix: str) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for house in houses:
        stem = house.town.stem
        seen[stem] += 1
        yield f"{stem}第{seen[stem]}{suffix}" if seen[stem] > 1 else f"{stem}{suffix}"


def make_shelters(plots: Plots, facilities: list[SampleFacility]) -> list[SampleFacility]:
    sites = [_school(site) for site in facilities if site.kind in ("小学校", "中学校")]
    # Name, position, capacity, floors, the refuge floor's height in m, remarks.
    buildings: list[tuple[str, XY, int | None, int | None, float | None, str]] = [
        ("汐見港湾合同庁舎", (3350, 2740), 420, 5, 11.5, "4階以上"),
        ("汐見漁協ビル", (4520, 2860), 180, 3, 7.0, "3階以上"),
        ("市営西浜住宅", (2250, 2480), 350, 5, 8.4, "4階以上の廊下・階段"),
        ("ホテル汐見", (4250, 3150), None, 8, 10.5, "4階以上"),
        ("中央立体駐車場", (3750, 3480), 900, 4, 9.0, "屋上"),
        ("シーサイド松原", (6500, 2600), 150, 4, None, "3階以上"),
        ("新田津波避難タワー", (5350, 2700), 120, None, 8.0, "屋外階段から"),
    ]
    for name, xy, capacity, floors, height_m, remarks in buildings:
        columns = _columns("○△△×", capacity, floors, height_m, remarks)
        sites.append(SampleFacility(name, TSUNAMI_BUILDING, plots.near(xy), columns))

    house = plots.near(KNOLL)
    summit = House(KNOLL, house.town, house.block, house.number, house.ground_m)
    sites.append(
        SampleFacility("日和山公園", EMERGENCY_SITE, summit, _columns("○○○○", 600, remarks="山頂広場"))
    )
    for name, xy, capacity in (
        ("上河原公園", (4350, 4780), 5000),
        ("西崎展望広場", (1000, 1600), None),
        ("東崎灯台広場", (7900, 800), None),
        ("汐見総合運動公園", (7000, 4150), 9000),
    ):
        sites.append(SampleFacility(name, EMERGENCY_SITE, plots.near(xy), _columns("○○○○", capacity)))
    return [
        *sites,
        SampleFacility("汐見市民体育館", DESIGNATED, plots.near((5350, 3550)), _columns("×××○", 1100, 2)),
        SampleFacility("浜公民館", DESIGNATED, plots.near((4500, 3080)), _columns("××△○", 140, 2)),
        SampleFacility("北浦集会所", DESIGNATED, plots.near((2900, 6000)), _columns("○○○△", 60, 1)),
        SampleFacility("沖ノ島集会所", DESIGNATED, plots.near((6300, -520)), _columns("△○△○", 50, 1)),
    ]


def _school(school: SampleFacility) -> SampleFacility:
    kinds = [EMERGENCY_SITE, DESIGNATED]
    capacity = 900 if school.kind == "小学校" else 1400
    if school.house.ground_m >= 6:
        columns = _columns("○○○○", capacity, 3)
    elif school.house.ground_m >= 3:
        kinds.append(TSUNAMI_BUILDING)
        columns = _columns("○△○○", capacity, 4, 7.6, "校舎3階以上")
    else:
        columns = _columns("×△×○", capacity, 2, remarks="津波のときは使えません")
    return SampleFacility(school.name, "・".join(kinds), school.house, columns)


def _columns(
    flags: str,
    capacity: int | None,
    floors: int | None = None,
    height_m: float | None = None,
    remarks: str = "",
) -> Row:
    hazards = (f"災害種別_{hazard}" for hazard in ("津波", "洪水", "高潮", "地震"))
    return {
        **dict(zip(hazards, flags, strict=True)),
        "想定収容人数": capacity,
        "階数": floors,
        "避難場所の高さ": height_m,
        "備考": remarks,
    }


def make_radio_stations(plots: Plots, city_hall: House) -> list[SampleFacility]:
    radius_m = 350
    unheard = np.ones(len(plots.houses))
    tree = KDTree(plots.xy)
    earshot = tree.sparse_distance_matrix(tree, radius_m, output_type="coo_matrix").tocsr()
    earshot.data[:] = 1
    allowed = np.hypot(*(plots.xy - OUT_OF_EARSHOT).T) > radius_m + 320
    speakers = [plots.near((6300, -520))]
    for _ in range(42):
        best = ((earshot @ unheard) * allowed).argmax()
        speakers.append(plots.near(plots.xy[best]))
        unheard[tree.query_ball_point(speakers[-1].xy, radius_m)] = 0
    speakers.sort(key=lambda house: house.town.code)
    return [
        SampleFacility("汐見市役所", "親局", city_hall, {"可聴半径": radius_m}),
        SampleFacility("汐見中継局", "中継局", plots.near((3750, 5500)), {"可聴半径": None}),
        *(
            SampleFacility(name, "子局", house, {"可聴半径": radius_m})
            for name, house in zip(_names(speakers, "子局"), speakers, strict=True)
        ),
    ]
