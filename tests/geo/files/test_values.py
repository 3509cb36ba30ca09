import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geo.errors import BadValue
from geo.files.coordinates import coordinate, pair
from geo.files.values import count, flag, number

quick = settings(derandomize=True, max_examples=150, deadline=None, database=None)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("2,054人", 2054), ("約300名", 300), ("１２０", 120), ("50,700 ", 50700), ("1.2万人", 12000), ("0", 0),
     ("100人を目安とする", 100), ("80（屋上を含む）", 80), ("3階", 3), ("1.2E+3", 1200)],
)  # fmt: skip
def test_a_count_is_read_through_its_units_and_hedges(text, expected):
    assert count(text) == expected


@pytest.mark.parametrize(("text", "expected"), [("T.P.+3.2m", 3.2), ("−0.5", -0.5), ("海抜１．７ｍ", 1.7)])
def test_a_height_keeps_its_sign_and_fraction(text, expected):
    assert number(text) == expected


@pytest.mark.parametrize("text", ["", "　", "-", "－", "―", "ー", "不明"])
def test_a_blank_or_a_dash_is_unknown_rather_than_zero_or_no(text):
    assert (number(text), count(text), flag(text)) == (None, None, None)


@pytest.mark.parametrize("text", ["300～500人", "1,7", "nan", "inf", "1e999", "30cm", "多数", "1.2.3"])
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(BadValue):
        number(text)


@pytest.mark.parametrize("text", ["-1", "2.5", "2147483648"])
def test_a_count_is_whole_and_fits_the_database(text):
    with pytest.raises(BadValue):
        count(text)


@pytest.mark.parametrize(
    ("marks", "expected"),
    [
        ("○ ◯ 〇 ◎ ● 1 １ 可 有 Yes TRUE ☆☆☆", "yes"),
        ("△ ☆☆ ○（3階以上） ○※", "conditional"),
        ("× ✕ 0 不可 無 no FALSE ×（浸水）", "no"),
    ],
)
def test_only_an_unqualified_mark_is_a_yes(marks, expected):
    assert {flag(mark) for mark in marks.split()} == {expected}


def test_an_unknown_mark_is_refused():
    with pytest.raises(BadValue, match="要相談"):
        flag("要相談")


@quick
@given(st.integers(0, 2**31 - 1), st.sampled_from(["{}", "{:,}", "約{:,}人", " {}名 "]))
def test_any_count_survives_being_typed(value, form):
    assert count(form.format(value)) == value


@quick
@given(st.text() | st.text("0123456789.,-+e万人°′″度分秒 ()△○"))
def test_no_text_crashes_a_parser_or_gives_infinity(text):
    for parse in (number, count, coordinate):
        with suppress(BadValue):
            assert math.isfinite(parse(text) or 0)
    pair(text)
    with suppress(BadValue):
        assert flag("△" + text) != "yes"


@quick
@given(
    st.integers(20, 153),
    st.integers(0, 59),
    st.integers(0, 5999),
    st.sampled_from(
        ["{}°{}′{}″", "{}度{}分{}秒", "{}:{}:{}", "{} {} {}", "N{}°{}'{}\"", "東経{}度{}分{}秒", "{}.{}.{}"]
    ),
)
def test_degrees_minutes_and_seconds_are_read_in_any_notation(degrees, minutes, hundredths, form):
    seconds = hundredths / 100
    expected = (degrees * 3600 + minutes * 60 + seconds) / 3600
    assert coordinate(form.format(degrees, minutes, seconds)) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("text", ["34°61′00″", "34.5°30′", "S34.5", "34.5W"])
def test_impossible_or_foreign_angles_are_not_coordinates(text):
    assert coordinate(text) is None


def test_a_long_cell_of_brackets_is_refused_without_backtracking():
    with pytest.raises(BadValue, match="not a mark"):
        flag("(" * 1_000_000)
