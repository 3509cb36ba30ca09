import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evacuation.flooded_area import scene_of
from evacuation.walks import Closures, walks_in
from tests.real import needs_data
from tsunami.hazards.hazard import Hazard
from tsunami.water import Level

OUTCOMES = ("in_time", "only_doubtful_refuge", "too_late", "far_from_road")
SAMPLE = {"jurisdiction": "99201", "level_m": 4.2}


@settings(max_examples=20)
@given(st.floats(0.2, 2), st.floats(0, 15), st.floats(0, 40), st.floats(0.5, 1), st.floats(0, 1))
def test_people_are_conserved_and_a_slower_walk_or_an_earlier_wave_never_saves_more(
    sample, ask, speed, delay, arrival, slower, earlier
):
    def towns(speed_mps, arrival_min):
        return ask(
            "evacuation/reach", **SAMPLE, speed_mps=speed_mps, delay_min=delay, arrival_min=arrival_min
        )["results"]

    below = {row["code"]: row["population_below"] for row in ask("towns/below", **SAMPLE)["results"]}
    usual = towns(speed, arrival)
    assert {row["code"]: sum(row[key] for key in OUTCOMES) for row in usual} == below
    for worse in (towns(speed * slower, arrival), towns(speed, arrival * earlier)):
        assert all(row["in_time"] <= before["in_time"] for row, before in zip(worse, usual, strict=True))


@pytest.mark.parametrize("arrival_min", [4, 10, 25])
def test_assignment_conserves_people_and_keeps_within_capacities(sample, ask, arrival_min):
    answer = ask("evacuation/capacity", **SAMPLE, arrival_min=arrival_min, high_ground="false")
    parts = (
        "to_high_ground",
        "to_refuges",
        "to_doubtful_refuges",
        "shortfall",
        "out_of_reach",
        "far_from_road",
    )
    assert (
        sum(answer["summary"][part] for part in parts)
        == ask("towns/below", **SAMPLE)["summary"]["population_below"]
    )
    assert all(row["load"] <= (row["capacity"] or np.inf) for row in answer["results"])
    assert sum(row["load"] for row in answer["results"]) == pytest.approx(
        sum(answer["summary"][part] for part in parts[1:3]), abs=15
    )


def test_a_question_of_a_whole_prefecture_is_refused_by_name(sample, ask):
    assert ask("evacuation/reach", 400, jurisdiction="99", level_m=3)["parameter"] == "jurisdiction"
    assert ask("evacuation/reach", 400, **SAMPLE, trial="1,2")["parameter"] == "trial"


@needs_data
@pytest.mark.parametrize("code", ["14203", "03207"])
def test_on_real_roads_the_walks_agree_with_networkx(real, code):
    scene = scene_of(code, Hazard(Level(10)))
    walks = walks_in(scene, Closures())
    graph, peer = walks.inward, nx.MultiDiGraph()
    leaving = np.repeat(np.arange(len(graph.first) - 1), np.diff(graph.first))
    peer.add_weighted_edges_from(
        zip(leaving.tolist(), graph.to.tolist(), graph.effort_m.tolist(), strict=True)
    )
    expected = nx.multi_source_dijkstra_path_length(
        peer, set(np.flatnonzero(scene.dry_nodes).tolist()) & set(peer)
    )
    found = walks.search_back(np.zeros((0, 2)), exits=True).effort_m
    assert sum(effort > 500 for effort in expected.values()) > 1000
    assert np.allclose(found[list(expected)], list(expected.values()), rtol=0.001)
    assert np.isinf(found[list(set(peer) - set(expected))]).all()


@needs_data
def test_hiratsuka_at_ten_metres(real, ask):
    asked = {"jurisdiction": "14203", "level_m": 10}
    assert ask("evacuation/reach", **asked)["summary"]["designates_refuges"] is False
    # The ground here is at 10 m, so only the higher level is sure to reach it.
    assert ask("evacuation/route", lon=139.335, lat=35.322, level_m=10)["advice"] == "climb"
    route = ask("evacuation/route", lon=139.335, lat=35.322, level_m=11)
    assert "平塚市 designates no tsunami refuge in the loaded data." in route["caveats"]
    high = next(
        leg["destination"]
        for leg in (route, *route["alternatives"])
        if leg["destination"]["kind"] == "high_ground"
    )
    assert ask("place", lon=high["lon"], lat=high["lat"], level_m=11)["status"] == "outside"
    hearing = ask("evacuation/hearing", **asked)
    assert len(hearing["stations"]) == 124
    assert (
        sum(station["rough"] for station in hearing["stations"]) == hearing["summary"]["stations_rough"] > 0
    )
    assert 0 < hearing["summary"]["unheard"] < hearing["summary"]["people"]
