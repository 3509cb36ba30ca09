import pytest
import shapely
from django.db.models import Sum

from geo import codes
from geo.db import revisions
from geo.errors import BadFile, BadParameter
from geo.imports.engine import import_files
from geo.models import Jurisdiction, Town
from tests.build import box, geojson, geotiff, town
from tests.real import DATA, needs_data


def test_rows_sharing_a_code_are_one_town_and_water_is_none(load):
    report = load.towns(
        town(1, "島", box(0, 1), 70),
        town(2, "", box(1, 2), HCODE=8154),
        town(3, "未定", box(3, 4), KEY_CODE="14"),
        town(1, "島", box(5, 6), 30),
    )
    [stored] = Town.objects.all()
    assert (stored.population, len(stored.geom), report.read, report.skipped) == (100, 2, 4, 2)


def test_an_invalid_polygon_is_repaired_and_reported(load):
    bow_tie = shapely.Polygon([(139.3, 35.3), (139.31, 35.31), (139.31, 35.3), (139.3, 35.31)])
    assert "repaired (rows 1)" in load.towns(town(1, "蝶", bow_tie)).warnings[-1]
    assert Town.objects.get().geom.area == pytest.approx(0.00005)


def test_importing_again_writes_nothing(load):
    load.towns(town(1, "浜", box(0, 1)))
    version = revisions.version()
    assert load.towns(town(1, "浜", box(0, 1))).unchanged == 1
    assert revisions.version() == version
    assert load.towns(town(1, "浜", box(0, 1), 5)).updated == 1
    assert revisions.version() != version


def test_a_newer_census_replaces_only_the_towns_it_covers(load):
    load.towns(town(1, "旧", box(0, 2)), town(2, "隣", box(2, 3)))
    assert load.towns(town(3, "新一", box(0, 1)), town(4, "新二", box(1, 2)), name="2020").removed == 1
    assert list(Town.objects.values_list("name", flat=True)) == ["隣", "新一", "新二"]


def test_one_bad_row_keeps_the_whole_file_out_unless_it_is_skipped(db, tmp_path):
    path = geojson(tmp_path / "t.geojson", [town(1, "浜", box(0, 1)), town(2, "山", box(1, 2), "多数")])
    report = import_files("towns", [path])
    assert (report.applied, [each.row for each in report.rejected]) == (False, [2])
    assert not Jurisdiction.objects.exists()
    assert import_files("towns", [path], {"skip_bad_rows": True}).applied
    assert Town.objects.count() == 1


def test_a_dry_run_previews_and_stores_nothing(db, tmp_path):
    report = import_files(
        "towns", [geojson(tmp_path / "t.geojson", [town(1, "浜", box(0, 1))])], dry_run=True
    )
    assert (report.created, report.preview[0]["name"], Town.objects.count()) == (1, "浜", 0)


def test_a_wrong_kind_of_file_or_option_is_refused(db, tmp_path):
    with pytest.raises(BadFile, match=r"dem\.tif"):
        import_files("towns", [geotiff(tmp_path / "dem.tif", [1.0])])
    with pytest.raises(BadParameter, match="does not apply"):
        import_files("towns", [], {"error_m": 1})


@pytest.mark.parametrize(
    ("ward", "city"),
    [("14131", "14130"), ("14118", "14100"), ("14151", "14150"), ("22131", "22130"), ("13101", "13")],
)
def test_a_ward_belongs_to_its_own_city(ward, city):
    assert codes.parent_of(ward) == city


@pytest.mark.parametrize(
    ("cell", "code"), [("142034", "14203"), ("3207", "03207"), ("11002", "01100"), ("140007", "14")]
)
def test_a_code_is_read_in_any_form(cell, code):
    assert codes.from_cell(cell) == code


@needs_data
@pytest.mark.parametrize(
    ("file", "code", "name", "lon"),
    [
        ("estat_2010_kobe_hyogo_ward_28105.zip", "28105055004", "天王町４丁目", 135.16003),
        ("estat_2015_tottori_31.zip", "312012080", "矢矯", 134.09364),
    ],
)
def test_original_shapefiles_keep_their_names_and_places(load, file, code, name, lon):
    load.file("towns", DATA / "formats" / file)
    found = Town.objects.get(code=code)
    assert (found.name, found.geom.centroid.x) == (name, pytest.approx(lon, abs=0.001))


@needs_data
@pytest.mark.parametrize(
    ("file", "tolerance"),
    [("formats/N03-2025_kanagawa_14.zip", 0.02), ("towns/municipalities_japan_simplified.geojson", 0.15)],
    ids=["original", "heavily simplified"],
)
def test_n03_gives_wards_and_through_them_their_city(load, file, tolerance):
    load.file("municipalities", DATA / file, only="14")
    kawasaki = Jurisdiction.objects.get(code="14130")
    assert (kawasaki.children.count(), kawasaki.children.first().name) == (7, "川崎区")
    assert kawasaki.geom.transform(6677, clone=True).area / 1e6 == pytest.approx(144, rel=tolerance)


@needs_data
def test_the_real_towns_hold_the_census_population(real):
    people = {
        code: Town.objects.filter(code__startswith=code).aggregate(n=Sum("population"))["n"]
        for code in ("37206", "03207")
    }
    assert people == {"37206": 50_272, "03207": 35_642}
