import csv

from geo.addresses.geocoder import geocode
from geo.db import revisions
from tests.real import DATA, needs_data

pytestmark = needs_data
VARIANTS = {
    "宮城県塩釜市新浜町2丁目3-4": "塩竈市新浜町二丁目",
    "兵庫県芦\U000e0100屋市浜町3-4": "芦屋市浜町",
    "北海道網走市南4東2-6": "網走市南四条東二丁目",
    "静岡県浜松市南区中田島町100": "浜松市中央区中田島町",
}


def test_towns_agree_with_geolonia_for_99_in_100_addresses_and_variants_are_read(load):
    load.file("addresses", DATA / "addresses" / "town_points_japan.zip")
    for written, meant in VARIANTS.items():
        match = geocode(written).match
        assert (match.municipality + match.town, match.precision) == (meant, "town")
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
