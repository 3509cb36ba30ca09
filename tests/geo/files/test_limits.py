import gzip
import lzma
import sqlite3
from contextlib import closing, suppress

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geo.errors import BadFile
from geo.files import limits, open_table
from tests.fuzz.seeds import WORKBOOK
from tests.geo.files.samples import (
    LIST,
    collection,
    feature,
    listener,
    names,
    read,
    vector,
    workbook,
    write,
    zipped,
)

PACKERS = [gzip.compress, lzma.compress, lambda content: zipped({"a.csv": content, "__MACOSX/._a.csv": "x"})]


@pytest.mark.parametrize("pack", PACKERS)
def test_a_packed_list_is_read_and_a_cut_or_oversized_one_refused(tmp_path, pack, monkeypatch):
    packed = pack(LIST.encode())
    assert names(read(write(tmp_path, packed))[1]) == ["髙台小学校", "港公園"]
    with pytest.raises(BadFile, match="cut short"):
        read(write(tmp_path, packed[:-12]))
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MB)
    with pytest.raises(BadFile, match="limit of 1 MB, unpacked"):
        read(write(tmp_path, pack(b"a" * 2 * limits.MB)))


def test_a_zip_of_several_lists_asks_which_by_their_japanese_names(tmp_path):
    packed = zipped({"AAAA.csv": LIST, "b.csv": "名称\n浜\n"}).replace(b"AAAA", "一覧".encode("cp932"))
    path = write(tmp_path, packed, "a.zip")
    with pytest.raises(BadFile, match=r"一覧\.csv, b\.csv.*--sheet"):
        read(path)
    assert read(path, sheet="一覧")[0].name == "a.zip, 一覧.csv"


def test_one_name_in_two_folders_is_one_list_only_if_the_formats_differ(tmp_path):
    formats = zipped({"CSV/a.csv": LIST, "Text/a.tsv": LIST})
    assert read(write(tmp_path, formats, "a.zip"))[0].name.startswith("a.zip, ")
    years = zipped({"2019/a.csv": LIST, "2020/a.csv": LIST})
    with pytest.raises(BadFile, match="several files"):
        read(write(tmp_path, years, "b.zip"))


def test_a_workbook_with_one_far_off_cell_is_refused_before_it_is_loaded(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "名称"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(BadFile, match="cells a sheet"):
        read(tmp_path / "a.xlsx")


def test_a_workbook_is_measured_unpacked(tmp_path, monkeypatch):
    path = workbook(tmp_path, a=[["名称"], *([f"{n}" + "港" * 10_000] for n in range(50))])
    monkeypatch.setattr(limits, "DOCUMENT_BYTES", limits.MB)
    with pytest.raises(BadFile, match="unpacked"):
        read(path)


@pytest.mark.parametrize(
    "content",
    [b"", b" \n", b"%PDF-1.7", b"\xd0\xcf\x11\xe0", b"<!DOCTYPE html>", b'{"a": 1}', bytes(range(256))],
)
def test_a_wrong_kind_of_file_is_refused_by_name(tmp_path, content):
    with pytest.raises(BadFile, match=r"^list\.csv: "):
        read(write(tmp_path, content), [])


@pytest.mark.parametrize(
    "content",
    [
        '<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>/vsicurl/URL</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>",
        "fgb\x03fgb\x01<OGRVRTDataSource><OGRVRTLayer><SrcDataSource>/vsicurl/URL</SrcDataSource>",
        collection(feature(None), crs={"type": "link", "properties": {"href": "URL"}}),
        "<kml><NetworkLink><Link><href>URL</href></Link></NetworkLink></kml>",
        '<!DOCTYPE kml [<!ENTITY a SYSTEM "URL">]><kml><Placemark><name>&a;</name></Placemark></kml>',
    ],
)
def test_a_file_that_points_elsewhere_is_refused_and_nothing_is_fetched(tmp_path, content):
    with listener() as (url, requests), pytest.raises(BadFile):
        read(write(tmp_path, content.replace("URL", url), "a.shp"))
    assert requests == []


def test_a_path_that_gdal_would_take_for_a_url_is_only_a_missing_file(tmp_path):
    with listener() as (url, requests), pytest.raises(BadFile, match="no such file"):
        read(tmp_path / f"/vsicurl/{url}")
    assert requests == []


def test_a_prj_that_names_a_grid_file_is_refused(tmp_path):
    path = vector(tmp_path / "a.shp")
    path.with_suffix(".prj").write_text(f"+proj=longlat +ellps=bessel +nadgrids=@null,{tmp_path}/a.gsb")
    with pytest.raises(BadFile, match="--crs"):
        read(path)


def test_a_geopackage_virtual_table_is_not_read(tmp_path):
    path = vector(tmp_path / "a.gpkg", layer="a")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        sql = f"CREATE VIRTUAL TABLE b USING VirtualOGR('{write(tmp_path, LIST)}')"
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'b', 'b', 0, ?)", [sql])
        database.execute("UPDATE gpkg_contents SET table_name = 'b'")
    with pytest.raises(BadFile, match="virtual tables"):
        read(path)


@pytest.fixture(scope="module")
def sound_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    paths = [vector(folder / f"a.{suffix}") for suffix in ("fgb", "gpkg", "geojson", "shp")]
    shapefile = zipped({f"a.{s}": (folder / f"a.{s}").read_bytes() for s in ("shp", "shx", "dbf", "prj")})
    paths[-1] = workbook(folder, a=[["名称"], ["港"]])
    return folder, [LIST.encode(), shapefile, *(path.read_bytes() for path in paths)]


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.integers(0, 5), st.integers(0, 10**6), st.binary(min_size=1, max_size=4))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(sound_files, which, at, noise):
    folder, contents = sound_files
    content = contents[which]
    at %= len(content)
    with suppress(BadFile):
        read(write(folder, content[:at] + noise + content[at + len(noise) :]), [])


def edited_workbook(folder, old, new):
    sheet = "xl/worksheets/a.xml"
    assert old in WORKBOOK[sheet]
    return write(folder, zipped(WORKBOOK | {sheet: WORKBOOK[sheet].replace(old, new)}), "a.xlsx")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1.5", "1e10", "formatted as a time"),
        ("1.5", "-1e300", "damaged"),
        (
            "</sheetData>",
            '<row r="1000000">' + "<c><v>1</v></c>" * 200 + "</row></sheetData>",
            "cells a sheet",
        ),
        (
            "</sheetData>",
            "<row/>" * 9000 + '<row><c r="XFD1"><v>1</v></c></row></sheetData>',
            "cells a sheet",
        ),
        ('r="F2"', 'r="XFD0000000001048576"', "cells a sheet"),
        ('r="F2" t="b"', 't="b"r="XFD1048576"', "cells a sheet"),
    ],
    ids=["overflow", "panic", "unplaced cells", "unplaced rows", "zeros", "no space"],
)
def test_a_sheet_that_the_library_cannot_hold_is_refused(tmp_path, old, new, cause):
    with pytest.raises(BadFile, match=cause):
        read(edited_workbook(tmp_path, old, new))


def test_text_that_looks_like_cell_references_is_measured_without_backtracking(tmp_path):
    _, rows = read(edited_workbook(tmp_path, "<sheetData>", "<sheetData>" + ' r="1"' * 100_000))
    assert names(rows) == ["港"]


def test_a_table_past_the_row_limit_is_refused_before_any_row_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3000)
    rows = "名称,備考\n" + '公園,"二\n行"\n,\n' * 3000
    assert len(read(write(tmp_path, rows.encode()))[1]) == 3000
    with (
        pytest.raises(BadFile, match="limit of 3,000 rows"),
        open_table(write(tmp_path, f"{rows}園,\n".encode()), []),
    ):
        pytest.fail("It was opened.")
