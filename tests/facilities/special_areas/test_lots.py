from contextlib import suppress

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from facilities.special_areas import lots
from facilities.special_areas.lots import Lot
from geo.errors import BadValue
from tests.build import box, geojson, town

NOTICE = (
    "架空県汐見市浜町東第 1 地割 43 番 1、43 番 7 から 43 番 9 まで及び 20 番、"
    "第 2 地割 5 番 1 並びに西第 5 地割 8 番から 9 番までの区域"
)


def test_a_notice_expands_its_ranges_and_carries_its_places():
    assert [str(lot) for lot in lots.parse_notice(NOTICE)] == [
        *(f"浜町東第1地割{lot}" for lot in ("43番1", "43番7", "43番8", "43番9", "20番")),
        "浜町東第2地割5番1",
        "浜町西第5地割8番",
        "浜町西第5地割9番",
    ]


@pytest.mark.parametrize("text", ["", "1番2", "浜町1番9から1番2まで", "浜町1番2から3番4まで", "浜町の一部"])
def test_a_notice_that_cannot_be_counted_is_refused(text):
    with pytest.raises(BadValue):
        lots.parse_notice(text)


@given(
    st.sets(st.tuples(st.integers(1, 9), st.integers(1, 9999), st.none() | st.integers(1, 99)), min_size=1)
)
def test_lots_that_are_printed_read_back(numbers):
    listed = [Lot("浜町", *each) for each in numbers]
    assert lots.parse_notice("、".join(map(str, listed))) == listed
    assert [lots.parse_address(str(lot)) for lot in listed] == listed


@given(st.text("浜町第地割番からまで及び、19十百-の,", max_size=25))
def test_any_text_gives_lots_or_a_clear_error(text):
    lots.parse_address(text)
    with suppress(BadValue):
        assert lots.parse_notice(text)


def test_an_outline_is_its_towns_until_the_lots_have_polygons(load, tmp_path, ask):
    def area():
        [feature] = ask("special-areas")["features"]
        return shapely.geometry.shape(feature["geometry"]), feature["properties"]["approximate"]

    def parcels(*numbers):
        rows = [(box(n, n + 1), {"大字名": "浜町", "地番": f"1-{n}"}) for n in numbers]
        return load.file("special-areas", geojson(tmp_path / "lots.geojson", rows), jurisdiction="14203")

    (tmp_path / "notice.txt").write_text("浜町1番1から1番2まで", encoding="cp932")
    load.file("special-areas", tmp_path / "notice.txt", jurisdiction="14203")
    load.towns(town(1, "浜町", box(0, 9)), town(2, "山町", box(9, 12)))
    assert area()[0].equals(box(0, 9))
    assert "1 lots" in parcels(1).warnings[0]
    assert area()[1] is True
    parcels(1, 2, 3)
    assert (area()[0].symmetric_difference(box(1, 3)).area < 1e-12, area()[1]) == (True, False)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("十" * 300_000, "not a lot"),
        ("浜町" + "一" * 13 + "番", "not a lot"),
        ("浜" * 1000 + "1番", "not a lot"),
        ("浜町" + "1番から60000番まで、" * 2, "over 100,000"),
    ],
    ids=["numerals", "number", "place", "repeats"],
)
def test_a_notice_that_would_blow_up_is_refused(text, cause):
    with pytest.raises(BadValue, match=cause):
        lots.parse_notice(text)


def test_a_place_is_spelt_once_however_many_lots_it_has(monkeypatch):
    spelt = []
    monkeypatch.setattr(lots.spelling, "town_key", lambda name: spelt.append(name) or name)
    listed = [Lot("千筆浜", None, number, None) for number in range(1000)]
    assert lots.holds(listed, listed[5])
    assert spelt == ["千筆浜"]
