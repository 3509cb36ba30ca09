import csv
import io
import json

import pytest
from django.core.management import call_command

from geo.db import revisions
from geo.errors import TakadaiError
from tests.build import SEA, at, box, geojson, geotiff, table, town


def takadai(*arguments):
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output)
    return output.getvalue()


@pytest.fixture
def region(tmp_path):
    geojson(tmp_path / "towns.geojson", [town(1, "[b]浜", box(1, 2))])
    geotiff(tmp_path / "dem.tif", [SEA, 1.0])
    path = tmp_path / "region.toml"
    path.write_text("""
        source = [{kind = "terrain", file = "dem.tif", error_m = 0.3}, {kind = "towns", file = "towns.geojson"}]
        scenario = [{slug = "low", name = "低", jurisdiction = "14203", level_m = 2.5}]
    """)
    return path


def test_below_prints_a_table_csv_and_json(db, region):
    takadai("load", region)
    asked = ("below", 2.5, "--jurisdiction", "14203")
    assert "Towns below: 1 of 1." in takadai(*asked)
    assert "[b]浜" in takadai(*asked)
    assert next(csv.DictReader(io.StringIO(takadai(*asked, "--format", "csv"))))["name"] == "[b]浜"
    assert json.loads(takadai(*asked, "--format", "json"))["results"][0]["lowest_m"] == 1.0


def test_below_names_a_bad_argument_as_it_is_typed(sample):
    with pytest.raises(TakadaiError, match=r"^LEVEL: nan is not a number"):
        takadai("below", "nan", "--jurisdiction", "99201")
    with pytest.raises(TakadaiError, match=r"^--jurisdiction: Nothing is loaded for 平塚市"):
        takadai("below", "2", "--jurisdiction", "14203")


def test_loading_a_region_twice_changes_nothing(db, region):
    takadai("load", region)
    version = revisions.version()
    assert "already loaded" in takadai("load", region.parent)
    assert revisions.version() == version


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name = ", "not a readable TOML"),
        ("[[sources]]", "sources is not a part"),
        ('[[source]]\nkind = "towns"\nfile = "gone.zip"', "gone.zip is missing"),
        ('[[source]]\nkind = "terrain"\nfile = "dem.tif"\nerror = 1', "error: It does not apply"),
    ],
)
def test_a_bad_region_names_its_fault(db, region, text, cause):
    region.write_text(text)
    with pytest.raises(TakadaiError, match=f"^region.toml.*{cause}"):
        takadai("load", region)


def test_import_reports_as_json_and_says_where_what_and_what_to_do(db, tmp_path):
    good = table(tmp_path / "s.csv", [{"呼び名": "甲", **at(1)}], "cp932")
    told = ("--jurisdiction", "14203", "--column", "name=呼び名")
    report = json.loads(takadai("import", "shelters", good, *told, "--dry-run", "--format", "json"))
    assert (report["read"], report["created"], report["preview"][0]["name"]) == (1, 1, "甲")
    bad = table(tmp_path / "s.csv", [{"呼び名": "甲", "緯度": 135.19, "経度": 34.68}])
    with pytest.raises(
        TakadaiError, match=r"(?s)s.csv, row 2: .*swapped.*Nothing was imported.*--skip-bad-rows"
    ):
        takadai("import", "shelters", bad, *told)


def test_the_models_and_the_migrations_agree(db):
    assert "No changes detected" in takadai("makemigrations", "--check", "--dry-run")
