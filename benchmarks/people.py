"""Compares people below, by each kind of evidence, with a count by homes that was made apart from Takadai."""

import csv

from benchmarks import common


def main() -> None:
    with (common.data_folder() / "expected" / "people_below_by_homes.csv").open() as file:
        cases = list(csv.DictReader(file))
    columns = {"reference": [int(case["people_below"]) for case in cases]}
    with common.installation():
        from django.db import transaction

        from evacuation.models import Road
        from geo.homes import surface
        from geo.models import Building, Jurisdiction, MeshCell, Town
        from tsunami.towns_below import towns_below
        from tsunami.water import Level

        def count() -> list[int]:
            asked = [
                (Jurisdiction.objects.find(case["code"]), Level(float(case["level_m"]))) for case in cases
            ]
            return [towns_below(*each)["summary"]["population_below"] or 0 for each in asked]

        columns["all loaded"] = count()
        with transaction.atomic():
            for left, removed in (("buildings", MeshCell), ("streets", Building), ("evenly", Road)):
                removed.objects.all().delete()
                surface.place(Town.objects.filter(jurisdiction__in=[case["code"] for case in cases]))
                columns[left] = count()
            transaction.set_rollback(True)
    print("code   level" + "".join(f"{name:>12}" for name in columns))
    for case, *people in zip(cases, *columns.values(), strict=True):
        print(f"{case['code']} {case['level_m']:>6}" + "".join(f"{each:12,}" for each in people))


if __name__ == "__main__":
    main()
