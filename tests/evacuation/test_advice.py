"""A resident's one instruction, on small places worked out by hand. A cell is 91 m from west to east."""

import pytest

from evacuation import flooded_area
from evacuation.advice import preparation
from geo.models import Jurisdiction
from incidents.practice import practice_token
from takadai.serving import preparer
from tests.build import CITY, SEA, at, box, geojson, town
from tests.evacuation.safety.situations import Situation
from tests.staff import Staff
from tsunami.scenarios.definition import declare

NEIGHBOUR = "14207"


@pytest.fixture
def route(ask):
    return lambda column, row=0, **more: ask("evacuation/route", **at(column, row), **more)


@pytest.fixture
def slope(load):
    """A road climbs from the sea: 1 m for four cells, 6 m for four, and then 20 m."""
    load.terrain([SEA, *[1] * 4, *[6] * 4, 20, 20, 20])
    load.towns(town(1, "浜", box(1, 9)), town(2, "丘", box(9, 12)))
    load.roads(([(1, 0), (11, 0)], {"name": "坂道"}))


@pytest.mark.parametrize(
    ("step", "minutes", "column", "advice"),
    [
        ("advisory", 30, 3, "leave"),
        ("advisory", 30, 6, "ready"),
        ("advisory", 30, 10, "stay"),
        ("major", 30, 6, "leave"),
        ("major", 2, 2, "climb"),
        ("major", 0, 8, "leave"),
        ("major", 2, 10, "stay"),
    ],
)
def test_the_advice_goes_by_the_height_the_warning_and_the_time(slope, route, step, minutes, column, advice):
    Situation().warned(step, minutes)
    assert route(column)["advice"] == advice


def test_with_no_warning_the_answer_is_a_plan_for_an_assumed_wave(slope, route):
    answer = route(6)
    assert (answer["advice"], answer["plan"], answer["chosen"]) == ("leave", True, "assumed")
    assert (answer["worst_level_m"], answer["worst_assumed"]) == (11, True)
    assert answer["instruction"].startswith("This is a plan, not an alert.")
    assert "If time runs out" in answer["instruction"]


def test_the_margin_is_for_leaving_the_warnings_water_and_the_route_goes_on(slope, route):
    Situation().warned("warning", minutes=10)
    answer = route(2)
    # The water of 4 m ends 2.5 cells away, and the hill begins 6.5 cells away. Nodes are 25 m apart.
    assert (answer["time_basis"], answer["delay_s"]) == ("jma", 0)
    assert answer["margin_s"] == pytest.approx(600 - 2.5 * 91, abs=60)
    assert answer["distance_m"] == pytest.approx(6.5 * 91, abs=30)
    assert answer["destination"]["ground_m"] == 20


def test_a_wave_with_no_limit_has_no_depth(slope, route, ask):
    Situation().warned("huge")
    place = ask("place", **at(2))
    assert (place["status"], place["depth_m"], place["depth_range_m"]) == ("below", None, [10, None])
    assert route(2)["depth_m"] is None


def test_a_warning_from_a_feed_that_has_fallen_silent_may_have_been_raised(slope, route):
    advisory = Situation().warned("advisory", minutes=30)
    assert route(6)["advice"] == "ready"
    advisory.with_silent_feed()
    assert route(6)["advice"] == "leave"


def test_someone_at_a_refuge_in_the_water_is_told_to_go_up_it(slope, load, route):
    load.shelters({"name": "塔", "種別": "津波避難ビル", **at(2)})
    Situation().warned("major", minutes=60)
    answer = route(2)
    assert (answer["advice"], answer["reason"]) == ("climb", "at_refuge")
    assert answer["instruction"] == "Go up 塔 now, as high as you can."


def test_high_ground_is_named_by_its_street_and_a_landmark_above_the_water(slope, load, route):
    load.list(
        "facilities",
        [{"name": "丘小学校", "種別": "学校", **at(11)}, {"name": "浜小学校", "種別": "学校", **at(8)}],
    )
    assert route(6)["destination"]["name"] == "high ground in 丘 (坂道, 200 m west of 丘小学校)"


def test_ground_across_a_border_must_be_above_the_neighbours_water_too(load, route):
    load.terrain([SEA, 1, 1, 8, 8, 20])
    load.towns(town(1, "浜", box(1, 3)), town(1, "隣", box(3, 6), city=NEIGHBOUR))
    load.roads([(1, 0), (5, 0)])
    for code, level_m in ((CITY, 4), (NEIGHBOUR, 12)):
        declare(
            f"largest-{code}", name="largest", jurisdiction=Jurisdiction.objects.find(code), level_m=level_m
        )
    assert route(1)["destination"]["ground_m"] == 20


def test_a_practice_link_gives_the_drills_advice_until_a_warning_is_real(slope, route):
    Staff(CITY).act("drills", jurisdiction=CITY)
    token = practice_token(Jurisdiction.objects.find(CITY))
    answer = route(2, practice=token)
    assert (answer["practice"], answer["warning"]["class"]) == (True, "advisory")
    assert answer["instruction"].startswith("DRILL.")
    assert route(2)["warning"] is None
    Situation().warned("major")
    answer = route(2, practice=token)
    assert (answer["practice"], answer["warning"]["class"]) == (False, "major")
    assert "DRILL" not in answer["instruction"]


def test_a_new_warning_is_prepared_for_before_anyone_asks(slope, route, monkeypatch):
    monkeypatch.setattr(preparation, "_recent", [])
    route(2)
    prepared = preparer.prepare_if_changed(None)
    Situation().warned("major 5")
    assert preparer.prepare_if_changed(prepared) != prepared

    def refuse(*arguments, **named):
        raise AssertionError("The request had to work out the water itself.")

    monkeypatch.setattr(flooded_area, "Scene", refuse)
    assert route(2)["warning"]["wave_m"] == 5


def test_at_the_waters_edge_a_person_is_given_the_way_up(slope, route):
    Situation().warned("major", minutes=30)
    answer = route(0)
    assert (answer["reason"], answer["advice"], answer["destination"]["ground_m"]) == (
        "on_water",
        "leave",
        20,
    )


@pytest.mark.parametrize(("cells", "advice"), [(25, "leave"), (60, "climb")])
def test_nobody_is_set_walking_over_low_ground_for_more_than_an_hour(load, route, cells, advice):
    """The warning's water is left in 3 minutes, and the hill is 40 or 95 minutes away."""
    load.terrain([SEA, 1, 1, *[6] * cells, 20, 20])
    load.towns(town(1, "浜", box(1, cells + 5)))
    load.roads([(1, 0), (cells + 4, 0)])
    Situation().warned("warning", minutes=25)
    assert route(1)["advice"] == advice


@pytest.mark.parametrize(("minutes", "longest_s"), [(0, 180), (5, 300)])
def test_a_walk_over_ground_that_may_flood_ends_before_the_wave_comes(load, route, minutes, longest_s):
    load.terrain([SEA, 1, *[6] * 12])
    load.towns(town(1, "浜", box(1, 14)))
    load.roads([(1, 0), (13, 0)])
    load.file(
        "inundation",
        geojson(load.folder / "map.geojson", [(box(1, 2), {"A40_003": "2m以上5m未満"})]),
        jurisdiction=CITY,
    )
    Situation().warned("huge", minutes=minutes)
    answer = route(4)
    assert (answer["advice"], answer["destination"]["rank"]) == ("leave", 2)
    assert longest_s - 60 < answer["time_s"] <= longest_s
