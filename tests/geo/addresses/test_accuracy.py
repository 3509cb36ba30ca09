"""A cell is 91 m from west to east and 111 m from north to south."""

import csv
import io
import math
import random
import zipfile

import pytest

from geo.addresses import accuracy
from geo.addresses.geocoder import geocode
from geo.db import revisions
from geo.geometry.shapes import GEOD
from tests.build import box, table, town
from tests.geo.addresses.test_geocoder import house, point, position
from tests.real import DATA, needs_data


def cells_m(across, down):
    return pytest.approx(math.hypot(across * 90.96, down * 110.95), abs=2)


@pytest.fixture
def radius_m(ask):
    return lambda q: ask("geocode", q=q)["results"][0]["accuracy_m"]


@pytest.fixture
def points(load):
    return lambda *rows: load.file("addresses", table(load.folder / "points.csv", rows))


def test_a_town_reaches_from_its_point_to_its_farthest_corner(load, points, radius_m):
    load.towns(town(1, "浜", box(0, 10)), town(2, "浜田", box(10, 40)))
    assert radius_m("平塚市浜") == cells_m(5, 0.5)
    points(point("浜", 0))
    assert radius_m("平塚市浜") == cells_m(9.5, 0.5)


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("本町", ["本町１丁目", "本町２丁目"]),
        ("夏井町", ["夏井町大崎", "夏井町早坂"]),
        ("土屋", ["土屋上", "土屋下"]),
    ],
)
def test_a_name_that_covers_several_towns_reaches_across_them_all(load, points, radius_m, name, parts):
    load.towns(town(1, parts[0], box(0, 2)), town(2, parts[1], box(2, 30)), town(3, "山", box(30, 50)))
    points(point(name, 0))
    assert radius_m(f"平塚市{name}") == cells_m(29.5, 0.5)


@pytest.mark.parametrize("name", ["山下二丁目", "新名"])
def test_a_town_newer_than_the_census_takes_the_outline_that_it_came_from(load, points, radius_m, name):
    load.towns(town(1, "山下", box(0, 10)), town(2, "山", box(10, 40)))
    points(point(name, 0))
    assert radius_m(f"平塚市{name}") == cells_m(9.5, 0.5)


def test_houses_beyond_a_towns_outline_widen_it(load, points, radius_m):
    load.towns(town(1, "浜", box(0, 1)))
    points(house("浜", 1, 1, 8))
    assert radius_m("平塚市浜") == cells_m(8, 0)


def test_a_town_with_no_outline_is_taken_to_be_wide_and_no_position_has_no_radius(points, radius_m):
    points(point("浜", 0))
    assert (radius_m("平塚市浜"), radius_m("平塚市")) == (5000, None)


def test_a_house_is_close_and_a_block_holds_all_its_houses(points, radius_m):
    points(house("浜", 1, 1, 0), house("浜", 2, 1, 2), house("浜", 2, 2, 6))
    assert (radius_m("平塚市浜1-1"), radius_m("平塚市浜1-9")) == (30, 100)
    assert radius_m("平塚市浜2-9") - 30 == cells_m(2, 0)


def test_a_lot_is_wider_than_a_block(points, radius_m):
    named = {"都道府県名": "神奈川県", "市区町村名": "平塚市", "大字・丁目名": "須賀", "街区符号・地番": 7}
    points(*(named | position(flag) | {"住居表示フラグ": flag} for flag in (0, 1)))
    assert (radius_m("平塚市須賀7番3号"), radius_m("平塚市須賀7番地3")) == (100, 250)


@needs_data
def test_99_in_100_real_houses_lie_within_the_radius_of_their_town(load):
    load.file("towns", DATA / "towns" / "kobe_28100.geojson")
    [path] = (DATA / "addresses").glob("houses_*kobe*.zip")
    with zipfile.ZipFile(path) as archive:
        rows = list(csv.DictReader(io.StringIO(archive.read(archive.namelist()[0]).decode("utf-8-sig"))))
    within = []
    with revisions.read_once():
        for row in random.Random(1).sample(rows, 2000):
            match = geocode(row["町字名"]).match
            if match and match.lon:
                apart_m = GEOD.inv(match.lon, match.lat, float(row["経度"]), float(row["緯度"]))[2]
                within.append(apart_m <= accuracy.of_match(match))
    assert len(within) > 1800 and sum(within) / len(within) >= 0.99
