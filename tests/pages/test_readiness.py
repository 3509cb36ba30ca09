from geo.imports.declarations import declare
from tests.build import CITY, at, box, town


def items(ask, code=CITY):
    return {item["key"]: item for item in ask("readiness", jurisdiction=code)["results"]}


def test_a_place_with_only_towns_is_told_what_is_missing_and_what_to_do(load, ask, client):
    load.towns(town(1, "浜", box(1, 3)))
    found = items(ask)
    assert [key for key, item in found.items() if item["state"] == "ready"] == ["towns", "coast"]
    assert found["coast"]["note"] == "相模湾・三浦半島"
    assert all(item["next_step"] for item in found.values() if item["state"] != "ready")
    assert all(item["buttons"] for item in found.values())
    assert (found["tide"]["next_step"], found["refuges"]["note"]) == (
        "Set your high-tide level.",
        "No tsunami refuge of its own is on record.",
    )
    assert "満潮位（朔望平均満潮位）を設定" in client.get("/readiness/").text


def test_each_step_taken_is_noticed_and_a_neighbours_refuge_does_not_count(load, ask):
    load.coast()
    declare("jurisdiction", {"code": CITY, "tide_m": 0})
    load.shelters({"name": "隣の塔", "津波": "1", **at(2)}, jurisdiction="14341", name="oiso")
    assert [items(ask)[key]["state"] for key in ("terrain", "tide", "refuges")] == [
        "ready",
        "ready",
        "missing",
    ]
    load.shelters(
        {"name": "塔", "津波": "1", "収容人数": "90", **at(3)},
        {"name": "丘", "津波": "1", **at(8)},
        date="2014",
    )
    load.towns(town(9, "奥", box(30, 32)), name="far")
    found = items(ask)
    assert [found[key]["state"] for key in ("terrain", "refuges", "capacity")] == ["partial"] * 3
    assert "old" in found["refuges"]["note"] and "±0.3 m" in found["terrain"]["sources"][0]["accuracy"]


def test_the_sample_city_is_marked_and_an_unknown_place_is_named(sample, client):
    assert '<p id="fictional" class="banner">' in client.get("/readiness/").text
    response = client.get("/readiness/", {"jurisdiction": "14203"})
    assert response.status_code == 404 and "平塚市" in response.text


def test_a_zone_with_a_name_that_matches_no_town_is_not_ready(load, ask):
    def task():
        return next(each for each in ask("readiness", jurisdiction=CITY)["results"] if each["key"] == "zones")

    load.coast()
    load.districts("浜、見知らぬ町", classes="major")
    assert task()["state"] == "partial"
    assert "見知らぬ町" in task()["note"]
    load.districts("浜", classes="major")
    assert task()["state"] == "ready"
