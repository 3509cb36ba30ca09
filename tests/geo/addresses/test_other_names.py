"""Addresses in variant spellings, short forms and former names. The towns' positions are made up."""

import csv

import pytest
from django.conf import settings

from geo import codes
from geo.addresses.geocoder import geocode
from geo.boundaries.spelling import VARIANTS, undo_ditto
from geo.models import Jurisdiction
from tests.build import at, box, table, town

TOWNS = {
    "宮城県 塩竈市": "新浜町二丁目",
    "宮城県 遠田郡美里町": "字塩釜 字松島 字七ケ",
    "宮城県 本吉郡南三陸町": "志津川字本浜町 戸倉字折立",
    "岩手県 一関市": "大町",
    "岩手県 滝沢市": "鵜飼",
    "兵庫県 芦屋市": "浜町",
    "東京都 葛飾区": "立石五丁目",
    "東京都 北区": "神谷一丁目 豊岡町",
    "静岡県 焼津市": "浜当目一丁目 宗高",
    "静岡県 静岡市葵区": "相生町",
    "静岡県 静岡市清水区": "相生町",
    "静岡県 浜松市南区": "中田島町",
    "静岡県 浜松市西区": "舞阪町舞阪",
    "静岡県 浜松市北区": "初生町 豊岡町 細江町気賀",
    "三重県 津市": "河芸町上野 大門",
    "群馬県 高崎市": "新町 北町",
    "神奈川県 横浜市鶴見区": "金澤 神奈",
    "神奈川県 平塚市": "須賀 新町",
    "和歌山県 有田郡有田川町": "新宿",
    "北海道 網走市": "南四条東二丁目 南四条西二丁目",
    "北海道 札幌市北区": "北二十四条西六丁目",
    "北海道 札幌市中央区": "宮の森 宮の森二条三丁目",
    "北海道 旭川市": "一条通八丁目 西神楽一線十号",
    "北海道 網走郡大空町": "女満別本通一丁目",
}


@pytest.fixture
def japan(load):
    named = [(*place.split(), name) for place, names in TOWNS.items() for name in names.split()]
    rows = [
        {"都道府県名": prefecture, "市区町村名": city, "大字町丁目名": name}
        | {"経度": at(n)["lon"], "緯度": at(n)["lat"]}
        for n, (prefecture, city, name) in enumerate(named)
    ]
    return load.file("addresses", table(load.folder / "points.csv", rows))


def read(text, within=None):
    """Every placed answer, be it the match or a candidate."""
    match, candidates = geocode(text, within and Jurisdiction.objects.ensure(within))
    return [each.municipality + each.town + each.rest for each in candidates or [match] if each and each.lon]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("宮城県塩釜市新浜町2丁目3-4", "塩竈市新浜町二丁目3-4"),
        ("鹽竃市新濱町2-3-4", "塩竈市新浜町二丁目3-4"),
        ("塩釜市新浜町2-3-4", "塩竈市新浜町二丁目3-4"),
        ("岩手県一ノ関市大町1", "一関市大町1"),
        ("兵庫県芦\U000e0100屋市浜町3-4", "芦屋市浜町3-4"),
        ("葛\U000e0101飾区立\u200b石\ufe005-13-1", "葛飾区立石五丁目13-1"),
        ("靜岡縣燒津市濱當目1-2", "焼津市浜当目一丁目2"),
        ("北海道網走市南4東2-6", "網走市南四条東二丁目6"),
        ("網走市南四西二丁目６番地", "網走市南四条西二丁目6"),
        ("網走市南４－東２", "網走市南四条東二丁目"),
        ("札幌市北24西6-1-1", "札幌市北区北二十四条西六丁目1-1"),
        ("札幌市北区N24W6-1", "札幌市北区北二十四条西六丁目1"),
        ("札幌市中央区宮の森2-3-4-5", "札幌市中央区宮の森二条三丁目4-5"),
        ("札幌市中央区宮の森2-3", "札幌市中央区宮の森2-3"),
        ("札幌市中央区宮の森23", "札幌市中央区宮の森23"),
        ("旭川市1条8丁目108", "旭川市一条通八丁目108"),
        ("旭川市西神楽1-10", "旭川市西神楽一線十号"),
        ("静岡県浜松市南区中田島町100", "浜松市中央区中田島町100"),
        ("浜松市中央区中田島町100", "浜松市中央区中田島町100"),
        ("濱松市北区細江町気賀305", "浜松市浜名区細江町気賀305"),
        ("浜松市北区初生町1", "浜松市中央区初生町1"),
        ("静岡県浜名郡舞阪町舞阪2701", "浜松市中央区舞阪町舞阪2701"),
        ("静岡県志太郡大井川町宗高900", "焼津市宗高900"),
        ("旧清水市相生町6-17", "静岡市清水区相生町6-17"),
        ("本吉郡志津川町字本浜町1", "本吉郡南三陸町志津川字本浜町1"),
        ("宮城県志津川町戸倉字折立1", "本吉郡南三陸町戸倉字折立1"),
        ("岩手郡滝沢村鵜飼55", "滝沢市鵜飼55"),
        ("北海道網走郡女満別町本通1丁目", "網走郡大空町女満別本通一丁目"),
    ],
)
def test_an_address_is_read_however_it_is_written(japan, written, meant):
    assert read(written) == [meant]


@pytest.mark.parametrize(
    ("written", "within"),
    [
        ("宮城県松島市本町1", None),
        ("宮城県七ケ濵マチ花渕浜1", None),
        ("宮城県塩釜新浜町2-3", None),
        ("松島市本町1", "04"),
        ("塩釜村本町1", "04505"),
        ("塩釜市海岸通1", "04505"),
        ("横浜市神奈河区本町1", None),
        # Today's 清水町 has no towns loaded. A former one is now in 有田川町.
        ("清水町新宿1", None),
        ("南区中田島町100", None),
    ],
)
def test_a_municipality_that_is_not_recognised_gives_no_town_elsewhere(japan, written, within):
    assert read(written, within) == []


def test_a_former_town_that_kept_its_name_is_not_given_a_town_of_the_city_that_took_it(japan):
    assert geocode("三重県安芸郡河芸町大門1").match.town == "河芸町"


def test_a_hint_still_supplies_the_municipality(japan):
    assert read("宮城県塩釜5") == read("塩釜5", "04") == ["遠田郡美里町字塩釜5"]
    assert read("須賀 平塚市漁協", "14203") == ["平塚市須賀平塚市漁協"]
    assert read("須賀 市民病院", "14203") == ["平塚市須賀市民病院"]
    assert read("河芸町上野北1", "24201") == ["津市河芸町上野北1"]
    assert read("南4東2", "01211") == ["網走市南四条東二丁目"]


def test_a_former_name_at_home_comes_before_a_namesake_elsewhere(japan):
    assert read("北区豊岡町1") == ["北区豊岡町1"]
    assert read("北区豊岡町1", "22130") == ["浜松市中央区豊岡町1"]


def test_a_town_is_not_taken_for_a_former_municipality_of_its_name(japan):
    assert read("新町北町1", "14203") == ["平塚市新町北町1"]
    assert read("新町1") == ["高崎市新町1", "平塚市新町1"]


def test_the_note_says_how_it_was_read(japan):
    assert "The former 南区 is now in 浜松市中央区" in geocode("浜松市南区中田島町1").match.note
    assert "Read as 塩竈市" in geocode("塩釜市新浜町2丁目").match.note
    assert "Read as 南四条東二丁目" in geocode("網走市南4東2").match.note
    lost = geocode("志太郡大井川町架空1").match
    assert (lost.municipality, lost.lon) == ("焼津市", None)


def test_points_under_former_wards_are_all_loaded(japan):
    assert (japan.skipped, japan.warnings) == (0, [])


def test_a_census_of_the_former_wards_answers_for_the_present_ones(load, japan):
    Jurisdiction.objects.ensure("22134", {"22134": "南区"})
    load.towns(town(1, "白羽町", box(0, 1), city="22134"))
    assert read("浜松市中央区白羽町1") == read("浜松市南区白羽町1") == ["浜松市南区白羽町1"]
    assert read("浜松市南区中田島町1") == ["浜松市中央区中田島町1"]
    load.towns(town(2, "中田島町", box(1, 2), city="22134"))
    assert read("浜松市中田島町1") == ["浜松市南区中田島町1"]


def test_every_former_municipality_has_a_successor_that_exists():
    with (settings.BUNDLED_DATA / "former_municipalities.csv").open(encoding="utf-8") as file:
        assert {row["successor"] for row in csv.DictReader(file)} <= codes.governments().keys()


def test_no_letter_is_in_two_groups():
    letters = VARIANTS.replace(" ", "")
    assert len(letters) == len(set(letters))


def test_a_ditto_repeats_a_municipality_that_has_a_variation_selector():
    assert undo_ditto("〃精道町7", "芦\U000e0100屋市浜町3") == "芦屋市精道町7"
