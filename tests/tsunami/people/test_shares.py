"""One surface of people serves every count. The coast's 浜 has a cell at 0.5 m and one at 1.5 m."""

from itertools import permutations

import pytest
import shapely
from django.core.management.sql import emit_post_migrate_signal
from django.db.migrations import Migration
from hypothesis import given, settings
from hypothesis import strategies as st

from evacuation.flooded_area import scene_of
from geo.homes import surface
from geo.models import Building, Jurisdiction, Town, TownHomes
from tests import build, harness
from tests.build import CITY, SEA, at, box, town
from tests.incidents.desk import Desk
from tests.real import DATA, needs_data
from tsunami.hazards.hazard import Hazard
from tsunami.models import PeopleProfile, ZoneTown
from tsunami.towns_below import towns_below
from tsunami.water import Level

# Two 250 m cells, which meet just past the start of column 3.
CELLS = ["5239725433", "5239725434"]


def houses(load, counts, **options):
    """So many in each column."""
    features = [(shapely.Point(*at(column).values()), {}) for column, n in counts.items() for _ in range(n)]
    load.file("buildings", build.geojson(load.folder / "houses.geojson", features), **options)


def official_map(load):
    depths = build.geotiff(load.folder / "depth.tif", [SEA, 2.0, 0.0, 0.0])
    load.file("inundation", depths, jurisdiction=CITY, slug="official")


def test_people_below_are_counted_at_their_homes_and_the_share_stays_that_of_land(load, ask):
    load.coast()
    houses(load, {1: 18, 2: 2, 5: 15, 6: 5, 3: 1}, title="家")
    answer = ask("towns/below", jurisdiction=CITY, level_m=1.2)
    keys = ("name", "population_below", "share_below", "people_basis")
    assert [tuple(map(row.get, keys)) for row in answer["results"]] == [
        ("浜", 90, 0.5, "buildings"),
        ("新田", 75, 0.5, "buildings"),
    ]
    assert answer["summary"]["people_basis"] == "buildings"
    assert "家" in [source["title"] for source in answer["sources"]]
    behind_levee = ask("towns/below", jurisdiction=CITY, level_m=1.2, basis="connected")
    assert behind_levee["summary"]["population_below"] == 90

    higher = ask("towns/below", jurisdiction=CITY, level_m=5, lang="en")
    assert [row["people_basis"] for row in higher["results"]] == ["buildings", "area", "buildings"]
    assert higher["summary"]["people_basis"] == "mixed"
    said = " ".join(higher["caveats"])
    assert "buildings (2), area alone (1)" in said
    assert "too few for their residents, and are not used: 1" in said


def test_a_home_with_no_height_is_not_counted_as_dry(load, ask):
    load.terrain([SEA, 0.5, SEA, 9.0, 9.0])
    load.towns(town(1, "浜", box(1, 5)))
    houses(load, {1: 6, 2: 12, 3: 2})
    assert ask("towns/below", jurisdiction=CITY, level_m=1)["summary"]["population_below"] == 75
    houses(load, {2: 12})
    [row] = ask("towns/below", jurisdiction=CITY, level_m=1)["results"]
    assert (row["population_below"], row["people_basis"]) == (33, "area")


@pytest.mark.parametrize("order", list(permutations(["coast", "houses", "areas"])))
def test_levels_official_maps_and_zones_agree_in_any_order_of_files(load, ask, order):
    steps = {
        "coast": load.coast,
        "houses": lambda: houses(load, {1: 18, 2: 2}),
        "areas": lambda: (official_map(load), load.zone(box(1, 2))),
    }
    for step in order:
        steps[step]()
    [by_level] = ask("towns/below", jurisdiction=CITY, level_m=0.8)["results"]
    [by_map] = ask("towns/below", scenario="official")["results"]
    [by_zone] = ask("zones/zone/towns")["results"]
    assert [by_level["population_below"], by_map["population_below"], by_zone["population_inside"]] == [
        90
    ] * 3
    assert [by_level["share_below"], by_map["share_below"], by_zone["share_inside"]] == [0.5] * 3
    assert {each["people_basis"] for each in (by_level, by_map, by_zone)} == {"buildings"}


def test_terrain_may_come_last_and_a_replaced_file_gives_way_to_the_streets(load, ask):
    def below():
        [row] = ask("towns/below", jurisdiction=CITY, level_m=0.8)["results"]
        return row["population_below"], row["people_basis"]

    load.roads([(2, 0), (2.4, 0)], ([(1, 0), (1.4, 0)], {"highway": "motorway"}))
    load.towns(town(1, "浜", box(1, 3)), town(2, "山", box(30, 31)))
    houses(load, {1: 18, 2: 2})
    load.terrain([SEA, 0.5, 1.5])
    assert below() == (90, "buildings")
    houses(load, {30: 10})
    assert below() == (0, "streets")
    load.roads([(60, 0), (61, 0)])
    assert below() == (50, "area")


def test_a_draft_says_how_many_of_its_districts_people_are_exposed(load):
    load.coast()
    houses(load, {1: 18, 2: 2})
    load.zone(box(1, 2), classes="advisory")
    planned = Desk(CITY).look("orders/draft", assume="advisory")["summary"]["planned"]
    assert (planned["population"], planned["population_exposed"]) == (100, 90)


def test_the_analyses_find_people_where_they_live(load, ask):
    load.terrain([SEA, *[1.0] * 12, 20.0, 20.0])
    load.towns(town(1, "浜", box(1, 13)), town(2, "山", box(13, 15)))
    load.list("radio-stations", [{"name": "局", **at(12)}], "stations")
    asked = {"jurisdiction": CITY, "level_m": 3}
    evenly = ask("evacuation/hearing", **asked)["summary"]
    houses(load, {1: 2, 12: 18}, title="家")
    answer = ask("evacuation/hearing", **asked)
    assert (evenly["people_basis"], evenly["unheard"] > 60) == ("area", True)
    assert (answer["summary"]["people_basis"], answer["summary"]["unheard"]) == ("buildings", 10)
    assert "家" in [source["title"] for source in answer["sources"]]
    # Five minutes are left for walking: 300 m, and the far houses are 1 km from the hill.
    reach = ask("evacuation/reach", **asked, arrival_min=10, delay_min=5)["summary"]
    assert (reach["in_time"], reach["too_late"], reach["people_basis"]) == (90, 10, "buildings")


@settings(max_examples=12)
@given(
    population=st.lists(st.integers(0, 400), min_size=2, max_size=2),
    built=st.dictionaries(st.integers(1, 6), st.integers(1, 30), max_size=4),
    meshed=st.lists(st.integers(0, 500), max_size=2),
    street=st.booleans(),
    split=st.integers(2, 5),
)
def test_town_totals_are_conserved(load, population, built, meshed, street, split):
    with harness.undone():
        load.terrain([SEA, 0.5, 1.5, 3.0, 3.0, 1.0, 2.0])
        load.towns(town(1, "浜", box(1, split), population[0]), town(2, "堤", box(split, 7), population[1]))
        if built:
            houses(load, built)
        if meshed:
            load.list("mesh", [{"KEY_CODE": code, "人口": n} for code, n in zip(CELLS, meshed, strict=False)])
        if street:
            load.roads([(1, 0), (6, 0)])
        for homes in surface.homes_of(Town.objects.values_list("code", flat=True)).values():
            assert (homes.share > 0).all()
        everything = towns_below(Jurisdiction.objects.find(CITY), Level(4))
        assert [row["population_below"] for row in everything["results"]] == population
        crowd = scene_of(CITY, Hazard(Level(4))).crowd
        assert [crowd.people[crowd.town == each].sum() for each in (0, 1)] == pytest.approx(population)
        load.zone(box(0, 1.7), "west")
        load.zone(box(1.7, 8), "east")
        halves = ZoneTown.objects.filter(town__name="浜")
        assert sum(
            each.share if each.people_share is None else each.people_share for each in halves
        ) == pytest.approx(1)


def test_an_upgraded_installation_places_its_people_by_itself(load, ask, capsys):
    load.coast()
    load.roads([(1, 0), (1.4, 0)])
    load.zone(box(1, 2))
    TownHomes.objects.all().delete()
    PeopleProfile.objects.all().delete()
    ZoneTown.objects.update(people_share=None)
    assert ask("zones/zone/towns")["summary"]["population_inside"] == 50
    emit_post_migrate_signal(0, False, "default", plan=[(Migration("0007_people", "tsunami"), False)])
    assert ask("zones/zone/towns")["summary"]["population_inside"] == 100
    assert ask("towns/below", jurisdiction=CITY, level_m=0.8)["summary"]["population_below"] == 100
    assert "along their streets" in capsys.readouterr().err


def expected_people():
    rows = (line.split(",") for line in (DATA / "expected/people_below_by_homes.csv").read_text().split()[1:])
    return {(code, float(level_m)): int(people) for code, level_m, people in rows}


@needs_data
def test_people_below_is_within_a_tenth_of_a_count_by_homes(real, ask):
    expected = expected_people()
    found = {
        (code, level_m): ask("towns/below", jurisdiction=code, level_m=level_m)["summary"]["population_below"]
        for code, level_m in expected
    }
    assert len(found) == 4
    assert found == pytest.approx(expected, rel=0.1)


@needs_data
def test_without_buildings_the_streets_halve_the_error_of_an_even_spread(real, ask):
    Building.objects.filter(source__key__contains="kuji").delete()
    surface.place(Town.objects.filter(jurisdiction="03207"))
    answer = ask("towns/below", jurisdiction="03207", level_m=10.05)
    expected = expected_people()["03207", 10.05]
    evenly = sum(row["population"] * row["share_below"] for row in answer["results"])
    assert {row["people_basis"] for row in answer["results"]} <= {"streets", "area"}
    assert abs(answer["summary"]["population_below"] - expected) <= abs(evenly - expected) / 2
