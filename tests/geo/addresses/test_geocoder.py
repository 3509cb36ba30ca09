import pytest

from geo.addresses.geocoder import geocode
from geo.addresses.models import AddressPoint
from geo.imports.engine import import_files
from geo.models import Jurisdiction
from geo.signals import addresses_changed
from tests.build import at, box, table, town


def position(column):
    return {"経度": at(column)["lon"], "緯度": at(column)["lat"]}


def point(name, column, city="平塚市", prefecture="神奈川県", koaza=""):
    named = {"都道府県名": prefecture, "市区町村名": city, "大字町丁目名": name, "小字・通称名": koaza}
    return named | (position(column) if column is not None else {})


def house(name, block, number, column, code="142034", city="神奈川県平塚市"):
    named = {"全国地方公共団体コード": code, "町字名": city + name}
    return named | {"街区符号": block, "住居番号": number} | position(column)


def placed(text, within=None):
    match = geocode(text, within and Jurisdiction.objects.ensure(within)).match
    return match.town, match.precision, match.lon


@pytest.fixture
def points(load):
    return lambda *rows, name="points", **options: load.file(
        "addresses", table(load.folder / f"{name}.csv", rows, "cp932"), **options
    )


@pytest.fixture
def city(load, points):
    names = ["紅谷町", "山下", "平塚１丁目", "平塚２丁目", "平塚３丁目"]
    load.towns(*(town(n + 1, name, box(n, n + 1)) for n, name in enumerate(names)))
    points(
        house("紅谷町", 5, 20, 10), house("紅谷町", 5, 22, 12), house("平塚二丁目", 3, 4, 20), name="houses"
    )


def test_an_address_is_placed_as_precisely_as_the_data_allows(city):
    assert placed("神奈川県平塚市紅谷町５番２０号") == ("紅谷町", "house", at(10)["lon"])
    assert placed("平塚市紅谷町5-21") == ("紅谷町", "block", at(11)["lon"])
    assert placed("平塚市紅谷町6-1") == ("紅谷町", "town", at(0)["lon"])
    assert placed("〒254-0052 平塚市 平塚2-3-4 海辺ビル") == ("平塚２丁目", "house", at(20)["lon"])


def test_a_lot_is_not_taken_for_the_house_with_its_digits(city):
    assert placed("平塚市紅谷町5番20")[1] == placed("平塚市紅谷町5番地")[1] == "town"


def test_block_points_place_blocks_and_lots_each_by_its_own_kind(points):
    def block(number, column, residential, representative=1):
        named = {
            "都道府県名": "神奈川県",
            "市区町村名": "平塚市",
            "大字・丁目名": "須賀",
            "街区符号・地番": number,
        }
        plane = {"座標系番号": 9, "Ｘ座標": -75000.0, "Ｙ座標": -44000.0}
        return (
            named | plane | position(column) | {"住居表示フラグ": residential, "代表フラグ": representative}
        )

    points(block(7, 1, 1), block(7, 2, 1, representative=0), block(7, 5, 0))
    assert placed("平塚市須賀7番3号") == ("須賀", "block", at(1)["lon"])
    assert placed("平塚市須賀7番地3") == ("須賀", "block", at(5)["lon"])


@pytest.mark.parametrize("listed", [False, True])
def test_a_newer_chome_falls_back_to_the_older_town_and_says_so(city, points, listed):
    if listed:
        points(point("山下二丁目", None), point("紅谷町", 0))
    match = geocode("平塚市山下二丁目2番15号").match
    assert (match.town, match.rest, match.precision, match.lon) == ("山下", "2丁目2-15", "town", at(1)["lon"])
    assert "older 山下" in match.note


def test_every_guess_is_noted(city):
    assert placed("平塚市平塚") == ("平塚", "town", at(3)["lon"])
    assert "the middle of 平塚" in geocode("平塚市平塚").match.note
    assert "Read as 紅谷町" in geocode("平塚市紅谷5-20").match.note
    assert "北 is not loaded" in geocode("平塚市山下北5").match.note
    assert geocode("平塚市山下5番地先").match.note == ""


def test_a_former_town_stands_for_its_districts(points):
    points(point("細川町西", 1), point("細川町中", 2), point("細川町東", 4))
    assert placed("平塚市細川町") == ("細川町", "town", at(2)["lon"])


def test_an_unknown_town_has_no_position(city):
    match = geocode("平塚市架空町1").match
    assert (match.code, match.town, match.lon, match.precision) == ("14203", "", None, None)
    assert geocode("どこか") == geocode("") == (None, [])


def test_a_shared_name_gives_candidates_until_a_hint_settles_it(points):
    points(point("本町", 1, "府中市", "東京都"), point("本町", 2, "府中市", "広島県"))
    for text in ("府中市本町1", "本町1"):
        match, candidates = geocode(text)
        assert (match, [each.code for each in candidates]) == (None, ["13206", "34208"])
        assert placed(text, "34208")[2] == at(2)["lon"]
    assert placed("東京都府中市本町1", "34208")[2] == at(1)["lon"]


def test_a_hint_supplies_the_city_of_a_ward_and_the_ward_of_a_town(points):
    points(point("港町", 1, "神戸市中央区", "兵庫県"), point("港町", 2, "中央区", "東京都"))
    assert {placed(text, "28100")[2] for text in ("中央区港町", "港町", "神戸市港町")} == {at(1)["lon"]}


def test_the_exact_name_wins_and_a_written_aza_ends_the_town(points):
    points(point("大字新堀", 1), point("新堀町", 2), point("大字芝", 3), point("芝宮根町", 4))
    towns = [placed(f"平塚市{text}9番地")[0] for text in ("新堀", "新堀町", "芝字宮根")]
    assert towns == ["大字新堀", "新堀町", "大字芝"]


def test_a_chiwari_refines_the_point_but_stays_with_the_lot_number(points):
    points(
        *(point("夏井町", n, "久慈市", "岩手県", name) for n, name in enumerate(["閉伊口", "閉伊口第九地割"]))
    )
    for part, column in ((8, 0), (9, 1)):
        match = geocode(f"久慈市夏井町閉伊口第{part}地割105番地2号").match
        assert (match.town, match.rest, match.lon) == (
            "夏井町閉伊口",
            f"第{part}地割105-2",
            at(column)["lon"],
        )


def test_houses_of_a_fictional_city_need_no_towns_first(points):
    points(house("浜町", 1, 2, 3, "99201", "架空県汐見市"))
    assert placed("汐見市浜町1番2号") == ("浜町", "house", at(3)["lon"])


def test_importing_again_changes_only_what_changed(points):
    heard = []

    def listen(codes, **_):
        heard.append(codes)

    addresses_changed.connect(listen)
    points(point("浜", 1), point("山", 2), point("谷", 3))
    assert points(point("浜", 1), point("山", 2), point("谷", 3)).unchanged == 3
    report = points(point("浜", 1), point("山", 5))
    addresses_changed.disconnect(listen)
    assert (report.unchanged, report.updated, report.removed, heard) == (1, 1, 1, [{"14203"}] * 2)
    assert placed("平塚市山")[2] == at(5)["lon"]


@pytest.mark.parametrize("years", [(2020, 2024), (2024, 2020)])
def test_the_later_file_answers_whichever_came_first(points, years):
    for year in years:
        points(point("浜", year - 2020), name=str(year), date=str(year))
    assert placed("平塚市浜")[2] == at(4)["lon"]


def test_retired_unplaced_and_unwanted_rows_do_not_block_a_file(points):
    rows = (
        point("浜", 1),
        point("山", None),
        point("港町", 2, "清水市", "静岡県"),
        point("大磯", 3, "中郡大磯町"),
    )
    report = points(*rows, only="14203,22")
    assert (AddressPoint.objects.count(), report.skipped) == (2, 2)
    assert "静岡県清水市" in report.warnings[-1]
    assert placed("平塚市山") == ("山", None, None)


def test_a_house_without_its_block_stops_the_import(load):
    report = import_files(
        "addresses", [table(load.folder / "a.csv", [house("浜", 1, 1, 1), house("浜", "", 2, 1)])]
    )
    assert ([each.row for each in report.rejected], AddressPoint.objects.count()) == ([3], 0)


def test_the_api_gives_a_match_candidates_or_a_reason(city, points, ask):
    answer = ask("geocode", q="紅谷町5番20号", jurisdiction="14203")
    [found] = answer["results"]
    assert (found["name"], found["precision"], found["lon"]) == (
        "神奈川県平塚市紅谷町5-20",
        "house",
        at(10)["lon"],
    )
    assert [source["title"] for source in answer["sources"]] == ["houses.csv"]
    points(point("山下", 9, "中郡大磯町"))
    answer = ask("geocode", q="山下")
    assert (answer["summary"]["ambiguous"], len(answer["results"])) == (True, 2)
    assert ask("geocode", q="どこか")["unknown"][0]["reason"] == "not_found"
    assert ask("geocode", q="平塚市どこか")["unknown"][0]["reason"] == "no_position"
    assert ask("geocode", 400)["parameter"] == "q"
