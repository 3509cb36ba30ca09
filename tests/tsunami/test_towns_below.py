import csv
import io
from collections import defaultdict
from itertools import permutations

import openpyxl
import pytest
import rasterio

from geo.imports.declarations import declare
from tests.build import CITY, SEA, box, names, town
from tests.real import DATA, needs_data


@pytest.fixture
def below(ask):
    return lambda level_m=None, status=200, **more: ask(
        "towns/below",
        status,
        **{"jurisdiction": CITY, **({} if level_m is None else {"level_m": level_m}), **more},
    )


def test_a_polder_is_below_by_ground_but_not_connected(load, below):
    load.coast()
    assert names(below(2.5)["results"]) == ["浜", "新田"]
    assert names(below(2.5, basis="connected")["results"]) == ["浜"]
    assert names(below(3.5, basis="connected")["results"]) == ["浜", "堤", "新田"]


def test_people_below_follow_the_share_of_land(load, below):
    load.coast()
    answer = below(1.5)
    beach, polder = answer["results"]
    assert (beach["lowest_m"], beach["share_below"], beach["population_below"]) == (0.5, 0.5, 50)
    assert (polder["lowest_m"], polder["onset_m"]) == (1.0, 3.0)
    assert answer["summary"]["population_below"] == 100


def test_towns_within_the_error_are_uncertain_or_possibly_below(load, below):
    load.coast()
    assert names(below(2.7)["possibly_below"]) == []
    assert names(below(2.71)["possibly_below"]) == names(below(3.0)["possibly_below"]) == ["堤"]
    assert [row["uncertain"] for row in below(3.1)["results"]] == [False, True, False]


def test_a_town_too_small_for_a_centre_takes_the_cell_it_touches(load, below):
    load.terrain([SEA, 1.0, 9.0])
    load.towns(town(1, "小", box(1.1, 1.3, 0.1, 0.3)))
    [row] = below(2)["results"]
    assert (row["lowest_m"], row["partly_covered"]) == (1.0, False)


def test_with_no_terrain_every_town_is_unknown_and_no_count_is_zero(load, below):
    load.towns(town(1, "浜", box(1, 3)))
    answer = below(10)
    assert [(row["name"], row["reason"]) for row in answer["unknown"]] == [("浜", "no_terrain")]
    assert answer["summary"]["towns_below"] is answer["summary"]["population_below"] is None


@pytest.mark.parametrize("outline", [box(1, 6), box(-2, 2)], ids=["past the terrain", "mostly nodata"])
def test_a_partly_covered_town_says_so_and_is_never_cleared(load, below, outline):
    load.terrain([SEA, SEA, SEA, 4.0, 4.0], left=-2)
    load.towns(town(1, "端", outline))
    assert below(5)["results"][0]["partly_covered"]
    assert [row["reason"] for row in below(1)["unknown"]] == ["partly_covered"]


def test_a_prefecture_lists_the_municipalities_that_are_not_loaded(load, below):
    load.coast()
    unknown = {row["name"]: row["reason"] for row in below(2, jurisdiction="14")["unknown"]}
    assert unknown["鎌倉市"] == unknown["川崎区"] == "no_towns"
    assert "平塚市" not in unknown


def test_with_no_sea_on_the_edge_connection_is_unknown(load, below):
    report = load.terrain([2.0, 1.0, 30.0])
    load.towns(town(1, "谷", box(0, 2)), town(2, "山", box(2, 3)))
    assert "No cell on its edge is sea" in report.warnings[0]
    assert [(row["name"], row["reason"]) for row in below(5, basis="connected")["unknown"]] == [
        ("谷", "no_sea")
    ]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_more_accurate_terrain_answers_as_far_as_it_reaches_in_any_order(load, below, order):
    steps = [
        lambda: load.terrain([SEA, 1.0, 8.0], "laser", 0.3),
        lambda: load.terrain([SEA, 9.0, 1.0, 1.0, 30.0], "contours", 5),
        lambda: load.towns(town(1, "跨", box(1, 5))),
    ]
    for step in order:
        steps[step]()
    [row] = below(2)["results"]
    assert (row["share_below"], row["uncertain"], row["partly_covered"]) == (0.5, False, False)


def test_a_coarser_terrain_fills_a_gap_in_a_finer_one(load, below):
    load.terrain([SEA, 9.0, SEA, SEA, SEA], "laser", 0.3)
    load.terrain([SEA, 1.0, 1.0, 30.0, 30.0], "contours", 5)
    load.towns(town(1, "欠", box(1, 5)))
    [row] = below(2)["results"]
    assert (row["share_below"], row["error_m"], row["uncertain"]) == (0.25, 5, True)


def test_replacing_a_terrain_changes_the_answer(load, below):
    load.coast()
    assert load.terrain([SEA, 8.0, 8.0, 1.0, 1.0]).updated == 1
    answer = below(2)
    assert (names(answer["results"]), names(answer["unknown"])) == (["堤"], ["新田", "山"])


def test_a_wave_stands_on_the_tide_and_an_unset_tide_is_assumed_aloud(load, below):
    load.coast()
    assert below(wave_m=1.7, tide_m=0.8)["summary"]["level_m"] == 2.5
    assumed = below(wave_m=1.7)
    assert (assumed["summary"]["level_m"], assumed["summary"]["tide_assumed"]) == (2.7, True)
    assert any("assumed" in caveat for caveat in assumed["caveats"])
    declare("jurisdiction", {"code": CITY, "tide_m": 0})
    assert (below(wave_m=1.7)["summary"]["level_m"], below(wave_m=1.7)["summary"]["tide_assumed"]) == (
        1.7,
        False,
    )


def test_a_level_opens_no_raster(load, below, monkeypatch):
    load.coast()
    monkeypatch.delattr(rasterio, "open")
    assert below(2.5)["summary"]["towns_below"] == 2


@pytest.mark.parametrize(
    ("asked", "status", "parameter"),
    [
        *(
            ({"level_m": level}, 400, "level_m")
            for level in ("nan", "inf", "-inf", "-5.1", "50.1", "high", "")
        ),
        ({"level_m": 2, "jurisdiction": "14999"}, 404, "jurisdiction"),
        ({"level_m": 2, "jurisdiction": "1420"}, 400, "jurisdiction"),
        ({"level_m": 2, "jurisdiction": "142030"}, 400, "jurisdiction"),
        ({"level_m": 2, "jurisdiction": "a\0"}, 400, "jurisdiction"),
        ({"level_m": 2, "basis": "wet"}, 400, "basis"),
        ({"level_m": 2, "wave_m": 1}, 400, "wave_m"),
        ({"level_m": 2, "tide_m": 1}, 400, "tide_m"),
        ({"wave_m": 50, "tide_m": 1}, 400, "wave_m"),
        ({"scenario": "none"}, 404, "scenario"),
        ({"level_m": 2, "format": "pdf"}, 400, "format"),
        ({"level_m": 99, "format": "csv"}, 400, "level_m"),
    ],
)
def test_a_bad_parameter_is_named(load, client, asked, status, parameter):
    load.towns(town(1, "浜", box(1, 3)))
    response = client.get("/api/v1/towns/below/", {"jurisdiction": CITY, **asked})
    assert (response.status_code, response["Content-Type"]) == (status, "application/problem+json")
    assert response.json()["parameter"] == parameter


def test_downloads_keep_unknown_rows_and_keep_text_as_text(load, below):
    load.terrain([SEA, 1.0])
    load.towns(town(1, "=1+1", box(1, 2)), town(2, "沖", box(5, 6)))
    content = below(2, format="csv", lang="ja").content
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert content.startswith(b"\xef\xbb\xbf")
    assert [(row["名称"], row["判定"]) for row in rows] == [("'=1+1", "該当"), ("沖", "不明")]
    cell = openpyxl.load_workbook(io.BytesIO(below(2, format="xlsx").content)).active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    features = below(2, format="geojson")["features"]
    assert [(f["properties"]["status"], f["geometry"]["type"]) for f in features] == [
        ("listed", "MultiPolygon"),
        ("unknown", "MultiPolygon"),
    ]


def test_the_sample_city_is_marked_fictional(sample, below):
    answer = below(2.5, jurisdiction="99201")
    assert answer["fictional"]
    assert "fictional" in answer["caveats"][0]
    assert "FICTIONAL" in below(2.5, jurisdiction="99201", format="csv").content.decode()
    joined = below(2.5, jurisdiction="99201", basis="connected")
    assert set(names(answer["results"])) - set(names(joined["results"])) == {
        "汐見新田",
        "潮止町",
        "塩浜町",
        "沖田町",
    }


@needs_data
@pytest.mark.parametrize(("code", "dem"), [("14131", "dem5a"), ("14203", "dem10b")])
def test_real_towns_agree_with_an_independent_flood_fill(real, below, code, dem):
    expected = defaultdict(dict)
    with (DATA / "expected" / f"towns_below_{code}_{dem}.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            expected[row["level_m"], row["basis"]][row["code"]] = float(row["share_below"])
    assert len(expected) == 6
    for (level_m, basis), shares in expected.items():
        answer = below(level_m, jurisdiction=code, basis=basis)
        found = {row["code"]: row["share_below"] for row in answer["results"]}
        assert len(found.keys() ^ shares.keys()) <= len(shares) / 50
        assert sum(abs(found.get(town, -1) - share) <= 0.02 for town, share in shares.items()) >= 0.98 * len(
            shares
        )
        assert any(dem.upper() in source["title"] for source in answer["sources"])


@needs_data
def test_kobe_has_no_terrain_so_all_its_wards_towns_are_unknown(real, below):
    answer = below(2.5, jurisdiction="281000")
    assert answer["results"] == []
    assert sum(row["population"] for row in answer["unknown"]) == 1_537_272
