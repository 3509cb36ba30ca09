"""Real places where 0.1.0 gave an unsafe answer, under a major warning of 10 m that arrives in 8 minutes."""

import pytest
import shapely

from tests.evacuation.safety import rules
from tests.evacuation.safety.course import answer_at
from tests.evacuation.safety.situations import Situation
from tests.evacuation.safety.test_real_residents import KANAGAWA, towns_of
from tests.real import DATA, needs_data

pytestmark = needs_data
KAMAKURA, HIRATSUKA = "14204", "14203"


@pytest.fixture(scope="module")
def judge():
    return rules.Judge(rules.Ground(*((DATA / "terrain" / name, error_m) for name, error_m in KANAGAWA)))


def town_at(code, point):
    return [town for town, (outline, _) in towns_of(code).items() if shapely.contains_xy(outline, *point)]


def judged(judge, point, situation, **asked):
    answer = answer_at(point, **asked)
    judge.check(answer, point, situation)
    return answer


def test_the_narrow_order_of_an_earlier_advisory_clears_nobody(real, judge):
    advisory = Situation().warned("advisory").order(KAMAKURA, town_at(KAMAKURA, (139.5430, 35.3110)))
    answer = judged(judge, (139.5502, 35.319), advisory.warned("major"))
    assert (answer["advice"], answer["order"], answer["ground_m"]) == ("leave", None, 9.5)
    assert answer["destination"]["ground_m"] > 11 + 5


def test_a_warning_needs_no_order_and_no_scenario_to_send_people_up(real, judge):
    answer = judged(judge, (139.376, 35.320), Situation().warned("major"))
    assert (answer["advice"], answer["depth_m"]) == ("climb", 8.2)


def test_someone_on_a_hill_stays_although_their_town_is_ordered_out(real, judge):
    hill = 139.5328, 35.3125
    answer = judged(judge, hill, Situation().warned("major").order(KAMAKURA, town_at(KAMAKURA, hill)))
    assert (answer["advice"], answer["geometry"], answer["ground_m"]) == ("stay", None, 31.5)
    assert answer["order"]


def test_under_the_widest_order_nobody_is_sent_on_a_long_walk_to_a_low_park(real, judge):
    situation = Situation().warned("major").order(HIRATSUKA, list(towns_of(HIRATSUKA)))
    answer = judged(judge, (139.3655, 35.3225), situation)
    assert (answer["advice"], answer["in_time"]) == ("climb", False)
    assert answer["margin_s"] < 0
    assert answer["destination"]["name"] not in answer["instruction"]


def test_a_named_level_keeps_the_rules_for_walks(real, judge):
    answer = judged(judge, (139.350, 35.315), Situation().warned("major"), level_m=11)
    assert (answer["advice"], answer["chosen"]) == ("climb", "asked")
    assert "shore" not in answer["hazards"]


def test_someone_on_the_beach_is_sent_up_and_not_shown_another_citys_order(real, judge):
    situation = Situation().warned("major").order(HIRATSUKA, list(towns_of(HIRATSUKA)))
    answer = judged(judge, (139.5430, 35.3088), situation)
    assert (answer["advice"], answer["jurisdiction_name"], answer["order"]) == ("climb", "鎌倉市", None)


def test_the_edge_of_a_zone_drawn_for_less_water_is_no_destination(real):
    Situation().warned("major")
    answer = answer_at((135.120, 34.6425))
    assert (answer["advice"], answer["reason"]) == ("climb", "zone")
    goals = [leg["destination"] for leg in (answer, *answer["alternatives"])]
    assert {(goal["kind"], goal["rank"]) for goal in goals} == {("refuge", 2)}


def test_a_rough_position_on_a_hill_is_not_cleared(real, ask):
    Situation().warned("major")
    [found] = ask("geocode", q="久慈市夏井町")["results"]
    point = found["lon"], found["lat"]
    assert answer_at(point)["advice"] == "stay"
    for accuracy_m in (found["accuracy_m"], 3000):
        answer = answer_at(point, accuracy_m=accuracy_m)
        assert answer["advice"] in ("climb", "unknown")
        assert "outside" not in (answer["here"], answer["status"])
        assert answer["nearby_refuges"]
