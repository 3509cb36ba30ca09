"""The five governments' plans, alone and on the real data."""

import csv
import io

import pytest
from django.contrib.gis.geos import Point
from rich.console import Console

from facilities.models import Facility, SpecialArea
from geo.imports.engine import import_files
from geo.models import Jurisdiction
from takadai import regions
from tests.build import names
from tests.real import DATA, needs_data
from tsunami.models import Zone

MUNICIPAL = DATA / "expected" / "municipal_files.csv"


@pytest.fixture
def plans(db):
    for plan in regions.plans():
        regions.load(plan, Console(file=io.StringIO()))


def test_with_no_data_the_plans_are_served_by_name(plans, ask):
    summary = ask("zones/kobe-target/towns")["summary"]
    assert (summary["towns"], summary["towns_marked"], summary["population"]) == (136, 32, None)
    assert ask("radio-stations", jurisdiction="14203")["count"] == 126
    assert [
        ask("facilities", jurisdiction="37206", kind=kind)["count"]
        for kind in ("staging_base", "housing_site")
    ] == [10, 7]
    master = Facility.objects.get(details__role="master").details
    assert (master["power_w"], master["frequency_mhz"]) == (5, 61.49)
    grouped = set(Jurisdiction.objects.filter(groups__isnull=False).values_list("code", flat=True))
    assert (len(grouped), grouped & {"14100", "14130"}) == (31, set())


def test_kujis_area_is_answered_from_its_lots(plans, ask):
    expected = {
        "閉伊口第8地割105番地2": True,
        "岩手県久慈市夏井町閉伊口第８地割１００番７": True,
        "久慈市夏井町閉伊口8-105-2": True,
        "夏井町鳥谷第五地割七十八番": True,
        "閉伊口第8地割105番4": False,
        "閉伊口第5地割105番2": False,
        "閉伊口第8地割105番": None,
        "久慈市夏井町閉伊口": None,
    }
    assert len(SpecialArea.objects.get().lots) == 201
    assert {
        address: ask("special-areas/at", address=address)["summary"]["inside"] for address in expected
    } == expected


@needs_data
@pytest.mark.parametrize(
    ("slug", "file", "totals"),
    [
        ("kobe-caution", "tsunami_caution_area", (300, 108_284, 0)),
        ("kobe-target", "evacuation_target_districts", (136, 53_884, 32)),
    ],
)
def test_kobes_lists_are_the_expected_towns(real, ask, slug, file, totals):
    answer = ask(f"zones/{slug}/towns")
    assert {row["code"] for row in answer["results"]} == set(
        (DATA / "expected" / f"kobe_{file}_town_codes.txt").read_text().split()
    )
    assert tuple(answer["summary"][key] for key in ("towns", "population", "towns_marked")) == totals
    assert answer["unknown"] == []
    assert "兵庫消防署運南出張所" in names(ask(f"zones/{slug}/facilities")["results"])


@needs_data
def test_kobes_printed_slip_is_resolved_and_reported(real, ask):
    notes = {row["name"]: row["note"] for row in ask("zones/kobe-caution/towns")["results"]}
    assert notes["深江北町５丁目"] == "深江+北町5丁目 was read as 深江北町５丁目."


@needs_data
def test_kobes_shore_follows_the_sea_and_keeps_out_of_the_mountains(real):
    shore = Zone.objects.get(slug="kobe-target").shore
    suma_beach = Point(135.118, 34.6425)
    assert shore.distance(suma_beach) < 0.001
    assert shore.extent[3] < 34.73


@needs_data
def test_hiratsukas_stations_are_all_placed(real):
    stations = Facility.objects.filter(jurisdiction="14203", details__role="sub")
    assert stations.filter(stands_in="14203").count() == 124
    assert stations.filter(precision__in=["block", "house"]).count() >= 28
    newer = stations.filter(address__regex="(山下|大神|高根|万田).丁目")
    assert [bool(station.position_note) for station in newer] == [True] * 6


@needs_data
def test_a_shelter_in_gsis_list_and_kobes_is_one_and_the_stricter_wins(real, ask):
    [school] = Facility.objects.filter(kind="shelter", name="東灘小学校")
    assert (school.details["tsunami"], school.listings.count()) == ("no", 3)
    assert ("conflict", "東灘小学校") in [
        (row["finding"], row["name"]) for row in ask("zones/kobe-target/check")["results"]
    ]


@needs_data
def test_kujis_outline_is_approximate_and_holds_its_establishment(real):
    area = SpecialArea.objects.get()
    assert area.approximate
    assert area.geom.contains(Facility.objects.get(kind="establishment").geom)


@needs_data
@pytest.mark.parametrize("kind", ["shelters", "facilities"])
def test_lists_as_governments_publish_them_need_no_option(db, kind):
    with MUNICIPAL.open(encoding="utf-8") as file:
        lists = list(csv.DictReader(file))
    assert len(lists) == 10
    for expected in lists:
        code = expected["file"].split("/")[-1][:5].replace("kobe_", "28100")
        report = import_files(kind, [DATA / expected["file"]], {"jurisdiction": code}, dry_run=True)
        assert (report.read, report.created, report.rejected) == (
            int(expected["rows"]),
            int(expected["rows"]),
            [],
        ), expected["file"]
        position = [float(expected[key]) if expected[key] else None for key in ("first_lon", "first_lat")]
        first = report.preview[0]
        assert (first["name"], [first["lon"], first["lat"]]) == (
            expected["first_name"],
            pytest.approx(position, abs=1e-6),
        )


@needs_data
def test_a_slip_in_a_lots_address_is_unknown_and_only_another_town_is_outside(real, ask):
    expected = {
        "久慈市夏井町第8地割105番2": None,
        "久慈市夏井町閉伊ロ第8地割105番2": None,
        "久慈市夏井町閉伊口第8地割105番4、105番2": None,
        "久慈市川崎町1番1号": False,
    }
    assert {
        address: ask("special-areas/at", address=address)["summary"]["inside"] for address in expected
    } == expected
