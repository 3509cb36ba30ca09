"""The atlas, read back with PDFium."""

import re
import unicodedata

import numpy as np
import openpyxl
import pypdfium2
import pytest
import zxingcpp
from hypothesis import given, settings
from hypothesis import strategies as st

from facilities.models import Facility
from geo.imports.declarations import declare
from geo.models import Jurisdiction
from layers.printing.atlas.arrows import Arrows
from layers.printing.atlas.book import Book
from layers.printing.atlas.cover import cover
from layers.printing.subject import Subject
from tests.build import CITY, SEA, at, box, town
from tests.real import DATA, needs_data
from tsunami.water import Level

MM = 72 / 25.4


def plain(text):
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))


@pytest.fixture
def atlas(client):
    def atlas(**parameters):
        response = client.get("/print/atlas.pdf", parameters)
        assert response.status_code == 200, response.content.decode()
        return pypdfium2.PdfDocument(response.content)

    return atlas


def map_and_list(page):
    """The words on an A3 sheet's map, and its list as one text."""
    text, split = page.get_textpage(), 330 * MM
    on_map = text.get_text_bounded(0, 40 * MM, split, 262 * MM)
    return on_map, plain(text.get_text_bounded(split, 40 * MM, 420 * MM, 262 * MM))


@pytest.fixture
def slope(load):
    """From the sea in the west, the ground rises 1 m a cell along one street, to a hill of 30 m."""
    load.terrain([[SEA, *range(1, 13), 30, 30]] * 3)
    load.towns(town(1, "浜", box(1, 15, 0, 3)))
    load.roads(([(column, 1) for column in range(1, 15)], {"name": "山手通り"}))
    return load


def starts(level_m):
    book = Book(Subject(Jurisdiction.objects.get(code=CITY), Level(level_m), None), "A3", "")
    return list(Arrows(book.contents).on(book.contents.frame))


def test_a_sheet_has_its_refuges_streets_landmarks_credits_and_qr_code_and_no_speaker(slope, atlas):
    slope.shelters({"name": "浜ビル", "種別": "津波避難ビル", "階数": "9", **at(2, 0)}, name="ichiran_final")
    slope.list("facilities", [{"name": "浜駅", **at(5, 2)}], "stations")
    slope.list("radio-stations", [{"name": "浜子局", **at(3, 2)}], "radio")
    declare("jurisdiction", {"code": CITY, "site_url": "https://bousai.example.jp/go/"})
    overview, sheet = atlas(jurisdiction=CITY, level_m=11)
    on_map, listed = map_and_list(sheet)
    assert "1浜ビル" in listed and "1" in on_map.split()
    assert "山手通り" in plain(on_map) and "浜駅" in on_map
    assert "地区別の図1浜" in map_and_list(overview)[1]
    whole = plain(sheet.get_textpage().get_text_range())
    assert "平塚市避難場所・避難所" in whole and "1:7,500" in whole
    assert [
        word
        for word in ("ichiran_final", ".csv", ".tif", "スピーカー", "住民からは開けません")
        if word in whole
    ] == []
    [code] = zxingcpp.read_barcodes(sheet.render(scale=2).to_pil())
    assert code.text == "https://bousai.example.jp/go/"


def test_arrows_lead_above_the_worst_known_water_and_not_just_out_of_the_printed_one(slope):
    declare("scenario", {"slug": "largest", "name": "最大", "jurisdiction": CITY, "level_m": 8.5})
    declare("jurisdiction", {"code": CITY, "arrival_min": 60})
    ways = [start.way for start in starts(3)]
    assert ways and all(ways)
    # Column 9 is the first at 9 m, and begins half a cell before its centre.
    assert all(way.coords[-1][0] >= at(8.5)["lon"] for way in ways)


def test_no_arrow_is_drawn_where_the_walk_would_not_be_in_time(slope):
    declare("jurisdiction", {"code": CITY, "arrival_min": 6})
    found = starts(3)
    assert found and not any(start.way for start in found)


def test_a_refuge_too_low_for_the_largest_tsunami_says_so_whatever_its_status_today(slope, atlas):
    slope.shelters({"name": "低いビル", "種別": "津波避難ビル", "階数": "3", **at(1, 0)})
    Facility.objects.update(status="closed")
    _, sheet = atlas(jurisdiction=CITY, level_m=3)
    assert "1低いビル最大の想定では高さ不足" in map_and_list(sheet)[1]
    assert "T.P.+11m(仮定)より高い場所" in plain(sheet.get_textpage().get_text_range())


@needs_data
def test_every_one_of_takamatsus_buildings_is_numbered_on_a_sheet_and_listed_there(load, atlas):
    path = DATA / "shelters" / "takamatsu_tsunami_buildings.xlsx"
    load.file("municipalities", DATA / "towns" / "municipalities_japan_simplified.geojson", only="37201")
    load.file("shelters", path, jurisdiction="37201", role="tsunami_building")
    names = {plain(row[3]) for row in list(openpyxl.load_workbook(path).active.values)[1:] if row[3]}
    assert len(names) > 100
    sheets = [map_and_list(page) for page in atlas(jurisdiction="37201", level_m=3.8)][1:]

    def is_numbered(name):
        return any(
            number in re.findall(r"\d+", on_map)
            for on_map, listed in sheets
            for found in re.findall(rf"(\d+){re.escape(name)}", listed)
            # The line before may end in a figure.
            for number in (found[-1:], found[-2:], found[-3:])
        )

    assert [name for name in names if not is_numbered(name)] == []


@settings(max_examples=15)
@given(st.lists(st.tuples(st.floats(0, 9000), st.floats(0, 9000)), min_size=1, max_size=25))
def test_every_point_lies_on_the_sheet_that_was_placed_for_it(points):
    xy, size = np.array(points), np.array([2000, 1400])
    windows = cover(xy, size)
    assert sorted(index for each in windows for index in each.points) == list(range(len(xy)))
    assert all((np.abs(xy[each.points] - each.centre) <= size / 2).all() for each in windows)


def test_a_straight_coast_takes_no_more_sheets_than_its_length_needs():
    coast = np.array([(x, y) for x in range(0, 5900, 50) for y in (0, 900)], float)
    assert len(cover(coast, np.array([2000, 1400]))) == 3
