"""A name with no 丁目, the 丁目 that a list leaves out, and names on several lines."""

from contextlib import suppress

import pytest
import shapely
from django.core.management import call_command
from hypothesis import given
from hypothesis import strategies as st

from geo.db import sql
from geo.errors import BadValue
from geo.models import Jurisdiction
from tests.build import CITY, box, names, town
from tsunami.models import Zone, ZoneEntry, ZoneTown
from tsunami.zones import district_lists
from tsunami.zones.district_parser import District, parse

CHOME = ["本町", "本町一丁目", "本町二丁目", "本町三丁目", "本町四丁目"]
LONG_LINE = "本町1丁目、本町2丁目、本町3丁目、本町4丁目、本町1丁目、"


@pytest.fixture
def city(load):
    others = ["本町南", "港", "浜当目", "魚崎浜町", "港浜当目"]
    load.towns(*(town(n + 1, name, box(n, n + 1)) for n, name in enumerate(CHOME + others)))


@pytest.fixture
def towns(city, load, ask):
    def towns(text):
        load.districts(text)
        return {row["name"]: row for row in ask("zones/zone/towns")["results"]}

    return towns


def test_a_bare_name_takes_its_chome_too_and_says_so(city, load, ask):
    assert load.districts("本町、浜当目").warnings == [f"本町 was read as {'、'.join(CHOME)}."]
    answer = ask("zones/zone/towns")
    assert (names(answer["results"]), answer["summary"]["population"]) == ([*CHOME, "浜当目"], 600)


def test_nothing_is_said_where_the_list_names_every_chome_itself(city, load):
    assert load.districts("本町、本町1〜4丁目").warnings == []


def test_a_chome_that_is_listed_itself_keeps_its_own_mark_and_qualifier(towns):
    for text in ("※本町1、本町2（国道以南）、本町", "本町、※本町1、本町2（国道以南）"):
        rows = towns(text).values()
        assert [row["name"] for row in rows if row["marked"]] == ["本町一丁目"]
        assert [row["name"] for row in rows if row["partly_included"]] == ["本町二丁目"]


def test_another_wards_chome_are_not_taken_and_the_ward_is_named(load):
    load.towns(town(1, "本町", box(0, 1), city="14131"), town(1, "本町一丁目", box(1, 2), city="14132"))
    assert load.districts("本町", jurisdiction="14130").warnings == ["本町 was read as 川崎区本町."]


def test_a_remnant_alone_is_printed_with_its_code(city):
    written = district_lists.written(Jurisdiction.objects.find(CITY), [f"{CITY}0001"])
    assert list(written) == [("平塚市", [f"本町〔{CITY}0001〕"])]


@pytest.mark.parametrize(
    ("printed", "excluded"),
    [
        *(
            (printed, "3")
            for printed in (
                "本町（3丁目を除く）",
                "本町（三丁目除く。）",
                "本町 （３丁目 を除く）",
                "本町（3丁目以外）",
                "本町（3丁目以外の区域）",
                "本町（除く3丁目）",
                "本町（ただし、本町3丁目は含まない）",
                "本町【3丁目をのぞく】",
                "本町全域（3丁目を除く）",
                "本町\n（3丁目を\n除く）",
                "本町3丁目を除く",
                "本町 3丁目以外",
                "本町のうち3丁目を除く区域",
                "本町、ただし3丁目を除く。",
                "3丁目を除く本町",
                "3丁目以外の本町",
            )
        ),
        ("本町（2〜4丁目を除く）", "2・3・4"),
        ("本町（二丁目から四丁目までを除く）", "2・3・4"),
        ("本町（1、3丁目を除く）", "1・3"),
        ("本町（1丁目及び3丁目を除く）", "1・3"),
        ("本町（1丁目, 3～4丁目以外）", "1・3・4"),
        ("本町1・12丁目を除く", "1・12"),
        ("本町（1丁目を除く）（3丁目を除く）", "1・3"),
    ],
)
def test_an_exclusion_is_read_however_it_is_written(printed, excluded):
    assert parse(f"港町、{printed}、浜町") == [
        District("港町"),
        District(f"本町({excluded}丁目を除く)"),
        District("浜町"),
    ]


@pytest.mark.parametrize(
    "printed",
    [
        "本町1〜4丁目（3丁目を除く）",
        "本町1〜4丁目のうち3丁目を除く",
        "本町（1〜4丁目。ただし3丁目を除く）",
        "本町（1〜4丁目）（3丁目以外）",
        "本町（1・2・4丁目のみ）",
    ],
)
def test_an_exclusion_is_taken_from_a_range(printed):
    assert parse(printed) == [District(f"本町{n}丁目") for n in (1, 2, 4)]


def test_an_excluded_chome_is_out_of_the_zone_and_the_rest_is_in_whole(towns):
    rows = towns("本町（3丁目を除く）")
    assert list(rows) == ["本町", "本町一丁目", "本町二丁目", "本町四丁目"]
    assert not any(row["partly_included"] for row in rows.values())
    assert not shapely.from_wkt(Zone.objects.get().geom.wkt).contains(box(3, 4).centroid)
    assert list(towns("本町（丁目を除く）")) == ["本町"]


def test_other_things_that_are_excluded_with_a_chome_stay_a_qualifier(towns):
    rows = towns("本町（3丁目及び公園を除く）")
    assert "本町三丁目" not in rows and rows["本町一丁目"]["partly_included"]


@pytest.mark.parametrize(
    "words",
    [
        "3丁目の一部を除く",
        "3丁目1番を除く",
        "2丁目、3丁目の一部を除く",
        "国道以北の3丁目を除く",
        "1〜4丁目、3丁目を除く",
        "港町3丁目を除く",
    ],
)
def test_doubtful_words_take_no_town_out_and_the_import_says_so(city, load, ask, words):
    assert "take nothing out" in load.districts(f"本町（{words}）").warnings[-1]
    rows = ask("zones/zone/towns")["results"]
    assert names(rows) == CHOME and all(row["partly_included"] for row in rows)


def test_an_exclusion_from_a_town_that_the_census_does_not_divide_is_reported(city, load):
    assert "all of 浜当目" in load.districts("浜当目（3丁目を除く）").warnings[0]


def test_a_table_may_give_the_exclusion_as_a_remark_and_several_names_in_a_cell(city, load, ask):
    rows = [{"町丁等": "本町", "備考": "1～3丁目を除く"}, {"町丁等": "港\n浜当目", "備考": ""}]
    load.list("zone", rows, slug="zone")
    assert names(ask("zones/zone/towns")["results"]) == ["本町", "本町四丁目", "港", "浜当目"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\u2028"])
def test_a_line_break_separates_names_however_long_the_line(towns, end):
    assert list(towns(f"{LONG_LINE}港{end}浜当目")) == [*CHOME[1:], "港", "浜当目"]
    assert [each.name for each in parse(f"{LONG_LINE}焼津{end}小川")][-2:] == ["焼津", "小川"]


def test_a_name_that_the_pages_edge_broke_is_mended_if_it_is_a_town(towns):
    assert list(towns(f"{LONG_LINE}魚\n崎浜町")) == [*CHOME[1:], "魚崎浜町"]


@pytest.mark.parametrize(
    ("broken", "meant"),
    [("青木\n4", [4]), ("青木4丁\n目", [4]), ("青木1\n2丁目", [1, 2]), ("青木1、\n2", [1, 2])],
)
def test_numbers_on_the_next_line_belong_to_the_town_before(broken, meant):
    assert [each.name for each in parse(LONG_LINE + broken)][4:] == [f"青木{n}丁目" for n in meant]


def test_a_variation_selector_or_an_old_letter_does_not_hide_a_town(towns):
    assert list(towns("港\U000e0100、濱當目")) == ["港", "浜当目"]


@given(
    st.lists(st.sampled_from([*"本町一十03〜・、（）\n", "丁目", "を除く", "以外", "ただし"]), max_size=12)
)
def test_any_words_give_towns_or_a_clear_error(pieces):
    with suppress(BadValue):
        assert all(each.name for each in parse("".join(pieces)))


def test_an_upgrade_matches_stored_lists_again_and_says_what_changed(city, load, ask, capsys):
    for slug in ("bare", "except"):
        load.districts("本町1丁目", slug=slug)
    # As 0.1.0 stored them: the remnant alone, with the exclusion as a qualifier.
    ZoneEntry.objects.update(name="本町")
    ZoneEntry.objects.filter(zone__slug="except").update(qualifier="3丁目を除く")
    ZoneTown.objects.update(town=f"{CITY}0001")
    # The test's one transaction cannot alter a table whose checks are still deferred.
    sql.execute("SET CONSTRAINTS ALL IMMEDIATE")
    call_command("migrate", "tsunami", "0005", verbosity=0)
    call_command("migrate", verbosity=0)
    answer = ask("zones/bare/towns")
    assert (names(answer["results"]), answer["summary"]["complete"]) == (CHOME, True)
    assert names(ask("zones/except/towns")["results"]) == [*CHOME[:3], CHOME[4]]
    assert "The zone bare now also has 本町一丁目" in capsys.readouterr().err
