from tests.build import CITY
from tests.staff import Staff, polygon


def test_a_town_takes_counts_and_nothing_else(load, ask):
    load.coast()
    officer, path = Staff(CITY), f"towns/{CITY}0001"
    officer.send("PATCH", path, 200, needing_help=12, visitors=0)
    for name, value in [
        ("needing_help", "佐藤"),
        ("visitors", -1),
        ("population", 1),
        ("geometry", polygon(1, 2)),
    ]:
        assert officer.send("PATCH", path, 400, **{name: value})["parameter"] == name
    officer.send("PATCH", path, 200, needing_help=None)
    town = ask(path)["properties"]
    assert (town["needing_help"], town["visitors"], town["population"]) == (None, 0, 100)


def test_the_tide_is_set_within_its_bounds(load, ask):
    load.coast()
    officer, path = Staff(CITY), f"jurisdictions/{CITY}"
    officer.send("PATCH", path, 200, tide_m=0.85)
    assert officer.send("PATCH", path, 400, tide_m=85)["parameter"] == "tide_m"
    assert ask(path)["properties"]["tide_m"] == 0.85
