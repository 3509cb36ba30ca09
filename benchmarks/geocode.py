"""How often the geocoder agrees with Geolonia's test addresses, and how fast it is."""

import csv
import time

from benchmarks.common import data_folder, installation, median_s


def main() -> None:
    folder = data_folder() / "addresses"
    with (folder / "tests_geolonia.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["町字"]]
    with installation("addresses", load=False):
        from geo import revisions
        from geo.addresses.geocoder import Match, geocode
        from geo.importing import import_files

        start = time.perf_counter()
        report = import_files("addresses", [folder / "town_points_japan.zip"])
        print(f"Town points: {report.counts()}, in {time.perf_counter() - start:.1f} s")

        def run() -> list[Match | None]:
            with revisions.read_once():
                return [geocode(row["住所"]).match for row in rows]

        start = time.perf_counter()
        matches = run()
        cold_s, warm_s = time.perf_counter() - start, median_s(run, 3)

    agreed = 0
    for row, match in zip(rows, matches, strict=True):
        expected = "/".join([row["都道府県"], row["市区町村"], row["町字"]])
        found = "/".join([match.prefecture, match.municipality, match.town]) if match else "no single match"
        if found.replace("ヶ", "ケ") == expected.replace("ヶ", "ケ"):
            agreed += 1
        else:
            print(f"  {row['住所']}: {found}, not {expected}")
    print(f"Agreement: {agreed:,} of {len(rows):,} ({agreed / len(rows):.2%})")
    print(f"Addresses a second: {len(rows) / cold_s:,.0f} at first, {len(rows) / warm_s:,.0f} once indexed")


if __name__ == "__main__":
    main()
