import pytest
import shapely

from geo.errors import BadParameter
from geo.imports.declarations import declare
from tests.build import CITY, SEA, box, names, town


def scenario(level_m, **more):
    return declare(
        "scenario", {"slug": "wave", "name": "想定", "jurisdiction": CITY, "level_m": level_m, **more}
    )


def outline(ask, path):
    return shapely.geometry.shape(ask(path)["geometry"])


def test_a_zone_lists_whole_and_partial_towns_but_no_mere_neighbour(load, ask):
    load.zone(box(1, 4))
    load.coast()
    answer = ask("zones/zone/towns")
    assert [(row["name"], row["share_inside"], bool(row["note"])) for row in answer["results"]] == [
        ("浜", 1, False),
        ("堤", 0.5, True),
    ]
    assert (answer["summary"]["population"], answer["summary"]["population_inside"]) == (200, 150)
    load.zone(box(1, 3.02))
    assert names(ask("zones/zone/towns")["results"]) == ["浜"]


def test_a_zone_with_no_towns_loaded_is_unknown_not_empty(load, ask):
    load.zone(box(1, 4))
    answer = ask("zones/zone/towns")
    assert (answer["summary"]["population"], answer["unknown"][0]["reason"]) == (None, "no_towns")


def test_a_scenarios_outline_is_the_land_below_it(load, ask):
    load.coast()
    scenario(2.5)
    assert outline(ask, "scenarios/wave").symmetric_difference(box(1, 3) | box(5, 7)).area < 1e-12
    scenario(2.5, basis="connected")
    assert outline(ask, "scenarios/wave").symmetric_difference(box(1, 3)).area < 1e-12


def test_a_scenario_without_terrain_has_no_outline_until_one_arrives(load, ask):
    load.towns(town(1, "浜", box(1, 3)))
    scenario(2.5)
    declare("zone", {"slug": "low", "scenario": "wave"})
    assert ask("scenarios/wave")["geometry"] is None
    assert ask("zones/low/towns")["summary"]["towns"] is None
    load.terrain([SEA, 1.0, 9.0])
    assert outline(ask, "zones/low").symmetric_difference(box(1, 2)).area < 1e-12
    assert ask("zones/low/towns")["results"][0]["share_inside"] == 0.5


def test_a_slug_of_another_government_is_refused(load):
    load.zone(box(1, 4))
    with pytest.raises(BadParameter, match="平塚市"):
        load.zone(box(1, 2), jurisdiction="14204")


def test_an_unknown_zone_is_not_found(db, ask):
    assert ask("zones/none/towns", 404)["parameter"] == "slug"
