import numpy as np
import pytest
import shapely
from django.test import override_settings

from tests.build import SEA, at, box, geotiff, town
from tests.takadai.add_place.layouts import HAZARDS
from tests.takadai.add_place.stand_in import ANOTHER_COAST, Services

# Column, row and people. In 川端, 80 live on the valley floor and 20 on the plateau, in ten houses each.
RESIDENTS = [(42, 36, 80), (36, 32, 20), (22, 32, 100)]


def house(column, row, number=0):
    """About 9 m by 11 m, in a terrace of ten within the cell."""
    left, top = column + 0.2 + number % 5 * 0.12, row + 0.35 + number // 5 * 0.15
    return box(left, left + 0.1, top, top + 0.1)


HOUSES = [house(column, row, number) for column, row, _ in RESIDENTS for number in range(10)]


def shelter(number, name, column, row, city="14203", **flags):
    where = at(column, row)
    named = {
        "NO": number,
        "共通ID": f"E{city}{number:05}201",
        "都道府県名及び市町村名": "神奈川県",
        "施設・場所名": name,
        "住所": "",
    }
    return named | flags | {"緯度": where["lat"], "経度": where["lon"], "備考": ""}


def emergency_site(*where, **more):
    return shelter(*where, **more, **dict.fromkeys(HAZARDS, 1))


@pytest.fixture(scope="session")
def valley(tmp_path_factory):
    """A plateau at 40 m. Its valley at 2 m runs south to the sea, 4 km beyond the town. The laser missed the west."""
    coarse = np.full((140, 80), 40.0)
    coarse[20:, 38:44], coarse[90:] = 2.0, SEA
    laser = np.where(coarse == 2, 1.5, coarse)
    laser[:, :30], laser[24:, 40] = SEA, SEA
    folder = tmp_path_factory.mktemp("valley")
    return {
        "dem_png": geotiff(folder / "coarse.tif", coarse),
        "dem5a_png": geotiff(folder / "laser.tif", laser),
    }


@pytest.fixture
def services(valley, tmp_path):
    towns = [
        town(1, "川端", box(36, 46, 30, 40)),
        town(2, "西台", box(20, 28, 30, 40)),
        town(1, "隣", box(46, 50, 30, 40), city="14207"),
    ]
    block = {
        "都道府県名": "神奈川県",
        "市区町村名": "平塚市",
        "大字・丁目名": "川端",
        "街区符号・地番": 7,
        "緯度": at(39, 33)["lat"],
        "経度": at(39, 33)["lon"],
    }
    lists = {
        "2": [emergency_site(1, "西台公園", 22, 35), emergency_site(2, "隣の丘", 48, 35, city="14207")],
        "1": [shelter(3, "西台小学校", 25, 32)],
    }
    road = (
        shapely.LineString([tuple(at(column, 35).values()) for column in (22, 39)]),
        {"highway": "residential"},
    )
    found = Services(towns, valley, lists, [block], [road])
    found.maps["20", "14"] = [(box(38, 44, 34, 60), "2.0m以上 ～ 3.0m未満"), *ANOTHER_COAST]
    found.residents = [(*at(column, row).values(), people) for column, row, people in RESIDENTS]
    found.buildings = [(outline, 3101) for outline in HOUSES] + [(house(42, 31), 3111)]
    with (
        found.running() as addresses,
        override_settings(SERVICES=addresses, RETRY_S=0.001, OVERPASS_REST_S=0.001, TAKADAI_HOME=tmp_path),
    ):
        yield found
