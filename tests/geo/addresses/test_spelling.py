import pytest
from hypothesis import given
from hypothesis import strategies as st

from geo.addresses.numbers import read_rest
from geo.addresses.towns import Place, Towns
from geo.boundaries.spelling import number, spell, tidy, town_key, undo_ditto


@pytest.mark.parametrize(
    "spellings",
    [
        "魚崎西町1丁目 魚崎西町一丁目 魚崎西町１丁目",
        "駒ｹ林町 駒ケ林町 駒ヶ林町 駒が林町",
        "神ノ木通 神の木通 神之木通",
        "大字新堀 新堀",
        "第8地割 第八地割 8地割",
        "纒 纏",
        "北二十四条西六丁目 北24条西6丁目",
        "元八一丁目 元八1丁目",
    ],
)
def test_the_spellings_of_a_name_share_a_key(spellings):
    assert len({town_key(name) for name in spellings.split()}) == 1


@pytest.mark.parametrize("pair", ["大字新堀 新堀町", "本町一丁目 本町十一丁目", "万丁目 1丁目", "八幡 8幡"])
def test_different_names_keep_different_keys(pair):
    assert len({town_key(name) for name in pair.split()}) == 2


@given(st.integers(1, 9999))
def test_kanji_numerals_are_read_in_both_styles(value):
    digits = "〇一二三四五六七八九"
    places = zip(map(int, f"{value:04}"), ["千", "百", "十", ""], strict=True)
    counted = "".join(("" if n == 1 and unit else digits[n]) + unit for n, unit in places if n)
    assert number(counted) == number("".join(digits[int(n)] for n in str(value))) == str(value)


@given(st.text("本町大字丁目第地割番号の一二十〇120-,ー 上ル²", max_size=14))
def test_any_text_is_read_without_losing_its_end(text):
    spelt = spell(text)
    assert spelt.key == town_key(text)
    assert all(spelt.text.endswith(spelt.after(length)) for length in range(len(spelt.key) + 1))
    towns = Towns(Place(name, 139.0, 35.0, 1) for name in ["本町", "本町一丁目", "大町二丁目"])
    for reading in towns.read("本町" + text):
        assert all(digits.isdigit() for digits in read_rest(reading.rest).numbers)


@pytest.mark.parametrize(
    ("written", "text", "house", "lot"),
    [
        ("５番２０号", "5-20", True, False),
        ("五番二十号", "5-20", True, False),
        ("５ー２０ 海辺ビル3階", "5-20海辺ビル3階", True, True),
        ("5-20 301", "5-20 301", True, True),
        ("１７６番９", "176-9", False, True),
        ("１，６５８番地の２", "1658-2", False, True),
        ("千二百三十四", "1234", False, True),
        ("第八地割105番地2号", "第8地割105-2", False, False),
        ("地内", "地内", False, False),
    ],
)
def test_house_numbers_are_told_from_lot_numbers(written, text, house, lot):
    rest = read_rest(tidy(written))
    assert (rest.text, rest.may_be_house, rest.may_be_lot) == (text, house, lot)


@pytest.mark.parametrize(
    ("text", "above", "whole"),
    [
        ("〃 見附町16番1号", "平塚市紅谷町5番20号", "平塚市見附町16番1号"),
        ("同上", "平塚市紅谷町5番20号", "平塚市紅谷町5番20号"),
        ("〃 18番8号", "平塚市平塚4丁目2番1号", "平塚市平塚4丁目18番8号"),
        ("〃 〃 18番8号", "平塚市紅谷町5番20号", "平塚市紅谷町18番8号"),
        ("〃八幡1-1", "千葉県市川市市川1-1", "千葉県市川市八幡1-1"),
        ("〃諏訪町1", "四日市市西町2", "四日市市諏訪町1"),
        ("〃灘区岩屋1", "神戸市東灘区御影1", "神戸市灘区岩屋1"),
        ("〃国府本郷1", "中郡大磯町東小磯183", "中郡大磯町国府本郷1"),
        ("〃 見附町1", "紅谷町5番20号", "見附町1"),
        ("〃 見附町1", "", "〃 見附町1"),
        ("大磯町大磯1", "平塚市紅谷町5番20号", "大磯町大磯1"),
    ],
)
def test_a_ditto_mark_repeats_the_row_above(text, above, whole):
    assert undo_ditto(text, above) == whole


def test_a_town_whose_name_ends_in_a_numeral_is_found_without_its_chome():
    [reading] = Towns([Place("元八一丁目", 139.3, 35.3, 1)]).read("元八")
    assert reading.place.name == "元八"


def test_a_run_of_numerals_too_long_for_a_number_stays_as_written():
    text = "一" * 5000 + "十番"
    assert tidy(text) == text


def test_a_ditto_is_not_undone_in_text_too_long_for_an_address():
    assert undo_ditto("〃" * 3000, "平塚市本町1") == "〃" * 3000
    assert undo_ditto("〃1", "1" * 3000 + "丁") == "〃1"
