"""What a workbook says by its merged cells, its struck text and its sheets' names."""

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Font

from facilities.models import Facility
from tests.build import CITY

HEADER = ["名称", "住所", "地震", "津波", "収容人数"]


@pytest.fixture
def imported(load):
    def imported(book=None):
        if book:
            book.save(load.folder / "list.xlsx")
        load.file("shelters", load.folder / "list.xlsx", jurisdiction=CITY)
        return {each.name: each.details for each in Facility.objects.all()}

    return imported


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_a_merged_mark_covers_its_rows_and_columns_but_a_merged_capacity_counts_once(imported):
    book = workbook(
        ["避難場所一覧"], HEADER, ["校舎", "浜1", "○", "", 500], ["体育館", "", "", "", ""], ["園", "浜2"]
    )
    for cells in ("A1:E1", "B3:B4", "C3:D4", "E3:E4"):
        book.active.merge_cells(cells)
    found = {name: (each["tsunami"], each.get("capacity")) for name, each in imported(book).items()}
    assert found == {"校舎": ("yes", 500), "体育館": ("yes", None), "園": ("no", None)}
    assert Facility.objects.get(name="体育館").address == "浜1"


def test_a_name_merged_over_two_rows_is_one_shelter(imported):
    book = workbook([*HEADER, "電話"], ["浜荘", "浜1", "", "○", 50, "01"], ["", "", "", "", "", "02"])
    book.active.merge_cells("A2:A3")
    assert list(imported(book)) == ["浜荘"]


def test_a_struck_row_or_mark_is_no_yes(imported):
    book = workbook(HEADER, *([name, "浜", "○", "○", 50] for name in "甲乙丙"))
    for cell in ("A2", "D3"):
        book.active[cell].font = Font(strike=True)
    assert {name: each["tsunami"] for name, each in imported(book).items()} == {"乙": "no", "丙": "yes"}


def test_a_figure_that_is_struck_and_corrected_in_one_cell_reads_as_corrected(imported, load):
    with xlsxwriter.Workbook(load.folder / "list.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["浜荘", "浜1", "○", "○"])
        sheet.write_rich_string(1, 4, book.add_format({"font_strikeout": True}), "300", " 120")
    assert imported()["浜荘"]["capacity"] == 120


def test_each_kind_of_shelter_may_have_its_own_sheet(imported):
    book = workbook(["名称", "住所"], ["浜小学校", "浜1"], ["丘会館", "丘1"])
    book.active.title = "指定避難所"
    sheet = book.create_sheet("津波避難ビル")
    for row in (["名称", "住所"], ["浜小学校", "浜1"], ["浜荘", "浜2"]):
        sheet.append(row)
    found = {name: each.get("tsunami") for name, each in imported(book).items()}
    assert (found, Facility.objects.count()) == ({"浜小学校": "yes", "浜荘": "yes", "丘会館": None}, 3)
