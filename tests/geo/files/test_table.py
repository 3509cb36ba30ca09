import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geo.errors import BadFile
from geo.files import Column, read_text
from geo.text import speaking
from tests.geo.files.samples import LIST, NAME, names, near, place, read, workbook, write, zipped


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("delimiter", ",\t;")
def test_encoding_and_delimiter_are_found_from_the_content(tmp_path, encoding, delimiter):
    _, rows = read(write(tmp_path, LIST.replace(",", delimiter).encode(encoding), "list.dat"))
    assert names(rows) == ["髙台小学校", "港公園"]
    assert place(rows[0]) == near(135.2, 34.7)


def test_damaged_utf8_is_refused_rather_than_read_as_cp932(tmp_path):
    with pytest.raises(BadFile, match="--encoding"):
        read(write(tmp_path, LIST.encode() + b"\x93\x8c,34,135\n"))


def test_plain_text_is_unzipped_and_decoded(tmp_path):
    path = write(tmp_path, zipped({"towns.txt": "髙浜町\r\n港町\r\n".encode("cp932")}))
    assert read_text(path) == "髙浜町\n港町\n"


def test_titles_headings_repeats_and_totals_are_skipped_and_each_is_reported(tmp_path):
    text = """避難所一覧,,,
,,,令和6年4月1日現在

番号,施　設　名,住所,収容人数（人）
【東部】,,,
1,東小学校,東町1,100
番号,施　設　名,住所,収容人数（人）
2,時計台,西町2,200
,合計,,300
※人数は目安です。,,,
"""
    table, rows = read(write(tmp_path, text))
    assert [(row.number, row.values["name"]) for row in rows] == [(6, "東小学校"), (8, "時計台")]
    assert table.matched["capacity"] == "収容人数（人）"
    assert [int(warning.split()[1]) for warning in table.warnings] == [1, 2, 5, 7, 9, 10]


def test_a_row_with_only_a_name_or_with_no_name_is_still_a_row(tmp_path):
    _, rows = read(write(tmp_path, "名称,住所,津波\n東小,東町1,○\n西小,,\n,南町3,○\n北小,北町4,×\n"))
    assert names(rows) == ["東小", "西小", "", "北小"]


def test_a_marked_town_in_a_one_column_list_is_not_a_note(tmp_path):
    _, rows = read(write(tmp_path, "名称\n港町\n※浜町\n中央区\n"))
    assert names(rows) == ["港町", "※浜町", "中央区"]


def test_a_two_row_header_is_joined_and_matches_by_its_lower_row(tmp_path):
    table, rows = read(write(tmp_path, "名称,災害種別,,収容人数\n,洪水,津波,(人)\n東小,○,△,10\n"))
    assert table.headers == ["名称", "災害種別_洪水", "災害種別_津波", "収容人数(人)"]
    assert [row.values for row in rows] == [{"name": "東小", "tsunami": "△", "capacity": "10"}]


def test_a_first_row_with_a_remark_under_no_header_is_not_joined_to_the_header(tmp_path):
    _, rows = read(write(tmp_path, "名称,住所,\n東小,東町,津波\n西小,西町,\n"))
    assert names(rows) == ["東小", "西小"]


def test_a_header_merged_over_marks_and_names_reads_the_names(tmp_path):
    _, rows = read(workbook(tmp_path, 一覧=[["施設名", None, "住所"], ["◎", "東小学校", "東町"]]))
    assert names(rows) == ["東小学校"]


def test_a_row_of_units_belongs_to_the_header(tmp_path):
    table, rows = read(write(tmp_path, "名称,収容人数\n,人\n港,10\n"))
    assert (table.matched["capacity"], names(rows)) == ("収容人数(人)", ["港"])


def test_a_first_name_in_brackets_is_not_a_unit(tmp_path):
    assert names(read(write(tmp_path, "名称\n（港町）\n浜町\n"))[1]) == ["（港町）", "浜町"]


def test_kana_from_macos_are_composed_and_old_kanji_kept(tmp_path):
    assert names(read(write(tmp_path, "名称\n\ufa10か\u3099丘\n"))[1]) == ["\ufa10が丘"]


def test_a_reading_in_kana_is_not_taken_for_the_name(tmp_path):
    _, rows = read(write(tmp_path, "名称（カナ）,名称（漢字）\nミナト,港\n"))
    assert names(rows) == ["港"]


def test_a_missing_column_lists_the_headers_and_the_option_in_either_language(tmp_path):
    path = write(tmp_path, "一覧\n呼び名,場所\n港,浜\n")
    with pytest.raises(BadFile, match=r"^list\.csv: .*呼び名, 場所.*--column name=HEADER"):
        read(path)
    with speaking("ja"), pytest.raises(BadFile, match="列がありません"):
        read(path)
    assert names(read(path, columns={"name": "呼び名"})[1]) == ["港"]


def test_an_empty_column_option_switches_a_column_off(tmp_path):
    table, rows = read(write(tmp_path, LIST), columns={"lon": "", "lat": ""})
    assert (table.matched, rows[0].geometry) == ({"name": "名称"}, None)


@pytest.mark.parametrize("columns", [{"nmae": "名称"}, {"address": "番地"}])
def test_a_mistyped_column_option_is_refused(tmp_path, columns):
    with pytest.raises(BadFile, match="Use one of"):
        read(write(tmp_path, LIST), columns=columns)


@pytest.mark.parametrize("line", ["浜,会館,34.5,135.0", "浜会館,34.5"])
def test_a_ragged_row_has_a_problem(tmp_path, line):
    _, rows = read(write(tmp_path, LIST + line))
    assert "where the header has 3" in rows[2].problem


def test_an_unclosed_quotation_mark_does_not_swallow_rows(tmp_path):
    with pytest.raises(BadFile, match="row 2"):
        read(write(tmp_path, LIST.replace("髙", '"髙')))


def test_warnings_stay_few_and_count_the_rest(tmp_path):
    table, _ = read(write(tmp_path, "名称,住所\n" + "港,浜\n港,浜\n小計,\n" * 200))
    assert len(table.warnings) == 51
    assert table.warnings[-1].startswith("150 more")


def test_a_workbook_is_read_from_the_sheet_that_fits_with_its_own_row_numbers(tmp_path):
    path = workbook(tmp_path, 表紙=[["避難所"]], 一覧=[[], [None, "名称", "収容人数"], [None, "港", 12.0]])
    table, (row,) = read(path)
    assert (table.name, row.number, row.values["capacity"]) == ("list.xlsx, sheet 一覧", 3, "12")
    assert "表紙" in table.warnings[0]
    with pytest.raises(BadFile, match="表紙, 一覧"):
        read(path, sheet="名簿")


@pytest.mark.parametrize(
    "text",
    [
        "名称,緯度,経度\n港,34°30′36″,135度15分18秒",
        "名称,緯度,経度\n港,343036,1351518",
        "名称,緯度,経度\n港,３４．５１,１３５．２５５",
        "名称;緯度;経度\n港;34,51;135,255",
        "名称,経度：東経（世界測地系）,緯度：北緯（世界測地系）\n港,135.255,34.51",
        "名称,緯度(度),緯度(分),緯度(秒),経度(度),経度(分),経度(秒)\n港,34,30,36,135,15,18",
        "名称,緯度,,,経度,,\n,度,分,秒,度,分,秒\n港,34,30,36,135,15,18",
        '名称,座標\n港,"34.51,135.255"',
        '名称,座標\n港,"(135.255, 34.51)"',
        "名称,位置\n港,北緯34度30分36秒 東経135度15分18秒",
        "名称,WKT\n港,POINT Z (135.255 34.51 3)",
        "名称,X,Y\n港,135.255,34.51",
        "名称,X座標,Y座標\n港,34.51,135.255",
    ],
)
def test_coordinates_are_understood_however_they_are_written(tmp_path, text):
    _, (row,) = read(write(tmp_path, text))
    assert place(row) == near(135.255, 34.51)
    assert not row.geometry.has_z


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        ("135.19,34.7", "緯度 135.19 is not a latitude; 緯度 and 経度 look swapped in this row."),
        ("37.56,126.97", "outside Japan"),
        ("34.7,", "経度 is blank"),
        ("nan,135", "not a coordinate"),
    ],
)
def test_a_bad_position_spoils_only_its_own_row(tmp_path, cells, problem):
    _, rows = read(write(tmp_path, f"{LIST}浜,{cells}\n"))
    assert [row.problem for row in rows[:2]] == [None, None]
    assert problem in rows[2].problem
    assert rows[2].geometry is None


@pytest.mark.parametrize("cells", [",", "-,-", "0,0"])
def test_a_row_without_coordinates_has_no_geometry_and_no_problem(tmp_path, cells):
    row = read(write(tmp_path, f"{LIST}浜,{cells}\n"))[1][2]
    assert (row.geometry, row.problem) == (None, None)


def test_a_location_column_of_addresses_is_not_a_position(tmp_path):
    table, (row,) = read(write(tmp_path, "名称,位置\n港,港町1-2\n"))
    assert (table.matched, row.problem) == ({"name": "名称"}, None)


def test_plane_x_is_northing_and_the_zone_is_never_guessed_silently(tmp_path):
    # Zone V starts at 36°N 134°20′E, where a degree of latitude is 110.95 km.
    path = write(tmp_path, "名称,X座標,Y座標\n港,-110950,0\n")
    assert place(read(path, crs="EPSG:6673")[1][0]) == near(134 + 20 / 60, 35, within=1e-3)
    table, rows = read(path, prefecture="28")
    assert place(rows[0]) == near(134 + 20 / 60, 35, within=1e-3)
    assert "assumed" in table.warnings[0]
    for prefecture in (None, "01"):
        with pytest.raises(BadFile, match="--crs"):
            read(path, prefecture=prefecture)


def test_the_tokyo_datum_is_shifted(tmp_path):
    # Japan's geodetic origin, as defined before and after 2002.
    path = write(tmp_path, "名称,緯度,経度\n原点,35°39′17.5148″,139°44′40.5020″\n")
    assert place(read(path, crs="EPSG:4301")[1][0]) == near(139.741354, 35.658099, within=5e-5)


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(
    st.lists(st.text('港小学校ソ表合計※#a1 ,;"\n\t', min_size=1).map(str.strip), min_size=1, max_size=6),
    st.sampled_from(",\t;"),
    st.sampled_from(["utf-8", "cp932", "utf-16"]),
)
def test_a_row_with_coordinates_is_never_lost_whatever_its_name(tmp_path_factory, texts, delimiter, encoding):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(
        [["名称", "緯度", "経度"], *([t, 34.7, 135.2] for t in texts)]
    )
    path = write(tmp_path_factory.mktemp("list"), buffer.getvalue().encode(encoding))
    assert names(read(path, [NAME, Column("note", ("備考",))])[1]) == texts
