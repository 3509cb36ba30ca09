"""What an import says that it will change, and what it did not read."""

from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection

from facilities.models import Facility, Listing
from geo.files import limits
from geo.imports.engine import import_files
from geo.models import Source
from geo.text import speaking
from tests.build import CITY, at, table


def building(name, column, **more):
    return {"名称": name, "種別": "津波避難ビル", "階数": "", "収容人数": "50", **at(column), **more}


def gsi(name, **flags):
    return {"共通ID": "E1420300001201", "施設・場所名": name, **flags, **at(1)}


def test_a_dry_run_tells_who_gains_and_loses_a_refuge(load, tmp_path):
    load.shelters(building("甲", 1), building("乙", 2), building("丙", 3))
    rows = [
        building("甲", 1, 階数="5"),
        building("乙", 2, 種別="指定解除"),
        building("丁", 4),
        building("戊", 5),
    ]
    report = import_files(
        "shelters", [table(tmp_path / "list.csv", rows)], {"jurisdiction": CITY}, dry_run=True
    )
    assert report.consequences == [
        "4 rows: 2 become tsunami refuges, 1 are tsunami refuges already, 2 stop being one, "
        "2 of the tsunami buildings have no height."
    ]
    lost = [point["name"] for point in report.points if point["outcome"] == "stop_being_refuges"]
    assert (set(lost), report.removals, len(report.points)) == ({"乙", "丙"}, ["丙"], 5)
    assert Facility.objects.filter(details__tsunami="yes").count() == 3


def test_the_rows_of_an_earlier_file_of_the_same_name_can_be_kept(load):
    load.shelters(building("甲", 1))
    assert load.shelters(building("乙", 2), keep_earlier=True).removals == []
    assert Facility.objects.count() == 2


@pytest.mark.parametrize(("refuges", "said"), [(0, "None of its rows"), (1, "Only 1 of its 10")])
def test_few_refuges_are_the_first_warning(load, refuges, said):
    rows = [{"名称": str(n), "津波": "○" if n < refuges else "", "収容人数": "多数"} for n in range(10)]
    assert said in load.shelters(*rows).warnings[0]


def test_unused_columns_are_named_and_the_likely_ones_asked_about(load):
    report = load.shelters(building("甲", 1, 電話="0", 建物高さ="20", 高波="○", 備蓄の有無="○"))
    assert report.unused_columns == ["電話", "建物高さ", "高波", "備蓄の有無"]
    asked = [header for header in report.unused_columns if any(header in each for each in report.warnings)]
    assert asked == ["建物高さ", "高波"]


def test_the_command_line_previews_in_japanese(db, tmp_path, capsys):
    path = table(tmp_path / "list.csv", [building("甲", 1, 電話="0")])
    with speaking("ja"):
        call_command("import", "shelters", str(path), "--jurisdiction", CITY, "--dry-run")
    printed = capsys.readouterr().out
    assert printed.startswith("1 行: 1 か所が新たに津波の避難先になります")
    assert ("読み取らない列: 電話" in printed, "yes" in printed, "True" in printed) == (True, False, False)


@pytest.mark.parametrize("order", [1, -1])
def test_a_blank_in_gsis_list_cancels_no_designation(load, order):
    lists = [("city", building("浜荘", 1)), ("14000_2", gsi("浜荘", 津波="", 洪水="1"))]
    for name, row in lists[::order]:
        load.shelters(row, name=name)
    shelter = Facility.objects.get()
    assert (shelter.details["tsunami"], shelter.conflicts) == ("yes", {})


def test_gsis_prefecture_file_gets_gsis_credit_and_caution(load):
    load.shelters(gsi("浜荘", 津波="1"), name="14000_2")
    source = Source.objects.get()
    assert ("国土地理院" in source.credit, "最新でない" in source.note) == (True, True)


def test_upgrading_restores_a_designation_that_gsis_blank_had_cancelled(load):
    load.shelters(building("浜荘", 1, 洪水="×"), name="city")
    load.shelters(gsi("浜荘", 津波="", 洪水="1"), name="14000_2")
    # As version 0.1.0 stored them.
    Source.objects.filter(key__contains="gsi").update(key="shelters:14203:14000_2", credit="", note="")
    Listing.objects.filter(key__startswith="E").update(details={"tsunami": "no", "flood": "yes"})
    shelter = Facility.objects.get()
    Facility.objects.update(
        details=shelter.details | {"tsunami": "no"},
        conflicts=shelter.conflicts | {"tsunami": [["14000_2.csv", "no"], ["city.csv", "yes"]]},
    )
    migration = import_module("facilities.migrations.0005_gsi_blanks")
    with connection.schema_editor() as editor:
        for operation in migration.Migration.operations:
            operation.code(apps, editor)
    shelter.refresh_from_db()
    assert (shelter.details["tsunami"], shelter.details["flood"], list(shelter.conflicts)) == (
        "yes",
        "no",
        ["flood"],
    )
    assert list(Source.objects.exclude(credit="").values_list("key", flat=True)) == ["shelters:14203:14000_2"]
    assert load.shelters(gsi("浜荘", 津波="", 洪水="1"), name="14000_2").created == 0


@pytest.mark.parametrize(
    ("header", "most"), [("名称", limits.NAME_CHARACTERS), ("備考", limits.CELL_CHARACTERS)]
)
def test_an_overlong_cell_is_refused_with_its_limit(load, header, most):
    rows = [building(str(extra), 1) | {"備考": "", header: "長" * (most + extra)} for extra in (0, 1)]
    report = load.shelters(*rows, skip_bad_rows=True)
    assert (report.created, [f"may have {most:,}" in each.reason for each in report.rejected]) == (1, [True])


def test_gsis_list_of_places_to_stay_is_not_expected_to_name_refuges(load):
    assert not any("None of its rows" in each for each in load.shelters(gsi("体育館")).warnings)
