import pytest

from tests.build import CITY, names
from tests.staff import Staff, everything, point, polygon
from tsunami.models import Zone

BOW_TIE = [[139.301, 35.299], [139.303, 35.3], [139.303, 35.299], [139.301, 35.3], [139.301, 35.299]]


@pytest.fixture
def officer(load):
    load.coast()
    return Staff(CITY)


def test_a_zone_is_drawn_then_picked_then_pasted_and_each_replaces_the_last(officer, ask):
    slug = officer.send("POST", "zones", 201, polygon(1, 3), name="区域", classes=["major"])["properties"][
        "slug"
    ]
    assert names(ask(f"zones/{slug}/towns")["results"]) == ["浜"]
    picked = officer.send("PATCH", f"zones/{slug}", 200, towns=[f"{CITY}0002"])
    assert (picked["properties"]["defined_by"], picked["properties"]["classes"]) == ("list", ["major"])
    assert names(ask(f"zones/{slug}/towns")["results"]) == ["堤"]
    pasted = officer.send("PATCH", f"zones/{slug}", 200, districts="新田、竜宮")
    assert "竜宮" in " ".join(pasted["warnings"])
    assert names(ask(f"zones/{slug}/towns")["results"]) == ["新田"]
    entry = officer.changes(kind="zone")[0]
    assert (entry["before"], entry["after"]) == ({"districts": ["堤"]}, {"districts": ["新田", "竜宮"]})


def test_a_feature_sent_back_as_served_changes_only_what_differs(officer, ask):
    officer.send("POST", "zones", 201, name="旧", slug="list", districts="浜")
    served = ask("zones/list")
    stored = officer.send(
        "PATCH", "zones/list", 200, served["geometry"], **served["properties"] | {"name": "新"}
    )
    assert stored["properties"] == served["properties"] | {"name": "新"}


def test_a_zone_follows_its_scenario_which_cannot_be_removed_from_under_it(officer, ask):
    officer.send("POST", "scenarios", 201, name="想定", slug="level", level_m=1)
    officer.send("POST", "zones", 201, name="区域", slug="zone", scenario="level")
    assert names(ask("zones/zone/towns")["results"]) == ["浜"]
    assert not officer.send("PATCH", "scenarios/level", 200, level_m=2.5)["properties"]["official"]
    assert set(names(ask("zones/zone/towns")["results"])) == {"浜", "新田"}
    assert "区域" in officer.send("DELETE", "scenarios/level", 400)["detail"]
    officer.send("DELETE", "zones/zone", 204)
    officer.send("DELETE", "scenarios/level", 204)
    assert officer.changes()[0]["before"]["level_m"] == 2.5


def test_a_bad_zone_is_refused_by_name_and_nothing_is_stored(officer):
    before, good = everything(), {"name": "区域", "geometry": polygon(1, 3)}
    rings = [BOW_TIE, BOW_TIE[:3], [each[::-1] for each in BOW_TIE], [["a", None]] * 4, []]
    wrong = [("geometry", {"type": "Polygon", "coordinates": [ring]}) for ring in rings] + [
        ("geometry", None), ("geometry", point(1)), ("geometry", "POINT(1 1)"), ("geometry", polygon(50, 51)),
        ("name", ""), ("name", "a\0"), ("level_m", "nan"), ("shore_m", 1e300), ("classes", ["big"]),
        ("plan_date", "soon"), ("slug", "a/b"), ("colour", "red"), ("jurisdiction", ["x"]),
    ]  # fmt: skip
    for name, value in wrong:
        assert officer.send("POST", "zones", 400, **good | {name: value})["parameter"] == name
    for body in ["[]", "{", '{"properties": {"level_m": NaN}}', '{"name": "flat"}', "[" * 5000]:
        assert officer.post("/api/v1/zones/", body, "application/json").status_code == 400
    assert everything() == before


def test_the_admin_redraws_and_logs_as_the_api_does(officer, ask):
    client = Staff(CITY, session=True)
    form = {"name": "区域", "slug": "zone", "districts": "浜", "shore_m": "100", "purpose": "target"}
    assert (
        "It is not GeoJSON" in client.post("/admin/tsunami/zone/add/?lang=en", form | {"geometry": "{"}).text
    )
    assert client.post("/admin/tsunami/zone/add/", form).status_code == 302
    page = f"/admin/tsunami/zone/{Zone.objects.get().pk}"
    assert client.post(f"{page}/change/", form | {"districts": "山"}).status_code == 302
    assert names(ask("zones/zone/towns")["results"]) == ["山"]
    client.post(f"{page}/delete/", {"post": "yes"})
    logged = [(each["route"], each["action"]) for each in officer.changes(kind="zone")]
    assert logged == [("admin", "delete"), ("admin", "update"), ("admin", "create")]


def test_where_a_zone_is_only_cautioned_is_set_served_and_logged(officer, ask):
    officer.send("POST", "zones", 201, name="区域", slug="low", districts="浜", classes=["warning", "major"])
    officer.send("PATCH", "zones/low", 200, cautioned=["warning"])
    assert ask("zones/low")["properties"]["cautioned"] == ["warning"]
    entry = officer.changes(kind="zone")[0]
    assert (entry["before"], entry["after"]) == ({"cautioned": []}, {"cautioned": ["warning"]})
    assert officer.send("PATCH", "zones/low", 400, cautioned=["storm"])["parameter"] == "cautioned"
    assert officer.send("PATCH", "zones/low", 200, cautioned=[])["properties"]["cautioned"] == []
