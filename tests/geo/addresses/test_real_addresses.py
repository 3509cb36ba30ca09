import csv

from geo.addresses.geocoder import geocode
from geo.db import revisions
from tests.real import DATA, needs_data

pytestmark = needs_data


def test_towns_agree_with_geolonia_for_99_in_100_addresses(load):
    load.file("addresses", DATA / "addresses" / "town_points_japan.zip")
    with (DATA / "addresses" / "tests_geolonia.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["町字"]]
    agreed = 0
    with revisions.read_once():
        for row in rows:
            match = geocode(row["住所"]).match
            found = f"{match.prefecture}/{match.municipality}/{match.town}" if match else ""
            expected = f"{row['都道府県']}/{row['市区町村']}/{row['町字']}"
            agreed += found.replace("ヶ", "ケ") == expected.replace("ヶ", "ケ")
    assert agreed / len(rows) >= 0.99
