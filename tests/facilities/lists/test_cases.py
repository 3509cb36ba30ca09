"""One made-up file for each way in which a list has been misread. test_meaning.py has other spellings of each."""

from pathlib import Path

import pytest

from facilities.models import Facility
from geo.errors import BadFile
from geo.geometry.shapes import GEOD
from tests.build import CITY

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def case(load):
    def case(name, kind="shelters", jurisdiction=CITY, **options):
        return load.file(kind, CASES / name, jurisdiction=jurisdiction, **options)

    return case


def in_file_order():
    """Each file's rows run from east to west."""
    return sorted(Facility.objects.all(), key=lambda facility: -facility.geom.x)


def each(key):
    return [facility.details.get(key) for facility in in_file_order()]


@pytest.mark.parametrize("order", [1, -1], ids=["terrain first", "list first"])
def test_a_height_above_the_sea_is_not_one_above_the_ground(case, ask, order):
    imports = [
        lambda: case("site-terrain.tif", "terrain", None, error_m=0.3),
        lambda: case("height-datum.csv", jurisdiction="37206"),
    ]
    for run in imports[::order]:
        run()
    assert ask("shelters")["features"][0]["properties"]["refuge_height_m"] == 8.5


def test_a_withdrawn_designation_is_not_fit(case):
    report = case("false-yes.csv")
    assert (each("tsunami"), each("tsunami_building")) == (["no"], [None])
    assert any("withdrawn" in warning and "旧なぎさ荘" in warning for warning in report.warnings)


def test_a_category_designates_for_tsunami(case):
    case("tsunami-designation.csv")
    assert (each("tsunami"), each("tsunami_building")) == (["yes", "yes"], [None, True])


def test_a_column_of_crosses_is_named_and_its_blanks_can_be_declared_fit(case):
    assert any("marks only the unfit" in warning for warning in case("only-crosses.csv").warnings)
    assert each("tsunami") == ["no", "no"]
    case("only-crosses.csv", blanks_fit=True)
    assert each("tsunami") == ["no", "yes"]


def test_the_national_p20_layout(case):
    case("p20-layout.csv")
    assert (Facility.objects.get().address, each("capacity"), each("tsunami")) == (
        "神奈川県平塚市",
        [300],
        ["yes"],
    )


def test_another_citys_row_is_passed_over(case):
    report = case("row-municipality.csv")
    assert (report.created, report.skipped, Facility.objects.get().name) == (1, 1, "浜の公園")


def test_a_prefectures_rows_go_each_to_its_own_city(case):
    case("row-municipality.csv", jurisdiction="14")
    assert list(Facility.objects.values_list("jurisdiction", flat=True)) == ["14203", "14207"]


def test_a_tsunami_refuge_holds_its_short_stay_capacity(case):
    assert case("dropped-column.csv").unused_columns == []
    assert each("capacity") == [400, 2000]


def test_a_compound_capacity_is_at_least_its_least_and_keeps_its_words(case):
    case("compound-figure.csv")
    assert (each("capacity"), each("remarks")) == ([300], ["想定収容人数: 屋内300人／屋外1200人"])


def test_a_merged_mark_marks_both_rows(case):
    case("sheet-format.xlsx")
    assert each("tsunami") == ["yes", "yes"]


def test_a_datum_column_shifts_its_row(case):
    """GSI's rule of thumb near Tokyo: 12 seconds north, and 12 west."""
    case("datum-column.csv")
    assert GEOD.inv(*Facility.objects.get().geom.coords, 139.35 - 11.5 / 3600, 35.32 + 11.8 / 3600)[2] < 20


def test_a_name_column_is_known_by_its_shape(case):
    assert case("name-header.csv").created == 1


def test_a_file_with_only_a_header_says_so(case):
    with pytest.raises(BadFile, match="only a header"):
        case("no-rows-message.csv")


def test_care_homes_and_clinics_are_known_by_their_names(case):
    case("facility-kind.csv", "facilities")
    assert [each.name for each in Facility.objects.exclude(kind="care_home")] == ["なぎ内科クリニック"]
    assert Facility.objects.filter(kind="hospital").count() == 1


def test_a_stations_name_is_not_its_address(case):
    case("radio-list.csv", "radio-stations")
    station = Facility.objects.get()
    assert (station.name, station.details["number"], station.address) == ("浜第一", "7", "平塚市高浜台1-1")
