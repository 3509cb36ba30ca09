from contextlib import suppress

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from geo.errors import BadFile, BadValue
from tests.build import box, geojson, names, town
from tsunami.models import Zone
from tsunami.zones.district_parser import District, parse


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        ("魚崎西町1,青木 ４", "魚崎西町1丁目 青木4丁目"),
        ("本町1〜3丁目", "本町1丁目 本町2丁目 本町3丁目"),
        ("本町一丁目から三丁目まで", "本町1丁目 本町2丁目 本町3丁目"),
        ("本町1・2丁目、港町十二丁目", "本町1丁目 本町2丁目 港町12丁目"),
        ("本町一・二丁目", "本町1丁目 本町2丁目"),
        ("1. 本町（1〜2丁目）\n2. 港町の一部及び浜町全域", "本町1丁目 本町2丁目 港町 浜町"),
        ("本町1及び2丁目", "本町1丁目 本町2丁目"),
        ("本町1,2,4丁目", "本町1丁目 本町2丁目 本町4丁目"),
        ("一番町・三宮町　北1条西2丁目\r\n港町", "一番町 三宮町 北1条西2丁目 港町"),
    ],
)
def test_a_printed_list_expands_to_towns(printed, meant):
    assert [each.name for each in parse(printed)] == meant.split()


def test_marks_qualifiers_wards_and_the_shore_are_kept():
    assert parse(
        "灘 区 青木5※北青木1,駅南通5（公園、広場を除く）\n須磨区\nその他海岸付近", ["灘区", "須磨区"]
    ) == [
        District("青木5丁目", "灘区"),
        District("北青木1丁目", "灘区", marked=True),
        District("駅南通5丁目", "灘区", qualifier="公園、広場を除く"),
        District("その他海岸付近", "須磨区", shore=True),
    ]


@given(
    st.lists(
        st.tuples(st.sampled_from(["本町", "三宮町", "港"]), st.integers(1, 12), st.booleans()),
        unique_by=lambda t: t[:2],
    )
)
def test_a_list_that_is_printed_reads_back(towns):
    printed = "、".join(f"{'※' * marked}{name}{number}" for name, number, marked in towns)
    assert [(d.name, d.marked) for d in parse(printed)] == [
        (f"{name}{n}丁目", marked) for name, n, marked in towns
    ]


@given(st.text("本町区一十丁目019〜・、※()（ \nからまで", max_size=30))
def test_any_text_gives_towns_or_a_clear_error(text):
    with suppress(BadValue):
        assert all(each.name for each in parse(text, ["本区"]))


def test_a_list_is_served_by_name_and_gains_its_outline_with_its_towns(load, ask):
    assert "kept by name" in load.districts("本町1〜2丁目、※浜町（国道以南）").warnings[0]
    before = ask("zones/zone/towns")
    assert [(row["code"], row["name"]) for row in before["results"]] == [
        (None, "本町1丁目"),
        (None, "本町2丁目"),
        (None, "浜町"),
    ]
    assert (before["summary"]["population"], ask("zones/zone")["geometry"]) == (None, None)
    load.towns(town(1, "本町一丁目", box(0, 1)), town(2, "本町２丁目", box(1, 2)), town(3, "浜町", box(2, 3)))
    after = ask("zones/zone/towns")
    assert (after["summary"]["population"], after["unknown"]) == (300, [])
    assert [after["results"][2][key] for key in ("marked", "partly_included", "note")] == [
        True,
        True,
        "※ 国道以南",
    ]
    assert shapely.geometry.shape(ask("zones/zone")["geometry"]).symmetric_difference(box(0, 3)).area < 1e-12


def test_a_misspelt_name_is_reported_with_suggestions_and_never_guessed(load, ask):
    load.towns(town(1, "深江北町", box(0, 1)), town(2, "港町", box(1, 2)))
    assert load.districts("深江比町,港町").warnings == [
        "深江比町 matches no one town. Did you mean 深江北町?"
    ]
    answer = ask("zones/zone/towns")
    assert (names(answer["results"]), names(answer["unknown"])) == (["港町"], ["深江比町"])
    assert ask("place", lon=139.3005, lat=35.2995, zone="zone")["status"] == "unknown"


def test_a_name_that_two_wards_share_needs_its_ward(load, ask):
    load.towns(town(1, "本町", box(0, 1), city="14131"), town(1, "本町", box(1, 2), city="14132"))
    assert "川崎区本町" in load.districts("本町", jurisdiction="14130").warnings[0]
    load.districts("幸区 本町", jurisdiction="14130")
    assert [row["code"] for row in ask("zones/zone/towns")["results"]] == ["141320001"]


def test_the_same_list_again_is_unchanged_and_a_broken_one_is_refused(load):
    assert (
        load.districts("本町").created,
        load.districts("本町").unchanged,
        load.districts("※本町").updated,
    ) == (1, 1, 1)
    with pytest.raises(BadFile, match="bracket"):
        load.districts("本町（国道以南")


def test_the_shore_is_a_strip_along_the_coast_and_not_along_a_border(load, tmp_path, ask):
    # Sea lies to the south; the neighbours are a ward with towns to the west, and mere boundaries elsewhere.
    load.towns(town(1, "浜", box(0, 20, 0, 20)), town(1, "西", box(-20, 0, 0, 20), city="14341"))
    boundaries = {
        "14203": box(0, 21, 0, 20),
        "14207": box(21, 40, 0, 20),
        "14212": box(-20, 40, -20, 0),
        "14341": box(-20, 0, 0, 20),
    }
    load.file(
        "municipalities",
        geojson(tmp_path / "n03.geojson", [(shape, {"N03_007": code}) for code, shape in boundaries.items()]),
    )
    load.districts("海岸付近", shore_m=111)
    strip = shapely.from_wkt(Zone.objects.get().shore.wkt)
    assert strip.contains(box(0.1, 19.9, 19.05, 19.95))
    assert not strip.intersects(box(0, 20, 0, 17) | box(0, 17, 0, 18.9))
    answer = ask("zones/zone/towns")
    assert (answer["results"], answer["shore"][0]["width_m"], answer["summary"]["population"]) == (
        [],
        111,
        None,
    )


def test_a_second_column_of_figures_is_not_taken_for_more_towns():
    with pytest.raises(BadValue, match="no town's name"):
        parse("青木1丁目\t5")


def test_a_table_may_give_the_chome_and_a_qualifier_in_columns_of_their_own(load, ask):
    load.list("zone", [{"町丁等": "本町", "丁目": "2", "備考": "国道以南"}], slug="zone")
    assert [(row["name"], row["note"]) for row in ask("zones/zone/towns")["results"]] == [
        ("本町2丁目", "国道以南")
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("本町1~999999999丁目", "no 丁目"),
        ("本町" + "1" * 100_000 + "x", "too long"),
        ("一・" * 100_000, "too long"),
        ("本町1" + ",1~99" * 600, "over 50,000"),
    ],
    ids=["range", "digits", "numerals", "ranges"],
)
def test_a_list_that_would_blow_up_is_refused(text, cause):
    with pytest.raises(BadValue, match=cause):
        parse(text)


def test_long_runs_in_and_around_brackets_are_read_without_backtracking():
    assert parse(f"本町({'1' * 80})") == [District("本町", qualifier="1" * 80)]
    assert parse("本町" + "及び" * 200_000 + "港町(東及び西の一部)") == [
        District("本町"),
        District("港町", qualifier="東及び西の一部"),
    ]
