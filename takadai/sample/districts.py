"""Generates the sample city's main roads and the districts between them, each with its street grid."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry, LineString, Point, Polygon, affinity

from takadai.sample.geometry import OVERSHOOT_M, XY, curve, faces, lines, wobble
from takadai.sample.land import Land

NATIONAL_ROAD = "1560,2330 2250,2830 3100,3200 4000,3350 4800,3400 5700,3380 6600,2900 7300,2350 7950,2000"
MAIN_ROADS = [
    ("trunk", "国道999号", NATIONAL_ROAD),
    ("primary", "山手通り", "1900,3680 3100,3980 4300,4090 5000,4090 5700,4090 6600,3820 7500,3250"),
    ("primary", "港通り", "3130,2600 2980,3150 2780,3900 2640,4400"),
    ("primary", "中央通り", "4180,2700 4130,3400 4070,4100 4010,5000"),
    ("secondary", "松原通り", "6150,2330 6330,3000 6480,3800 6560,4750"),
]


@dataclass(frozen=True)
class District:
    anchor: XY
    bearing_deg: float
    names: str
    block_m: XY = (68, 92)
    blocks_per_town: tuple[int, int] = (4, 3)
    bend_m: float = 0
    density: float = 1


PORT = District((2700, 2200), 22, "臨海町 埠頭町 新港町", (150, 130), (5, 9), density=0)
POLDER = District((5500, 2800), -16, "汐見新田 潮止町 塩浜町 沖田町", (115, 190), (3, 9), density=0.5)
DISTRICTS = [
    District((2300, 2550), 35, "西浜町 網干町 入船町", bend_m=7),
    District((3600, 2980), 9, "港町 日和町", (60, 80), density=1.3),
    District((4450, 3050), 3, "浜町 船場町", (60, 80), density=1.3),
    District((5700, 3250), -14, "川口町 堤町 葦原町 渡場町 水門町 蔵前町 舟入町"),
    District((6850, 2450), -33, "松原町 白浜町 東浜町", bend_m=6, density=0.8),
    District((2350, 3300), 24, "西町 泉町 清水町 柳町 鍛冶町 紺屋町 材木町 呉服町 魚町 大工町", bend_m=8),
    District((3500, 3650), 10, "本町 栄町 寺町", (62, 88), density=1.5),
    District((4480, 3750), 3, "中央 大手町", (62, 88), density=1.5),
    District((5750, 3720), -9, "旭町 若葉町 東町"),
    District((7050, 3100), -36, "朝日野 緑町 弥生町", (76, 100), bend_m=9, density=0.7),
    District((2400, 4080), 30, "梅ケ谷 谷戸町 笹原町 竹ノ内 椎木町", bend_m=12, density=0.7),
    District((3400, 4300), -8, "桜ケ丘 山手町 宮前町", bend_m=11),
    District(
        (4500, 4550),
        20,
        "城山町 北町 河原町 上河原 馬場町 天神町 八幡町 蛍沢 殿町 堀端町 鷹匠町 茶屋町",
        bend_m=9,
        density=0.8,
    ),
    District(
        (5800, 4450),
        28,
        "青葉台 稲荷町 井ノ口 中島町 川上町 早苗町 瑞穂町 榎町 神明町 水車町 杉ノ下 菖蒲町 鮎川町",
        (76, 100),
        bend_m=10,
        density=0.7,
    ),
    District((6850, 4200), -22, "見晴台 柿ノ木町 月見町 桃園町", (76, 100), bend_m=12, density=0.6),
]


@dataclass(frozen=True)
class Quarter:
    """A district as laid out on the land."""

    district: District
    area: Geometry
    streets: list[LineString]
    borders: list[LineString]  # the streets that part its towns


def lay_out(land: Land) -> list[Quarter]:
    rest = land.plain - land.port - land.polder
    areas: dict[District, list[Polygon]] = {PORT: [land.port], POLDER: [land.polder]}
    for face in faces([curve(course) for _, _, course in MAIN_ROADS], rest):
        if face.area > 100:
            centre = face.centroid
            district = min(DISTRICTS, key=lambda each: centre.distance(Point(each.anchor)))
            areas.setdefault(district, []).append(face)
    return [
        _quarter(district, shapely.union_all(areas[district]), seed)
        for seed, district in enumerate([*DISTRICTS, POLDER, PORT])
    ]


def _quarter(district: District, area: Geometry, seed: int) -> Quarter:
    rng = np.random.default_rng(seed)
    reach = area.buffer(OVERSHOOT_M)
    streets: list[LineString] = []
    borders: list[LineString] = []
    for turn_deg, spacing_m, per_town in zip(
        (0, 90), district.block_m, district.blocks_per_town, strict=True
    ):
        offsets = (spacing_m * rng.uniform(0.8, 1.25, 61)).cumsum()
        grid = shapely.multilinestrings([[(at, -1900), (at, 1900)] for at in offsets - offsets[30]])
        grid = affinity.translate(
            affinity.rotate(grid, district.bearing_deg + turn_deg, (0, 0)), *district.anchor
        )
        if district.bend_m:
            grid = wobble(grid, 20, 330, district.bend_m).simplify(0.7)
        for number, line in enumerate(shapely.intersection(shapely.get_parts(grid), reach)):
            (streets if number % per_town else borders).extend(lines(line))
    return Quarter(district, area, streets, borders)
