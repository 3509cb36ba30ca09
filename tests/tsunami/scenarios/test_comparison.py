"""On the coast of `tests.build`: a beach, a levee, a polder and a hill, each of 100 people and two cells."""

import csv

import numpy as np
import pytest

from geo.imports.declarations import declare
from pages import map_config
from tests.build import CITY, at, box, geojson, town
from tests.layers.test_tiles import pixel

NEIGHBOUR = "14207"


@pytest.fixture
def add_map(load, tmp_path):
    def add_map(slug, outline, jurisdiction=CITY):
        path = geojson(tmp_path / f"{slug}.geojson", [(outline, {"A40_003": "1m以上 ～ 2m未満"})])
        load.file("inundation", path, jurisdiction=jurisdiction, slug=slug, name=f"想定 {slug}")

    return add_map


@pytest.fixture
def coast(load, add_map):
    """The map floods the beach and half of the levee, and not the polder."""
    load.coast()
    add_map("map", box(1, 4))


def changes(answer):
    return [(row["name"], row["reached_by"], row["population_change"]) for row in answer["results"]]


def test_a_map_and_a_level_each_reach_a_town_that_the_other_does_not(coast, ask):
    answer = ask("towns/compare", scenario="map", other_level_m=2.5)
    assert changes(answer) == [("浜", "both", 0), ("堤", "first", -50), ("新田", "other", 100)]
    expected = {
        "water": "想定 map",
        "other_water": "T.P.+2.5 m",
        "towns_both": 1,
        "towns_first_only": 1,
        "towns_other_only": 1,
        "population_below": 150,
        "other_population_below": 200,
        "population_change": 50,
    }
    assert {key: answer["summary"][key] for key in expected} == expected
    turned = ask("towns/compare", level_m=2.5, other_scenario="map")
    assert changes(turned) == [("浜", "both", 0), ("堤", "other", 50), ("新田", "first", -100)]
    assert len(answer["sources"]) == 3


def test_two_maps_and_two_bases_compare_alike(coast, add_map, ask):
    add_map("older", box(1, 2))
    assert changes(ask("towns/compare", scenario="older", other_scenario="map")) == [
        ("浜", "both", 50),
        ("堤", "other", 50),
    ]
    declare(
        "scenario",
        {"slug": "joined", "name": "連結", "jurisdiction": CITY, "level_m": 2.5, "basis": "connected"},
    )
    assert changes(ask("towns/compare", level_m=2.5, other_scenario="joined"))[1:] == [
        ("新田", "first", -100)
    ]
    assert changes(ask("towns/compare", scenario="joined", other_level_m=2.5)) == [("浜", "both", 0)]


def test_a_town_that_one_side_only_just_misses_is_uncertain(coast, ask):
    rows = ask("towns/compare", scenario="map", other_level_m=2.9)["results"]
    assert [row["name"] for row in rows if row["uncertain"]] == ["堤"]


def test_where_either_side_is_unknown_so_is_the_difference(load, add_map, ask):
    load.towns(town(9, "島", box(12, 14), population=40), name="island")
    add_map("map", box(1, 14))
    nothing = ask("towns/compare", scenario="map", other_level_m=2.5)["summary"]
    assert (nothing["towns_first_only"], nothing["population_change"]) == (None, None)

    load.coast()
    answer = ask("towns/compare", scenario="map", other_level_m=2.5)
    assert [(row["name"], row["unknown_in"], row["reason"]) for row in answer["unknown"]] == [
        ("島", "other", "no_terrain")
    ]
    summary = answer["summary"]
    assert (summary["population_change"], summary["population_unknown"]) == (-200, 40)
    assert summary["towns_first_only"] == 2


def test_a_comparison_exports_with_both_names_in_every_row(coast, ask):
    asked = {"scenario": "map", "other_level_m": 2.5}
    text = ask("towns/compare", **asked, format="csv", lang="ja").content.decode("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines()))
    assert [row["浸水する想定"] for row in rows] == ["両方", "基準のみ", "比較相手のみ"]
    assert {(row["基準の想定"], row["比較相手の想定"]) for row in rows} == {("想定 map", "T.P.+2.5 m")}
    assert all(each["geometry"] for each in ask("towns/compare", **asked, format="geojson")["features"])
    assert ask("towns/compare", **asked, format="xlsx").content.startswith(b"PK")


def test_a_missing_or_double_side_is_refused_by_name(coast, ask):
    for status, parameter, asked in [
        (400, "other_level_m", {"scenario": "map"}),
        (400, "level_m", {"other_scenario": "map"}),
        (400, "jurisdiction", {"level_m": 1, "other_level_m": 2}),
        (400, "other_level_m", {"scenario": "map", "other_level_m": 99}),
        (400, "other_scenario", {"scenario": "map", "other_level_m": 2, "other_scenario": "map"}),
        (404, "other_scenario", {"scenario": "map", "other_scenario": "none"}),
    ]:
        assert ask("towns/compare", status, **asked)["parameter"] == parameter


def test_a_tile_of_classes_tells_flooded_outside_and_unknown_apart(coast, client):
    def class_at(column):
        tile, spot = pixel(**at(column), z=15)
        return np.frombuffer(client.get(f"/tiles/depth/map/{tile}.bin").content, "u1").reshape(256, 256)[spot]

    assert [class_at(column) for column in (2, 6, 12)] == [4, 0, 255]


def test_a_place_opens_on_the_most_local_map_that_floods_it(load, add_map):
    def opens_on():
        found = {place["code"]: place["official_map"] for place in map_config.places()}
        return found["14"], found[CITY], found[NEIGHBOUR]

    load.coast()
    load.towns(town(1, "隣", box(20, 22), city=NEIGHBOUR), name="neighbour")
    assert opens_on() == (None, None, None)
    add_map("own", box(1, 2))
    add_map("prefecture", box(1, 4), jurisdiction="14")
    assert opens_on() == ("prefecture", "own", None)
