"""A designated refuge counts though its height is not on record, and the answer says who depends on it.

1,000 people live along one road, 100 to a cell of 91 m, and the water ends at the western edge of cell 11.
Everyone first walks some 30 m to the road, so a reach of two cells serves about 1.7 cells each way.
"""

import pyproj
import pytest

from evacuation.analyses.stored_layers import survey
from evacuation.flooded_area import scene_of
from facilities.models import Facility
from geo.imports.declarations import declare
from tests.build import CITY, SEA, at, box, town
from tests.layers.printing.test_hazard_map import Printed
from tests.real import needs_data
from tsunami.hazards.hazard import Hazard
from tsunami.models import Scenario
from tsunami.water import Level

ACROSS_M = 90.96
GEOD = pyproj.Geod(ellps="GRS80")


def about(people):
    return pytest.approx(people, abs=45)


def tower(name, column, **more):
    return {"name": name, "種別": "津波避難ビル", **at(column), **more}


@pytest.fixture
def analyse(load, ask):
    load.terrain([SEA, *[2.6] * 10, 3.4, 3.4])
    load.towns(town(1, "浜", box(1, 11), 1000), town(2, "丘", box(11, 13)))
    load.houses_all_over(1, 11)
    load.roads([(1, 0), (12, 0)])
    asked = {"jurisdiction": CITY, "level_m": 3, "delay_min": 0, "arrival_min": 2 * ACROSS_M / 60}
    return lambda question, **more: ask(f"evacuation/{question}", **asked | more)


def test_those_who_reach_it_get_out_in_time_and_are_counted_apart(analyse, load):
    assert "not known to be high enough" not in " ".join(analyse("reach")["caveats"])
    load.shelters(tower("ビル", 3))
    answer = analyse("reach")
    for row in (answer["summary"], *answer["results"]):
        assert [row[key] for key in ("in_time", "only_doubtful_refuge", "out_in_time", "too_late")] == about(
            [160, 340, 500, 500]
        )
        assert row["out_in_time"] + row["too_late"] == 1000
    depending = answer["summary"]["only_doubtful_refuge"]
    assert f"not known to be high enough: {depending}." in " ".join(answer["caveats"])


def test_walking_times_end_at_it(analyse, load):
    load.shelters(tower("ビル", 3))
    bands = analyse("bands")["results"]
    # Nobody is more than four cells from the building or the hill. To the hill alone, the beach is 15 minutes.
    assert max(band["to_min"] for band in bands) == 10
    [near] = [band for band in bands if band["in_time"]]
    assert (near["people"], near["only_doubtful_refuge"]) == about((500, 340))
    assert sum(band["only_doubtful_refuge"] for band in bands) == near["only_doubtful_refuge"]


def test_the_stored_layer_and_the_print_count_it_and_say_who_depends_on_it(analyse, load, client):
    """By default there are five minutes to walk: 300 m, so cells 1 to 6 less half of the last."""
    load.shelters(tower("ビル", 3))
    declare("scenario", {"slug": "three", "name": "three", "jurisdiction": CITY, "level_m": 3})
    survey(Scenario.objects.get().pk)
    features = client.get("/ogc/collections/walking-times/items").json()["features"]
    assert max(each["properties"]["to_min"] for each in features) == 10
    depending = sum(each["properties"]["only_doubtful_refuge"] for each in features)
    assert depending == about(550)
    text = Printed(client.get("/print/map.pdf", {"scenario": "three", "paper": "A4"}).content).text
    assert f"約{depending}人が、徒歩5分以内にはこれらの避難場所にしか着けません" in text
    assert "5〜10分" in text
    assert "10〜15分" not in text


def test_a_printed_map_times_the_walk_to_a_refuge_that_is_closed_today(analyse, load, client):
    load.shelters(tower("ビル", 3))
    Facility.objects.update(status="closed")
    asked = {"jurisdiction": CITY, "level_m": 3, "paper": "A4"}
    text = Printed(client.get("/print/map.pdf", asked).content).text
    assert "5〜10分" in text
    assert "10〜15分" not in text


def test_no_site_is_proposed_for_those_who_reach_it_and_a_trial_there_gains_nothing(analyse, load):
    load.shelters(tower("ビル", 2))
    answer = analyse("sites", count=1)
    [site] = answer["results"]
    # It serves cells 1 to 3, so a site that serves only others stands in cell 5 or beyond.
    assert site["lon"] > at(4.5)["lon"]
    assert (answer["summary"]["people_in_need"], answer["summary"]["only_doubtful_refuge"]) == about(
        (520, 320)
    )
    assert analyse("reach", trial="{lon},{lat}".format(**at(2)))["summary"]["gain"] == 0


def test_it_takes_only_those_whom_no_refuge_of_known_height_can_take(analyse, load):
    load.shelters(tower("高さ不明", 3), tower("五階建て", 4, 階数="5"))
    summary = analyse("capacity")["summary"]
    # The first is one cell further west, so one cell's people reach nothing else.
    assert (summary["to_doubtful_refuges"], summary["only_doubtful_refuge"]) == about((440, 100))


def test_its_capacity_limits_it(analyse, load):
    load.shelters(tower("ビル", 3, 収容人数="50"))
    summary = analyse("capacity")["summary"]
    assert (summary["only_doubtful_refuge"], summary["shortfall"]) == (50, about(290))


@pytest.mark.parametrize(
    ("capacities", "shortfall"),
    [([], None), ([""], None), (["900", ""], None), (["900", "900"], 0), (["40", ""], about(300))],
)
def test_a_shortfall_is_zero_only_where_known_capacities_hold_everyone(analyse, load, capacities, shortfall):
    towers = [
        tower(f"第{column}ビル", column, 階数="5", 収容人数=room)
        for column, room in zip((3, 7), capacities, strict=False)
    ]
    if towers:
        load.shelters(*towers)
    assert analyse("capacity")["summary"]["shortfall"] == shortfall


@needs_data
@pytest.mark.parametrize("code", ["14205", "14207", "14208", "03207"])
def test_on_real_data_no_site_is_proposed_beside_a_designated_refuge(real, ask, code):
    sites = ask("evacuation/sites", jurisdiction=code, level_m=10, count=5)["results"]
    refuges = [each.facility.geom for each in scene_of(code, Hazard(Level(10))).refuges]
    assert len(sites) == 5
    assert (
        min(GEOD.inv(site["lon"], site["lat"], *refuge.coords)[2] for site in sites for refuge in refuges)
        > 100
    )
