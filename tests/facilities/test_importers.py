import pytest

from facilities.models import Facility
from geo.errors import BadParameter
from geo.imports.engine import import_files
from tests.build import at, box, geojson, table


def gsi(serial, name, column, **flags):
    position = {"緯度": at(column)["lat"], "経度": at(column)["lon"]}
    return {
        "共通ID": f"E14203{serial}",
        "都道府県名及び市町村名": "神奈川県平塚市",
        "施設・場所名": name,
        **flags,
        **position,
    }


def test_gsis_two_lists_need_no_option_and_make_one_shelter(load, tmp_path):
    load.file("shelters", table(tmp_path / "a.csv", [gsi("00001201", "港小学校", 1, 津波="1", 洪水="")]))
    load.file("shelters", table(tmp_path / "b.csv", [gsi("00001111", "港小学校", 2, 受入対象者="")]))
    shelter = Facility.objects.get()
    assert shelter.jurisdiction_id == "14203"
    assert shelter.details == {
        "tsunami": "yes",
        "flood": "no",
        "emergency_site": True,
        "designated_shelter": True,
    }


@pytest.mark.parametrize("order", [1, -1])
def test_where_sources_disagree_the_stricter_wins_in_either_order(load, ask, order):
    lists = [
        ("national", {"name": "港小学校", "津波": "○", "収容人数": "900", **at(1)}),
        (
            "city",
            {"name": "平塚市立 港小学校", "津波": "×", "収容人数": "2,054人", "備考": "3階以上", **at(2)},
        ),
    ]
    for name, row in lists[::order]:
        load.shelters(row, name=name)
    [shelter] = ask("shelters")["features"]
    found = shelter["properties"]
    assert (found["tsunami"], found["capacity"], found["remarks"]) == ("no", 900, "3階以上")
    assert found["credits"] == ["city.csv", "national.csv"]
    assert found["conflicts"] == ["tsunami: city.csv ×, national.csv ○. The stricter is used."]
    assert shelter["geometry"]["coordinates"] == list(at(2).values())


def test_namesakes_far_apart_or_in_one_list_stay_apart(load):
    load.shelters({"name": "公民館", **at(1)}, {"name": "公民館", **at(2)})
    load.shelters({"name": "公民館", **at(30)}, name="other")
    assert Facility.objects.count() == 3


def test_a_new_edition_updates_and_withdraws_without_duplicates(load):
    load.shelters({"name": "甲", **at(1)}, {"name": "乙", **at(2)}, {"name": "丙", **at(3)})
    first = Facility.objects.get(name="甲").pk
    report = load.shelters({"name": "丁", **at(4)}, {"name": "乙", **at(2)}, {"name": "甲", **at(9)})
    assert (report.created, report.updated, report.unchanged, report.removed) == (1, 1, 1, 1)
    assert Facility.objects.get(pk=first).geom.x == at(9)["lon"]
    assert Facility.objects.count() == 3


def test_a_skipped_bad_row_does_not_withdraw_its_shelter(load):
    load.shelters({"name": "甲", **at(1)}, {"name": "乙", **at(2)})
    report = load.shelters(
        {"name": "甲", **at(1)}, {"name": "乙", "lon": 35.3, "lat": 139.3}, skip_bad_rows=True
    )
    assert "swapped" in report.rejected[0].reason
    assert Facility.objects.count() == 2


def test_a_capacity_of_zero_is_unknown(load):
    load.shelters({"name": "甲", "収容人数": "0", **at(1)})
    assert "capacity" not in Facility.objects.get().details


def test_a_facilitys_kind_comes_from_its_category_or_name(load):
    rows = [
        {"名称": "学校前分署", "種別": "消防署"},
        {"名称": "港小学校", "種別": ""},
        {"名称": "水族館", "種別": "観光"},
    ]
    load.list("facilities", rows)
    assert dict(Facility.objects.values_list("name", "kind")) == {
        "学校前分署": "fire_station",
        "港小学校": "school",
        "水族館": "other",
    }


def test_a_list_that_names_no_government_needs_one(db, tmp_path):
    with pytest.raises(BadParameter, match="whose file"):
        import_files("shelters", [table(tmp_path / "s.csv", [{"name": "甲", **at(1)}])])


def test_polygons_of_one_name_are_one_special_area(load, tmp_path, ask):
    path = geojson(tmp_path / "a.geojson", [(box(0, 1), {"name": "臨海"}), (box(2, 3), {"name": "臨海"})])
    load.file("special-areas", path, jurisdiction="14203")
    [area] = ask("special-areas")["features"]
    assert len(area["geometry"]["coordinates"]) == 2


def test_a_capacity_in_words_is_unknown_and_kept_as_a_remark(load):
    report = load.shelters({"name": "甲", "収容人数": "100〜200", **at(1)})
    assert Facility.objects.get().details == {"remarks": "想定収容人数: 100〜200"}
    assert "no number" in report.warnings[-1]


@pytest.mark.parametrize(
    "header", ["津波（浸水想定区域内）", "津波（使用不可）", "収容人数（㎡）", "収容人数（千人）"]
)
def test_a_column_that_means_something_else_is_not_read_and_is_named(load, header):
    report = load.shelters({"name": "甲", header: "1", **at(1)})
    assert Facility.objects.get().details == {}
    assert "is not read as" in report.warnings[1]


def test_an_area_is_not_a_capacity(load):
    load.shelters({"name": "甲", "収容人数": "300㎡", **at(1)})
    assert "capacity" not in Facility.objects.get().details


def test_a_blank_flag_is_not_fit_but_contradicts_no_other_list(load):
    load.shelters({"name": "甲", "津波": "△", **at(1)})
    load.shelters({"name": "甲", "津波": "", "洪水": "", **at(1)}, name="export")
    shelter = Facility.objects.get()
    assert (shelter.details["tsunami"], shelter.details["flood"], shelter.conflicts) == (
        "conditional",
        "no",
        {},
    )


def test_rows_far_from_their_government_and_rows_removed_are_named(load):
    load.coast()
    assert "遠" in load.shelters({"name": "近", **at(1)}, {"name": "遠", **at(500)}).warnings[1]
    assert "are removed: 遠" in load.shelters({"name": "近", **at(1)}).warnings[1]


def test_a_point_that_may_be_a_thousands_comma_is_not_read_as_a_fraction(load):
    report = load.shelters({"名称": "甲", "収容人数": "1.200", **at(1)})
    assert "capacity" not in Facility.objects.get().details
    assert any("1.200" in warning for warning in report.warnings)
