"""Zones made from a level and reshaped, and what a scenario does to where residents stop."""

import pytest

from tests.build import CITY, at, box, names, town
from tests.staff import Staff, polygon
from tsunami.models import Scenario


@pytest.fixture
def officer(load):
    load.coast()
    return Staff(CITY)


def towns(ask):
    return {each["name"]: each["share_inside"] for each in ask("zones/z/towns")["results"]}


def test_a_zone_from_a_level_makes_no_scenario_and_can_be_added_to_and_cut(officer, ask):
    officer.send("POST", "zones", 201, slug="z", name="低地", below_m=2.5, basis="connected")
    assert towns(ask) == {"浜": 1} and not Scenario.objects.exists()
    officer.send("PATCH", "zones/z", 200, reshape="add", towns=[f"{CITY}0003"])
    officer.send("PATCH", "zones/z", 200, geometry=polygon(2, 3), reshape="remove")
    assert towns(ask) == {"浜": 0.5, "新田": 1}
    officer.send("PATCH", "zones/z", 400, geometry=polygon(0, 9), reshape="remove")
    assert towns(ask) == {"浜": 0.5, "新田": 1}


def test_taking_one_town_out_of_a_list_keeps_the_others_and_their_marks(load, ask):
    load.towns(*(town(n, f"本町{n}丁目", box(n, n + 1)) for n in (1, 2, 3)), town(4, "港", box(5, 6)))
    load.districts("※本町、まぼろし町", slug="z")
    officer = Staff(CITY)
    officer.send("PATCH", "zones/z", 200, reshape="remove", towns=[f"{CITY}0002"])
    officer.send("PATCH", "zones/z", 200, reshape="add", towns=[f"{CITY}0004"])
    answer = ask("zones/z/towns")
    assert {each["name"]: each["marked"] for each in answer["results"]} == {
        "本町1丁目": True,
        "本町3丁目": True,
        "港": False,
    }
    assert names(answer["unknown"]) == ["まぼろし町"]
    # Drawing would silently drop the name that matches no town.
    officer.send("PATCH", "zones/z", 400, geometry=polygon(7, 8), reshape="add")


def tried(officer, method, path, **properties):
    feature = {"type": "Feature", "properties": properties}
    send = getattr(officer, method)
    return send(f"/api/v1/{path}/?dry_run=true", feature, content_type="application/json").json()["warnings"]


def test_a_dry_run_warns_of_a_scenario_that_would_send_residents_to_lower_ground(officer, ask):
    assert "T.P.+11 m" in tried(officer, "post", "scenarios", name="低", level_m=3)[0]
    assert not Scenario.objects.exists() and ask("evacuation/route", **at(7))["advice"] != "stay"
    officer.send("POST", "scenarios", 201, slug="high", name="高", level_m=15)
    assert tried(officer, "post", "scenarios", name="低", level_m=3) == []
    assert "T.P.+15 m" in tried(officer, "patch", "scenarios/high", level_m=12)[0]
    assert "T.P.+15 m" in tried(officer, "delete", "scenarios/high")[0]
    assert Scenario.objects.get().level_m == 15
