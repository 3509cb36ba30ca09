from facilities.lists import listings
from facilities.models import Facility
from tests.build import at, box, names, town


def found(answer):
    return [(row["finding"], row["name"]) for row in answer["results"]]


def test_the_check_finds_omissions_needless_towns_flooded_facilities_and_conflicts(load, ask):
    load.coast()
    load.districts("浜、山", level_m=2.8)
    load.shelters({"name": "浜小学校", "津波": "○", **at(1)}, {"name": "山小学校", "津波": "○", **at(8)})
    load.shelters({"name": "山小学校", "津波": "×", **at(8)}, name="city")
    load.list("facilities", [{"name": "新田消防署", **at(5)}, {"name": "新田保育所", **at(5)}])
    assert found(ask("zones/zone/check")) == [
        ("omitted", "新田"),
        ("possibly_omitted", "堤"),
        ("above", "山"),
        ("flooded", "浜小学校"),
        ("flooded", "新田消防署"),
        ("conflict", "山小学校"),
    ]
    assert ("omitted", "新田") not in found(ask("zones/zone/check", level_m=2.8, basis="connected"))
    assert "omitted" in ask("zones/zone/check", format="csv").content.decode()


def test_without_terrain_the_check_clears_nothing(load, ask):
    load.towns(town(1, "浜", box(0, 1)), town(2, "山", box(1, 2)))
    load.districts("浜")
    assert ask("zones/zone/check", 400)["parameter"] == "level_m"
    answer = ask("zones/zone/check", level_m=3)
    assert (answer["results"], names(answer["unknown"])) == ([], ["浜", "山"])
    assert answer["summary"]["findings"]["omitted"] is None


def test_the_sample_plan_omits_two_low_towns(sample, ask):
    assert {name for finding, name in found(ask("zones/shiomi-target/check")) if finding == "omitted"} == {
        "入船町一丁目",
        "浜町二丁目",
    }


def test_town_counts_show_in_every_total_and_unentered_ones_are_unknown(load, ask):
    load.coast()
    load.districts("浜、新田")
    assert ask("towns/below", level_m=2.5, jurisdiction="14203")["summary"]["needing_help"] is None
    load.list("town-counts", [{"町丁名": "浜", "要支援者数": "12人", "来訪者数": "2,000"}])
    for answer in (ask("towns/below", level_m=2.5, jurisdiction="14203"), ask("zones/zone/towns")):
        assert (answer["summary"]["needing_help"], answer["summary"]["visitors"]) == (12, 2000)
        assert any("too low" in caveat for caveat in answer["caveats"])


def test_an_address_is_placed_when_its_town_arrives_and_a_correction_outlasts_imports(load, ask):
    rows = [{"名称": "甲", "住所": "平塚市浜1番2号"}, {"名称": "乙", "住所": "〃 山9番地"}]
    assert "no position yet" in load.list("radio-stations", rows).warnings[-1]
    load.coast()
    assert {each.name: (each.town.name, each.precision) for each in Facility.objects.all()} == {
        "甲": ("浜", "town"),
        "乙": ("山", "town"),
    }
    assert [row["reason"] for row in ask("facilities/below", level_m=2, jurisdiction="14203")["unknown"]] == [
        "rough_position"
    ]
    listings.correct(Facility.objects.get(name="甲"), at(5))
    assert load.list("radio-stations", [rows[0] | {"可聴半径": "300"}, rows[1]]).updated == 1
    station = Facility.objects.get(name="甲")
    assert (station.town.name, station.precision, station.details["radius_m"]) == ("新田", "surveyed", 300)


def test_search_finds_facilities_by_any_spelling_of_their_words(load, ask):
    load.shelters({"name": "虹ヶ浜第１公園"}, {"name": "100%会館"})
    assert names(ask("facilities/search", q="虹ケ浜 第1")["results"]) == ["虹ヶ浜第１公園"]
    assert names(ask("facilities/search", q="%")["results"]) == ["100%会館"]
