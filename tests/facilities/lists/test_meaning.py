"""What a list says in other spellings than those of test_cases.py."""

import json

import pytest

from facilities import kinds
from facilities.models import Facility
from geo.errors import BadFile
from geo.geometry.shapes import GEOD
from tests.build import CITY, SEA, at, box, town


def read(load, *rows, **options):
    load.shelters(
        *({"名称": f"浜{number}", **at(number), **row} for number, row in enumerate(rows, 1)), **options
    )
    return [facility.details for facility in Facility.objects.all()]


def text_file(load, name, text, kind="shelters", **options):
    (load.folder / name).write_text(text, encoding="cp932")
    return load.file(kind, load.folder / name, **{"jurisdiction": CITY} | options)


@pytest.mark.parametrize(
    ("row", "tsunami", "building"),
    [
        ({"区分": "民間", "備考": "津波避難ビル"}, "yes", True),
        ({"区分": "公共", "施設の位置づけ": "津波避難タワー"}, "yes", True),
        ({"備考": "外階段あり。津波避難協力ビルに指定"}, "yes", True),
        ({"備考": "津波避難ビル　避難所"}, "yes", True),
        ({"避難所区分": "指定緊急避難場所（津波）"}, "yes", None),
        ({"種別": "津波避難施設", "名称": "見晴らし公園"}, "yes", None),
        ({"対象災害": "地震、津波、高潮"}, "yes", None),
        ({"対応する災害": "洪水／津波（3階以上）"}, "yes", None),
        ({"災害種別": "すべて"}, "yes", None),
        ({"津波時の利用可否": "可"}, "yes", None),
        ({"対象とする異常な現象の種類_津波": "●"}, "yes", None),
        ({"津波": "○（3階以上）"}, "yes", None),
        ({"津波": "屋上"}, "yes", None),
        ({"津波避難ビル指定": "○"}, "yes", True),
        ({"津波": "○（注意報のみ）"}, "conditional", None),
        ({"津波": "○", "備考": "津波時は使用不可"}, "no", None),
        ({"津波": "△", "備考": "津波時は使用不可"}, "no", None),
        ({"種別": "津波避難ビル", "備考": "津波時は使用不可"}, "no", True),
        ({"種別": "津波避難ビル", "津波": "津波時は使用不可"}, "no", True),
        ({"津波": "○", "名称": "浜体育館（津波時使用不可）"}, "no", None),
        ({"津波": "○", "備考": "津波時は1階使用不可"}, "conditional", None),
        ({"津波": "○", "駐車場": "津波時は使用不可"}, "conditional", None),
        ({"対象災害": "地震、津波、洪水×"}, "yes", None),
        ({"対象災害": "地震、津波×"}, "no", None),
        ({"対象災害": "全て（津波を除く）"}, "no", None),
        ({"種別": "避難所（津波以外）"}, "no", None),
        ({"種別": "津波避難ビル", "津波": "×"}, "no", True),
        ({"種別": "津波避難ビル", "備考": "令和6年3月指定取消"}, "no", None),
        ({"津波": "○", "状態": "廃止"}, "no", None),
        ({"津波": "○", "解除年月日": "2024-03-31"}, "no", None),
        ({"津波": "○", "名称": "浜会館（休止中）"}, "no", None),
        ({"種別": "津波避難タワー", "備考": "令和9年度完成予定"}, "no", None),
        ({"種別": "津波避難タワー（整備中）"}, "no", None),
        ({"津波": "○", "備考": "警報解除まで留まること。震度5でオートロック解除"}, "yes", None),
        ({"津波": "○", "備考": "令和10年度に廃止予定"}, "yes", None),
        ({"備考": "津波時は近くの津波避難ビルへ移動"}, None, None),
        ({"最寄りの避難先": "津波避難タワー"}, None, None),
        ({"対象災害": "洪水、土砂災害"}, None, None),
        ({"津波浸水深": "1"}, None, None),
        ({"津波（m）": "1"}, None, None),
        ({"津波": "要確認"}, None, None),
    ],
    ids=str,
)
def test_a_designation_is_read_wherever_it_is_stated_and_nowhere_else(load, row, tsunami, building):
    [details] = read(load, row)
    assert (details.get("tsunami"), details.get("tsunami_building")) == (tsunami, building)


def test_a_one_among_depths_is_no_tick(load):
    assert [each.get("tsunami") for each in read(load, {"津波": "0.5"}, {"津波": "1"})] == [None, None]


@pytest.mark.parametrize(
    ("file_name", "heading", "expected"),
    [
        ("list.csv", "津波避難ビル一覧（令和6年4月1日現在）\n", "yes"),
        ("tsunami_hinan_biru.csv", "", "yes"),
        ("津波避難場所.csv", "", "yes"),
        ("list.csv", "指定避難所・津波避難ビル一覧\n", None),
        ("list.csv", "※津波避難ビルは別紙を参照\n", None),
        ("津波避難ビル等.csv", "指定避難所一覧\n", None),
        ("list.csv", "津波避難ビル（指定解除）\n", "no"),
    ],
)
def test_a_title_speaks_for_every_row_only_if_it_names_nothing_else(load, file_name, heading, expected):
    text_file(load, file_name, f"{heading}名称,住所,電話\n浜荘,浜1,00\n")
    assert Facility.objects.get().details.get("tsunami") == expected


def test_a_heading_between_rows_speaks_for_those_under_it(load):
    rows = "【指定避難所】,,\n体育館,浜1,1\n【津波避難ビル】,,\n浜荘,浜2,2\n■南地区,,\n南荘,浜3,3\n【福祉避難所】,,\n園,浜4,4\n"
    text_file(load, "list.csv", f"名称,住所,電話\n{rows}")
    assert {each.name for each in Facility.objects.filter(details__tsunami="yes")} == {"浜荘", "南荘"}


@pytest.mark.parametrize(
    ("row", "capacity"),
    [
        ({"収容可能人員（屋内）": "250", "収容可能人員（屋外）": "900"}, 250),
        ({"津波": "○", "収容人数（長期）": "80", "緊急時収容人数": "600"}, 600),
        ({"収容人数": "80", "収容人数（一時）": "600"}, 80),
        ({"避難可能人数（人）": "１，２００"}, 1200),
        ({"定員": "体育館 400名、校舎3階 150名"}, 150),
        ({"収容人数": "屋上100人 4階50人 計150人"}, 150),
        ({"P20_005": "-1"}, None),
        ({"収容可能面積": "300"}, None),
    ],
    ids=str,
)
def test_capacities(load, row, capacity):
    assert read(load, row)[0].get("capacity") == capacity


@pytest.mark.parametrize(
    ("row", "options", "height_m"),
    [
        ({"避難階の標高（m）": "12"}, {}, 10),
        ({"屋上高さ（T.P.）": "12.0m"}, {}, 10),
        ({"避難場所の高さ": "海抜12m"}, {}, 10),
        ({"避難場所の高さ": "12m（標高）"}, {}, 10),
        ({"避難場所の高さ（海抜）": "地上10m"}, {}, 10),
        ({"避難場所の高さ": "地上9m（海抜12m）"}, {}, 9),
        ({"避難場所の高さ": "12"}, {"heights": "sea"}, 10),
        ({"避難床の高さ": "12"}, {}, 12),
        ({"標高": "12", "備考": "標高は屋上"}, {}, 10),
        ({"標高": "12"}, {}, None),
        ({"建物の高さ": "30"}, {}, None),
    ],
    ids=str,
)
def test_heights_on_ground_at_two_metres(load, row, options, height_m):
    load.terrain([SEA, 2.0])
    assert read(load, row, **options)[0].get("refuge_height_m") == height_m


def test_a_floor_under_the_water_is_no_destination(load, ask):
    load.terrain([SEA, 1, 1, 1, 1, 1])
    load.towns(town(1, "浜", box(1, 6)))
    read(load, {"種別": "津波避難タワー", "避難場所の高さ（海抜）": "9.5"})
    assert ask("evacuation/route", **at(2), level_m=10)["destination"] is None
    assert ask("evacuation/route", **at(2), level_m=8.5)["destination"]["standing"] == "high_enough"


@pytest.mark.parametrize(
    ("text", "floors"), [("RC造 地上5階地下1階", 5), ("４階建て", 4), ("7F", 7), ("平屋", 1)]
)
def test_floors(load, text, floors):
    assert read(load, {"建物階数": text})[0]["floors"] == floors


@pytest.mark.parametrize(
    "header", ["避難所_名称", "USER_施設名称", "要配慮者利用施設名称", "ビル名", "shisetsu_mei"]
)
def test_names_and_romanised_coordinates(load, header):
    load.shelters({"地区名称": "南", "管理者名": "市", header: "浜荘", "hokui": 35.3, "tokei": 139.3})
    assert (Facility.objects.get().name, Facility.objects.get().geom.coords) == ("浜荘", (139.3, 35.3))


def test_the_p20_layout_as_published_where_a_zero_is_no_refusal(load):
    read(load, {"津波": "○"})
    row = {"P20_001": CITY, "P20_002": "浜1", "P20_003": "浜", "P20_005": "-1", "P20_008": "0", **at(1)}
    load.shelters(row, name="P20-12_14")
    assert Facility.objects.get().details["tsunami"] == "yes"


def test_only_the_rows_in_the_old_datum_are_shifted(load):
    read(load, {"座標系": "旧測地系"}, {"座標系": "日本測地系2011"})
    moved_m = [
        GEOD.inv(*each.geom.coords, *at(n).values())[2] for n, each in enumerate(Facility.objects.all(), 1)
    ]
    assert (400 < moved_m[0] < 500, moved_m[1]) == (True, 0)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("市町村名", ["平塚市", "茅ケ崎市", "中郡大磯町"]),
        ("所在地", ["〒254-0000 神奈川県平塚市浜1", "茅ヶ崎市浜2", "大磯町浜3"]),
        ("行政区域コード", ["14203", "14207", "14341"]),
    ],
)
def test_each_row_keeps_its_own_municipality(load, header, cells):
    rows = [{"名称": f"浜{number}", header: cell, **at(number)} for number, cell in enumerate(cells)]
    assert load.shelters(*rows).skipped == 2
    assert load.shelters(*rows, all_rows=True).created == 2
    Facility.objects.all().delete()
    load.shelters(*rows, jurisdiction="14")
    assert list(Facility.objects.values_list("jurisdiction", flat=True)) == ["14203", "14207", "14341"]


def test_a_few_sites_across_the_border_stay_the_citys_own(load):
    read(load, *[{"住所": "平塚市浜"}] * 9, {"住所": "大磯町浜"})
    assert Facility.objects.filter(jurisdiction=CITY).count() == 10


def test_another_citys_list_is_refused(load):
    with pytest.raises(BadFile, match="茅ヶ崎市"):
        read(load, {"住所": "茅ヶ崎市浜"})


def test_a_workbook_with_only_a_title_and_a_header_says_so(load):
    with pytest.raises(BadFile, match="only a header"):
        text_file(load, "list.csv", "避難所一覧\n名称,住所,収容人数\n,,\n")


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("特別養護老人ホーム学校前", "care_home"),
        ("小規模多機能ホームしおさい", "care_home"),
        ("うみべ歯科", "hospital"),
        ("浜大学附属病院", "hospital"),
        ("浜病院内保育所", "nursery"),
        ("浜中学校ヘリポート", "heliport"),
        ("うみべ動物病院", "other"),
    ],
)
def test_a_name_is_of_the_kind_that_it_ends_with(name, kind):
    assert kinds.kind_named(name).key == kind


def test_a_list_of_heliports_makes_no_schools(load):
    text_file(load, "list.csv", "ヘリコプター臨時離着陸場一覧\n名称,住所\n浜中学校,浜1\n", "facilities")
    assert Facility.objects.get().kind == "heliport"


def test_a_speaker_list_in_other_words(load):
    load.list(
        "radio-stations", [{"屋外局番号": "12", "屋外拡声子局名称": "浜第二", "設置箇所": "浜町1", **at(1)}]
    )
    station = Facility.objects.get()
    assert (station.name, station.details["number"], station.address) == ("浜第二", "12", "浜町1")


def test_a_mound_in_a_list_of_buildings_is_a_refuge_but_no_building(load, ask):
    load.terrain([SEA, 1, 1, 1, 1, 1])
    load.towns(town(1, "浜", box(1, 6)))
    [details] = read(load, {"名称": "浜防災広場", "備考": "高台広場"}, name="津波避難ビル")
    assert (details["tsunami"], details.get("tsunami_building")) == ("yes", None)
    assert ask("evacuation/route", **at(2), level_m=5)["destination"]["name"] == "浜防災広場"


def test_a_table_published_as_json_with_prefixed_headers_and_a_split_address(load):
    row = {"名称_表記": "浜荘", "住所1": "浜町", "住所2": "1-2", "city:津波対応": "○"}
    (load.folder / "list.json").write_text(json.dumps([row]))
    load.file("shelters", load.folder / "list.json", jurisdiction=CITY)
    shelter = Facility.objects.get()
    assert (shelter.name, shelter.address, shelter.details["tsunami"]) == ("浜荘", "浜町1-2", "yes")
