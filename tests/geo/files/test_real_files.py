import csv

import pytest

from geo.files import Column, values
from tests.geo.files.samples import NAME, near, place, read
from tests.real import DATA, needs_data

pytestmark = needs_data


def test_every_municipal_list_gives_its_row_count_and_first_row():
    with (DATA / "expected/municipal_files.csv").open(encoding="utf-8-sig") as file:
        lists = list(csv.DictReader(file))
    assert lists
    for expected in lists:
        _, rows = read(DATA / expected["file"])
        assert (len(rows), rows[0].values["name"]) == (int(expected["rows"]), expected["first_name"])
        assert not any(row.problem for row in rows)
        if expected["first_lon"]:
            assert place(rows[0]) == near(float(expected["first_lon"]), float(expected["first_lat"]))


def test_kobes_hazard_marks_add_up_to_the_totals_at_the_foot_of_its_list():
    hazards = [Column(name, (name,)) for name in ("津波", "洪水", "土砂災害", "備考")]
    table, rows = read(DATA / "shelters/kobe_indoor_2017.csv", [NAME, *hazards])
    assert "備考" in table.matched
    fit = [sum(values.flag(row.values[hazard.key]) == "yes" for row in rows) for hazard in hazards[:3]]
    assert fit == [211, 312, 290]


@pytest.mark.parametrize(
    ("file", "field", "prefecture", "lon", "lat"),
    [
        ("estat_2010_kobe_hyogo_ward_28105.zip", "KEN_NAME", "兵庫県", 135.2, 34.7),
        ("estat_2015_tottori_31.zip", "KEN_NAME", "鳥取県", 134.2, 35.5),
        ("N03-2025_kanagawa_14.zip", "N03_001", "神奈川県", 139.6, 35.5),
    ],
)
def test_original_shapefiles_keep_their_names_and_places(file, field, prefecture, lon, lat):
    _, rows = read(DATA / "formats" / file, [])
    assert rows[0].cells[field] == prefecture
    assert rows[0].geometry.bounds[:2] == near(lon, lat, within=0.1)
    assert not any(row.problem or "\ufffd" in "".join(row.cells.values()) for row in rows)


def test_all_32_noto_inundation_polygons_are_usable():
    _, rows = read(DATA / "formats/noto_2024_inundation.fgb", [])
    assert [row.geometry.area > 0 for row in rows] == [True] * 32
