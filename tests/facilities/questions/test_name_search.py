import pytest

from geo.api import lanes
from tests.build import CITY, at, box, names, town


@pytest.fixture
def search(ask):
    return lambda q, **more: ask("facilities/search", q=q, **more)["results"]


@pytest.mark.parametrize("stored", ["鎌倉", "鎌倉駅"])
@pytest.mark.parametrize("typed", ["鎌倉駅", "鎌倉 駅", "鎌倉"])
def test_a_station_comes_first_with_or_without_its_ending(load, search, stored, typed):
    stations = [{"name": name, "種別": "駅"} for name in ("北鎌倉", stored)]
    load.list("facilities", [*stations, {"name": "鎌倉駅前交番"}, {"name": "鎌倉宮"}])
    assert names(search(typed))[0] == stored
    assert ("鎌倉宮" in names(search(typed))) == (typed == "鎌倉")


@pytest.mark.parametrize(
    ("stored", "typed"),
    [("由比ヶ浜", "由比ガ浜"), ("由比ガ浜", "由比ケ浜"), ("由比ケ浜", "由比が浜"), ("ｻｻﾞﾝﾋﾞｰﾁ", "さざん"),
     ("きらら浜", "ｷﾗﾗ"), ("江ノ島", "江の島"), ("ＡＢＣ浜", "abc"), ("材木座海岸", "材木座海水浴場"),
     ("由比ヶ浜", "由比ガ浜海岸"), ("浜(東) [2]", "(東)[2]")],
)  # fmt: skip
def test_a_beach_is_found_however_it_is_spelt(load, search, stored, typed):
    load.list("facilities", [{"name": stored}, {"name": "別の浜"}], facility_kind="beach")
    assert names(search(typed)) == [stored]


@pytest.mark.parametrize("typed", [".", ".*", "\\", "[", "(?", "^", "a{2", "\\d", "゛"])
def test_punctuation_is_no_wildcard(load, search, typed):
    load.shelters({"name": "第1公園"})
    assert search(typed) == []


def test_kinds_narrow_a_search_and_an_unknown_kind_is_refused(load, ask, search):
    load.list("facilities", [{"name": name} for name in ("浜駅", "浜海水浴場", "浜小学校")])
    assert names(search("浜", kind="school,railway_station")) == ["浜駅", "浜小学校"]
    ask("facilities/search", 400, q="浜", kind="airport")


def test_namesakes_are_told_apart_by_where_they_stand(load, search):
    load.towns(town(1, "浜", box(0, 1)), town(1, "山下町", box(5, 6), city="14104"))
    load.shelters({"name": "中央公園", **at(0)}, {"name": "中央公園", **at(5)}, {"name": "中央公園"})
    assert [(each["municipality"], each["town"]) for each in search("中央公園")] == [
        ("平塚市", "浜"),
        ("横浜市中区", "山下町"),
        ("平塚市", None),
    ]


def test_a_facility_placed_by_its_town_may_be_anywhere_in_it(load, search):
    load.towns(town(1, "浜", box(0, 10, 0, 2)))
    load.shelters({"name": "甲館", "住所": "平塚市浜1"}, {"name": "乙館", **at(0)})
    # From the middle to a corner is 455 m east and 111 m north.
    assert {each["name"]: each["accuracy_m"] for each in search("館")} == {
        "甲館": pytest.approx(468, abs=2),
        "乙館": None,
    }


def test_a_search_does_not_wait_behind_analyses():
    assert lanes.lane_of("GET", "/api/v1/facilities/search/", "q=a") == lanes.RESIDENT


def test_stations_and_beaches_are_not_facilities_at_risk_unless_asked_for(load, ask):
    load.coast()
    load.zone(box(1, 3))
    listed = ("市役所前駅", "浜海水浴場", "駅前公民館", "道の駅", "デイサービス湘南海岸")
    load.list("facilities", [{"name": name, **at(1)} for name in listed])
    below = {"jurisdiction": CITY, "level_m": 3}
    assert ask("facilities/below", **below)["summary"]["by_kind"] == {"other": 2, "care_home": 1}
    assert ask("zones/zone/facilities")["summary"]["by_kind"] == {"other": 2, "care_home": 1}
    assert names(ask("facilities/below", **below, kind="railway_station")["results"]) == ["市役所前駅"]


def test_the_sample_city_has_a_station_and_a_beach(sample, search):
    [station], [beach] = search("汐見駅"), search("松原海岸")
    assert (station["kind"], beach["kind"], beach["municipality"]) == ("railway_station", "beach", "汐見市")
    assert station["town"] and beach["ground_m"] < 3
