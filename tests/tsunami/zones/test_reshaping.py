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


def test_replacing_or_deleting_a_zone_says_what_it_held_and_what_it_would_hold(officer, ask):
    officer.send("POST", "zones", 201, slug="z", name="低地", districts="浜、堤、新田、竜宮")
    assert tried(officer, "patch", "zones/z", towns=[f"{CITY}0002"]) == [
        "The zone 低地. Before: towns 3, residents (est.) 300. After: towns 1, residents (est.) 100.",
        "Taken out: 浜, 新田.",
        "No longer listed as matching no town: 竜宮.",
    ]
    assert "After: towns 0, residents (est.) 0." in tried(officer, "delete", "zones/z")[0]
    assert "After: towns 4" in tried(officer, "patch", "zones/z", districts="浜、堤、新田、山、竜宮")[0]
    assert list(towns(ask)) == ["浜", "堤", "新田"]


def test_shrinking_a_zone_warns_and_adding_to_it_or_renaming_it_does_not(officer):
    officer.send("POST", "zones", 201, slug="z", name="低地", geometry=polygon(1, 5))
    assert tried(officer, "patch", "zones/z", name="海辺") == []
    assert tried(officer, "patch", "zones/z", reshape="add", towns=[f"{CITY}0003"]) == []
    assert tried(officer, "patch", "zones/z", reshape="remove", towns=[f"{CITY}0001"])[1:] == [
        "Taken out: 浜."
    ]
    cut = officer.send("PATCH", "zones/z", 200, geometry=polygon(2, 3), reshape="remove")["warnings"]
    assert "After: towns 2, residents (est.) 150." in cut[0] and cut[1:] == ["Partly taken out: 浜."]


def test_an_import_over_a_zone_says_what_it_takes_out(load):
    load.towns(town(1, "長内町", box(0, 1)), town(2, "長内町", box(1, 2)), town(3, "港", box(2, 3)))
    assert load.districts("長内町").consequences == []
    assert load.districts("長内町、港").consequences == []
    assert load.districts("港").consequences[1:] == ["Taken out: 長内町 (2 areas)."]


def test_names_that_match_no_town_are_named_then_replaced_or_removed_and_drawing_goes_on(officer, ask):
    officer.send("POST", "zones", 201, slug="z", name="低地", districts="浜、※新伝の一部、竜宮")
    cut = {"geometry": polygon(2, 3), "reshape": "remove"}
    assert "No town matches 新伝, 竜宮." in officer.send("PATCH", "zones/z", 400, **cut)["detail"]
    assert tried(officer, "patch", "zones/z", reshape="add", towns=[f"{CITY}0004"]) == []
    assert officer.send("PATCH", "zones/z", 200, unplaced="新伝", towns=[f"{CITY}0003"])["warnings"] == []
    mended = ask("zones/z/towns")["results"][1]
    assert (mended["name"], mended["marked"], mended["partly_included"]) == ("新田", True, True)
    assert "竜宮" in officer.send("PATCH", "zones/z", 200, unplaced="竜宮")["warnings"][-1]
    assert ask("zones/z/towns")["summary"]["complete"]
    officer.send("PATCH", "zones/z", 200, **cut)
    assert towns(ask) == {"浜": 0.5, "新田": 1}


def test_only_a_name_that_matches_no_town_is_settled_and_never_the_last_one(officer, ask):
    officer.send("POST", "zones", 201, slug="z", name="低地", districts="浜、竜宮")
    officer.send("POST", "zones", 201, slug="last", name="幻", districts="竜宮")
    for path, given in [
        ("zones/z", {"unplaced": "浜"}),
        ("zones/z", {"unplaced": "竜宮", "districts": "山"}),
        ("zones/z", {"unplaced": "竜宮", "reshape": "remove", "towns": [f"{CITY}0001"]}),
        ("zones/last", {"unplaced": "竜宮"}),
    ]:
        assert officer.send("PATCH", path, 400, **given)["parameter"] == "unplaced"
    assert names(ask("zones/last/towns")["unknown"]) == ["竜宮"]


def test_a_zone_whose_towns_are_not_loaded_says_whose_are_missing(load):
    load.towns(town(1, "浜", box(0, 1), city="14131"))
    load.districts("川崎区 浜、幸区 本町", jurisdiction="14130")
    refusal = Staff("admin").send("PATCH", "zones/zone", 400, geometry=polygon(0, 2), reshape="add")
    assert "The towns of 幸区 are not loaded" in refusal["detail"]


def test_a_town_that_the_list_names_twice_is_taken_out_at_once(load, ask):
    load.towns(*(town(n, f"本町{n}丁目", box(n, n + 1)) for n in (1, 2)))
    load.districts("本町、※本町1丁目", slug="z")
    Staff(CITY).send("PATCH", "zones/z", 200, reshape="remove", towns=[f"{CITY}0001"])
    assert list(towns(ask)) == ["本町2丁目"]
