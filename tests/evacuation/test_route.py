"""Small places worked out by hand. A cell is 91 m from west to east and 111 m from north to south."""

import numpy as np
import pytest

from evacuation.analyses import solvers
from evacuation.analyses.solvers import Offer
from tests.build import CITY, SEA, at, box, names, town

ACROSS_M, DOWN_M = 90.96, 110.95
# A plain ten cells long, then ground that is just clear of a level of 3 m.
PLAIN = [SEA, *[2.6] * 10, 3.4, 3.4]


@pytest.fixture
def route(ask):
    return lambda column, row=0, **more: ask("evacuation/route", **at(column, row), **{"level_m": 3, **more})


@pytest.fixture
def about(ask):
    return lambda question, **more: ask(
        f"evacuation/{question}", **{"jurisdiction": CITY, "level_m": 3, **more}
    )


@pytest.fixture
def plain(load):
    """1,000 people live along one road, 100 to a cell. The water ends at the western edge of cell 11."""
    load.terrain(PLAIN)
    load.towns(town(1, "浜", box(1, 11), 1000), town(2, "丘", box(11, 13)))
    load.houses_all_over(1, 11)
    load.roads([(1, 0), (12, 0)])


def tower(name, column, **more):
    return {"name": name, "種別": "津波避難ビル", **at(column), **more}


def test_the_way_out_ends_where_the_ground_is_clear_and_has_a_margin(plain, route):
    found = route(6, speed_mps=0.5, delay_min=2, arrival_min=20)
    assert (found["status"], found["destination"]["name"], found["depth_m"]) == (
        "route",
        "high ground in 丘",
        0.4,
    )
    # Nodes lie up to 25 m apart, at both ends of the walk.
    assert 4.5 * ACROSS_M <= found["distance_m"] <= 4.5 * ACROSS_M + 50
    assert found["time_s"] == pytest.approx(found["distance_m"] / 0.5, rel=0.02)
    assert found["margin_s"] == pytest.approx(18 * 60 - found["time_s"], abs=0.2)
    assert "designates no tsunami refuge" in " ".join(found["caveats"])


def test_a_river_is_crossed_by_its_one_bridge_or_not_at_all(load, route):
    load.terrain([[2.6, SEA, 3.4]] * 6)
    load.towns(town(1, "西", box(0, 2, 0, 6)), town(1, "東", box(2, 3, 0, 6), city="14207"))
    load.roads(
        [(0, 0), (0, 5)],
        ([(0, 5), (2, 5)], {"bridge": "yes"}),
        [(2, 5), (2, 0)],
        ([(0, 0), (2, 0)], {"highway": "motorway"}),
    )
    assert route(0)["distance_m"] == pytest.approx(5 * DOWN_M + 2 * ACROSS_M, abs=2)
    for barred in ({"bridges": "false"}, {"closed": "{lon},{lat}".format(**at(0, 3))}):
        found = route(0, **barred)
        assert (found["status"], found["destination"], found["geometry"]) == ("no_way_out", None, None)


def test_a_flooded_shelter_is_passed_by_and_a_building_counts_if_it_is_high_enough(plain, load, route):
    load.shelters(
        {"name": "公園", "津波": "○", **at(2)},
        tower("平屋", 3, 津波="○", 階数="1"),
        tower("低い台", 3, 津波="○", 避難場所の高さ="0.6"),
        tower("ビル", 4, 津波="○", 階数="4", 備考="3階以上"),
    )
    found = route(1)
    assert [found["destination"][key] for key in ("name", "standing", "remarks")] == [
        "ビル",
        "high_enough",
        "3階以上",
    ]
    assert [leg["destination"]["kind"] for leg in found["alternatives"]] == ["high_ground"]


def test_a_building_of_unknown_height_is_chosen_only_when_nothing_certain_is_in_time(
    plain, load, route, about
):
    load.shelters(tower("ビル", 2))
    assert route(1, arrival_min=60)["destination"]["kind"] == "high_ground"
    assert route(1, arrival_min=10)["destination"]["standing"] == "height_unknown"
    # Everyone first walks some 30 m to the road, so a reach of 1.5 cells serves a little over one.
    summary = about("reach", delay_min=0, arrival_min=1.5 * ACROSS_M / 60)["summary"]
    assert (summary["only_doubtful_refuge"], summary["in_time"]) == pytest.approx((240, 110), abs=35)


def test_high_ground_is_offered_even_behind_many_buildings_of_unknown_height(plain, load, route):
    load.shelters(*(tower(f"ビル{n}", n) for n in (2, 3, 4)))
    found = route(1, arrival_min=10)
    assert [leg["destination"]["name"] for leg in (found, *found["alternatives"])] == [
        "ビル2",
        "ビル3",
        "high ground in 丘",
    ]


def test_a_dry_patch_in_the_water_is_marked(load, route):
    ground = np.full((5, 12), 2.6)
    ground[:, 0], ground[2, 3], ground[:, 9:] = SEA, 3.4, 3.4
    load.terrain(ground)
    load.towns(town(1, "浜", box(1, 12, 0, 5)))
    load.roads([(1, 2), (11, 2)])
    found = route(1, 2)
    assert [leg["destination"]["surrounded"] for leg in (found, *found["alternatives"])] == [True, False]


def test_points_with_no_route_say_why(plain, load, route, ask):
    load.terrain([PLAIN] * 9)
    load.towns(town(3, "沖", box(1, 3, 8, 9)), name="more")
    assert [route(*cell)["status"] for cell in [(0, 3), (1, 8), (12, 0)]] == [
        "not_on_land",
        "far_from_road",
        "outside",
    ]
    # With no scenario a 10 m wave is assumed, and nothing here is above that.
    assert ask("evacuation/route", **at(1))["status"] == "no_way_out"


def test_without_roads_walks_are_straight_and_say_so(load, route):
    load.terrain(PLAIN)
    load.towns(town(1, "浜", box(1, 13)))
    found = route(1)
    assert (found["method"], found["distance_m"]) == (
        "straight_line",
        pytest.approx(9.5 * ACROSS_M + 10, abs=12),
    )
    assert "straight lines" in " ".join(found["caveats"])


def test_without_terrain_a_level_is_unknown_but_a_zone_can_be_left(load, route, about, ask):
    load.towns(town(1, "浜", box(1, 11), 1000), town(2, "丘", box(11, 13)))
    load.roads([(1, 0), (12, 0)])
    load.districts("浜")
    assert route(1)["status"] == "unknown"
    assert (about("reach")["summary"]["too_late"], names(about("reach")["unknown"])) == (None, ["浜", "丘"])
    assert ask("evacuation/route", **at(1), zone="zone")["destination"]["name"] == "the inland side of 丘"


def test_those_within_reach_get_out_and_the_bands_cover_the_rest(plain, about):
    asked = {"delay_min": 0, "arrival_min": 3 * ACROSS_M / 60}
    [row] = about("reach", **asked)["results"]
    assert (row["people"], row["in_time"] + row["too_late"], row["in_time"]) == (
        1000,
        1000,
        pytest.approx(255, abs=35),
    )
    bands = about("bands", **asked)["results"]
    assert sum(band["people"] for band in bands if not band["in_time"]) == pytest.approx(
        row["too_late"], abs=3
    )


def test_a_full_refuge_leaves_a_shortfall_and_unknown_room_stays_unknown(plain, load, about):
    load.shelters(tower("満員", 1, 階数="5", 収容人数="50"), tower("不明", 6, 階数="5"))
    answer = about("capacity", delay_min=0, arrival_min=2 * ACROSS_M / 60)
    assert [(row["name"], row["capacity"], row["full"]) for row in answer["results"]] == [
        ("不明", None, None),
        ("満員", 50, True),
    ]
    summary = answer["summary"]
    assert summary["to_refuges"] == 50
    assert (summary["shortfall"], summary["to_doubtful_refuges"]) == pytest.approx((170, 340), abs=45)


def test_the_solver_sends_people_further_to_make_room_for_others():
    near_both = Offer(np.array([0, 1]), np.array([10.0, 20.0]), 100)
    far_from_first = Offer(np.array([0]), np.array([400.0]), 100)
    flows = solvers.assign(np.array([100.0, 100.0]), [near_both, far_from_first])
    assert [flow.round().tolist() for flow in flows] == [[0, 100], [100]]


def test_the_best_new_site_is_among_the_most_people_and_a_trial_there_gains_as_much(load, about):
    load.terrain(PLAIN)
    load.towns(town(1, "疎", box(1, 4), 30), town(2, "密", box(4, 7), 900), town(3, "丘", box(7, 13), 0))
    load.roads([(1, 0), (12, 0)])
    asked = {"delay_min": 0, "arrival_min": 2.3 * ACROSS_M / 60}
    best, second = about("sites", count=2, **asked)["results"]
    assert (best["name"], best["gain"], second["name"]) == ("密", pytest.approx(910, abs=15), "疎")
    assert about("reach", trial=f"{best['lon']},{best['lat']}", **asked)["summary"]["gain"] == pytest.approx(
        best["gain"], abs=2
    )


def test_speakers_leave_gaps_and_the_flooded_ones_leave_more(plain, load, about, ask):
    assert about("hearing")["summary"]["unheard"] is None
    stations = [
        {"name": "浜", "可聴半径": "190", **at(2)},
        {"name": "丘", "可聴半径": "240", **at(11)},
        {"name": "中継", "種別": "中継局", **at(6)},
    ]
    load.list("radio-stations", stations)
    summary = about("hearing")["summary"]
    assert (summary["stations"], summary["stations_flooded"]) == (2, 1)
    assert (summary["lost_if_flooded"], summary["heard"], summary["unheard"]) == pytest.approx(
        (355, 210, 435), abs=25
    )
    assert [gap["gap"] for gap in about("unheard")["results"]] == ["unheard", "lost_if_flooded"]
    assert about("sites", build="speaker", count=1)["results"][0]["gain"] == pytest.approx(
        summary["unheard"], abs=2
    )
    assert names(ask("evacuation/speakers", towns="142030002")["results"]) == ["丘"]


def test_roads_that_stay_apart_are_reported(plain, load, about):
    load.roads([(1, 0), (9, 0)], [(10, 0), (12, 0)])
    answer = about("network")
    assert answer["summary"]["share_connected"] == pytest.approx(0.8, abs=0.001)
    assert [piece["length_m"] for piece in answer["results"]] == pytest.approx([2 * ACROSS_M], abs=0.5)


def test_in_the_water_a_site_of_gsis_list_is_of_unknown_height_unless_it_is_open_ground(plain, load, route):
    sites = {"浜公園": 1, "メゾン浜": 2}
    load.shelters(
        *({"共通ID": f"E142030000{n}201", "name": name, "津波": "1", **at(n)} for name, n in sites.items())
    )
    found = route(1, arrival_min=10)["destination"]
    assert (found["name"], found["standing"]) == ("メゾン浜", "height_unknown")
