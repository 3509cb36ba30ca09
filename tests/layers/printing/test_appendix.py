"""The plan's appendix, and reading it back."""

import io
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geo.errors import BadFile
from geo.imports.engine import import_files
from tests.build import CITY, SEA, box, town
from tsunami.models import Zone
from tsunami.zones import district_parser


@pytest.fixture
def appendix(client, tmp_path):
    """The workbook's sheets as rows, and the codes of the zone that it imports as."""

    def appendix(jurisdiction, **water):
        response = client.get("/print/appendix.xlsx", {"jurisdiction": jurisdiction, **water})
        assert response.status_code == 200, response.content.decode()
        (path := tmp_path / "appendix.xlsx").write_bytes(response.content)
        report = import_files("zone", [path], {"jurisdiction": jurisdiction, "slug": "back"})
        assert not report.rejected
        sheets = {
            sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(response.content))
        }
        return sheets, set(Zone.objects.filter(slug="back").values_list("towns__town", flat=True))

    return appendix


@pytest.mark.parametrize(
    "water",
    [{"level_m": 2.5}, {"level_m": 4.2, "basis": "connected", "lang": "en"}, {"scenario": "shiomi-official"}],
)
def test_the_sample_citys_appendix_reads_back_as_the_same_towns(sample, ask, appendix, water):
    below = {row["code"] for row in ask("towns/below", jurisdiction="99201", **water)["results"]}
    assert len(below) > 20 and appendix("99201", **water)[1] == below


def test_it_is_by_ward_with_chome_run_together_and_doubt_apart(load, appendix):
    load.terrain([SEA, 1, 1, 1, 9, 1, 1, 2.1])
    names = ["本町一丁目", "本町二丁目", "本町三丁目", "本町四丁目", "本町五丁目"]
    load.towns(
        *(town(n, name, box(n, n + 1), city="28101") for n, name in enumerate(names, 1)),
        *(
            town(n, name, box(n, n + 1), city="28102")
            for n, name in enumerate(["本町一丁目", "際町", "奥町"], 6)
        ),
    )
    sheets, codes = appendix("28100", level_m=2)
    assert sheets["別表"][-3:] == [("区", "町丁等"), ("東灘区", "本町1〜3・5丁目"), ("灘区", "本町1丁目")]
    assert ("灘区", "際町") in sheets["低い可能性"] and ("灘区", "奥町") in sheets["判定不能"]
    assert codes == {"281010001", "281010002", "281010003", "281010005", "281020006"}


def test_namesakes_and_names_that_would_be_misread_carry_their_codes(load, appendix):
    low = [
        "浜",
        "",
        "港",
        "港",
        "大字島",
        "新田(飛地)",
        "甲及び乙",
        "海岸通",
        "海岸付近",
        "平塚市場",
        "=1+1",
        "南 北",
        "町名",
    ]
    high = ["浜", "", "島", "新田", "甲", "場"]
    load.terrain([SEA, *[1] * len(low), *[9] * len(high)])
    load.towns(*(town(n, name, box(n, n + 1)) for n, name in enumerate(low + high, 1)))
    sheets, codes = appendix(CITY, level_m=2)
    assert codes == {f"{CITY}{n:04}" for n in range(1, len(low) + 1)}
    assert {"浜〔142030001〕", "〔142030002〕", "港", "海岸通"} <= set(sheets["別表"][-1][1].split("、"))
    assert not Zone.objects.get().entries.filter(matched=False).exists()


def test_wards_of_one_name_are_told_apart_in_a_prefecture(load, appendix):
    load.terrain([SEA, 1, 9, 9, 1])
    wards = ["14105", "14105", "14153", "14153"]
    load.towns(*(town(n, "東西"[n % 2] + "町", box(n, n + 1), city=ward) for n, ward in enumerate(wards, 1)))
    sheets, codes = appendix("14", level_m=2)
    assert sheets["別表"][-2:] == [("横浜市南区", "西町"), ("相模原市南区", "東町")]
    assert codes == {"141050001", "141530004"}


def test_with_no_heights_no_town_is_a_member_and_the_count_is_unknown(load, client):
    load.towns(town(1, "浜", box(0, 1)))
    content = client.get("/print/appendix.xlsx", {"jurisdiction": CITY, "level_m": 2}).content
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert (
        book["別表"]["A2"].value.startswith("該当件数 不明") and ("平塚市", "浜") in book["判定不能"].values
    )
    (path := load.folder / "empty.xlsx").write_bytes(content)
    with suppress(BadFile):
        import_files("zone", [path], {"jurisdiction": CITY})
    assert not Zone.objects.exists()


def test_a_code_of_another_municipality_is_refused(load):
    load.towns(town(1, "浜", box(0, 1)), town(1, "隣", box(1, 2), city="14204"))
    with pytest.raises(BadFile, match="142040001 is no town of"):
        load.districts("隣〔142040001〕")


STEMS = st.sampled_from(["本町", "三宮町", "一番町", "十八日町", "駒ケ林町", "港島", "四之宮", "向洋町西"])


@given(st.sets(st.tuples(STEMS, st.integers(0, 12)), min_size=1, max_size=40), st.booleans())
def test_names_run_together_read_back_as_the_same_names(towns, in_kanji):
    kanji = ["", *"一二三四五六七八九十", "十一", "十二"]
    wide = str.maketrans("0123456789", "０１２３４５６７８９")
    census = [
        stem + (f"{kanji[n] if in_kanji else str(n).translate(wide)}丁目" if n else "")
        for stem, n in sorted(towns)
    ]
    items = district_parser.run_together(census)
    assert len(items) == len({(stem, bool(n)) for stem, n in towns})
    read = {each.name for each in district_parser.parse("、".join(items))}
    assert read == {f"{stem}{n}丁目" if n else stem for stem, n in towns}
