"""A simulation as a scenario: what it answers, and what it must never change."""

import io
import re

import numpy as np
import pytest
import shapely
from PIL import Image

from geo.errors import TakadaiError
from incidents.jma import bulletins
from tests.build import CITY, SEA, at, box, geojson, names, town
from tests.incidents.telegrams import telegram
from tests.staff import Staff, everything
from tests.takadai.test_commands import takadai
from tsunami.models import Scenario, Simulation
from tsunami.simulation import jobs

ROWS = 4
QUICK = {"jurisdiction": CITY, "level_m": 5, "period_min": 10, "cell_m": 45}
FLAGS = ["--jurisdiction", CITY, "--level-m", 5, "--cell-m", 45]


@pytest.fixture
def bay(load):
    """From the sea: a plain at 2 m, a ridge of 20 m, and behind it a basin at 2 m that no wave reaches."""
    load.terrain([[*[SEA] * 8, 2, 2, 2, 2, 20, 20, 2, 2, 30]] * ROWS)
    load.towns(
        town(1, "浜", box(8, 12, 0, ROWS)),
        town(2, "山", box(12, 14, 0, ROWS)),
        town(3, "盆地", box(14, 17, 0, ROWS)),
    )
    return load


def simulate(*more, slug="wave"):
    return takadai("simulate", *FLAGS, "--slug", slug, *more)


def test_it_floods_the_plain_from_the_sea_and_not_the_basin_that_a_flat_level_floods(bay, ask, client):
    bay.shelters({"name": "浜公園", **at(9, 1)}, {"name": "盆地公園", **at(14, 1)})
    bay.zone(box(14, 17, 0, ROWS), "plan")
    assert "nominal" in simulate()
    assert names(ask("towns/below", jurisdiction=CITY, level_m=5)["results"]) == ["浜", "盆地"]
    answer = ask("towns/below", scenario="wave")
    assert (names(answer["results"]), answer["unknown"]) == (["浜"], [])
    assert "no forecast" in answer["caveats"][0]
    assert names(ask("facilities/below", scenario="wave")["results"]) == ["浜公園"]
    assert ask("zones/plan/check", scenario="wave")["summary"]["findings"]["omitted"] == 1

    shore, inland, basin = (ask("place", **at(column, 1), scenario="wave") for column in (8, 11, 14))
    assert 0 < shore["arrival_min"] < inland["arrival_min"] and shore["depth_m"] >= 2
    assert (basin["status"], basin["arrival_min"]) == ("outside", None)

    record = ask("scenarios/wave")["properties"]
    both, short, long = record["simulation"]["floods"]
    assert not record["official"] and short["period_min"] < long["period_min"]
    assert both["area_km2"] >= max(short["area_km2"], long["area_km2"]) > 0
    first, later = (
        np.array(Image.open(io.BytesIO(client.get(f"/tiles/wave/wave-short/{number}.png").content)))
        for number in (0, len(short["frames_s"]) // 4)
    )
    assert (first != later).any()
    for path in (
        "/downloads/depth/wave.tif",
        "/downloads/scenario-wave.gpkg",
        "/print/map.pdf?scenario=wave",
    ):
        assert client.get(path).status_code == 200


def test_it_changes_nothing_that_a_resident_is_told_or_a_draft_orders(bay, ask):
    bay.roads([(column, 1) for column in range(8, 17)])

    def told():
        routes = [ask("evacuation/route", **at(column, 1)) for column in (9, 14, 16)]
        return [[each[key] for key in ("advice", "destination", "time_basis", "level_m")] for each in routes]

    def drafted():
        return Staff(CITY).get("/api/v1/orders/draft/", {"jurisdiction": CITY}).json()["results"]

    calm = told()
    simulate("--period-min", 10)
    assert told() == calm
    bulletins.receive(telegram("major"), "test")
    with_it = told(), drafted()
    Scenario.objects.all().delete()
    assert (told(), drafted()) == with_it and "盆地" in str(with_it[1])


def test_a_wall_holds_the_wave_until_it_fails_and_a_zone_follows_the_new_run(bay, ask):
    line = shapely.LineString([tuple(at(10, row).values()) for row in (-2, ROWS + 1)])
    walls = geojson(bay.folder / "walls.geojson", [(line, {"crest_m": 15})])
    simulate("--period-min", 10, "--walls", walls)
    Staff(CITY).send("POST", "zones", 201, slug="z", name="区域", scenario="wave")
    assert ask("place", **at(11, 1), zone="z")["status"] == "outside"
    simulate("--period-min", 10, "--walls", walls, "--walls-failed")
    assert ask("place", **at(11, 1), zone="z")["status"] == "below"
    assert Simulation.objects.get().walls[0]["standing"] is False


def test_a_zone_with_a_margin_reaches_that_far_beyond_the_water(bay, ask):
    simulate("--period-min", 10)
    Staff(CITY).send("POST", "zones", 201, slug="z", name="区域", scenario="wave", margin_m=100)
    # The water ends at the ridge. A column is 91 m wide.
    assert [ask("place", **at(column, 1), zone="z")["status"] for column in (12, 13.6)] == [
        "below",
        "outside",
    ]


def test_it_says_when_its_terrain_has_been_replaced(bay, ask):
    simulate("--period-min", 10)
    assert not ask("scenarios/wave")["properties"]["simulation"]["terrain_replaced"]
    bay.terrain([[*[SEA] * 8, 1, 1, 1, 1, 1, 1, 2, 2, 30]] * ROWS)
    assert ask("scenarios/wave")["properties"]["simulation"]["terrain_replaced"]
    assert "replaced" in ask("towns/below", scenario="wave")["caveats"][0]


def test_a_walk_is_in_time_only_if_it_keeps_ahead_of_the_water_all_the_way(bay, ask, monkeypatch):
    bay.roads([(column, 1) for column in range(8, 14)])
    simulate("--period-min", 10)

    def too_late(at_the_foot_s):
        def arrivals_s(scenario_id, lon, lat):
            found = np.where(lon < at(11.5)["lon"], 3600.0, np.nan)
            return np.where((lon > at(10.5)["lon"]) & (found > 0), at_the_foot_s, found)

        monkeypatch.setattr("tsunami.simulated.arrivals_s", arrivals_s)
        summary = ask("evacuation/reach", scenario="wave", delay_min=5)["summary"]
        return summary["too_late"], summary["people"]

    assert too_late(3600)[0] == 0
    # The shore stays dry for an hour, but the only way out is under water before anyone sets out.
    late, people = too_late(200)
    assert late == people > 0


def test_a_job_stores_its_scenario_unless_it_is_cancelled_or_goes_unstable(bay, monkeypatch):
    officer = Staff(CITY)
    Staff("14207").act("simulations", 403, **QUICK)

    def state(job):
        jobs.simulate(job["id"])
        return Simulation.objects.get(pk=job["id"]).state

    cancelled = officer.act("simulations", **QUICK)
    Staff("14207").act(f"simulations/{cancelled['id']}/cancel", 403)
    assert officer.act(f"simulations/{cancelled['id']}/cancel")["state"] == state(cancelled) == "cancelled"

    def unstable(*arguments):
        raise TakadaiError("It went unstable.")

    with monkeypatch.context() as patched:
        patched.setattr("tsunami.simulation.run.simulate", unstable)
        assert state(officer.act("simulations", **QUICK)) == "failed"
    with monkeypatch.context() as patched:
        midway = officer.act("simulations", **QUICK)
        patched.setattr(
            "tsunami.simulated.terrains_under",
            lambda place: [officer.act(f"simulations/{midway['id']}/cancel")][:0],
        )
        assert state(midway) == "cancelled"
    assert not Scenario.objects.exists()
    assert state(officer.act("simulations", **QUICK, slug="kept")) == "done"
    assert Scenario.objects.get().slug == "kept"


@pytest.mark.parametrize(
    ("heights", "more", "cause"),
    [
        (None, {}, "terrain|height"),
        ([[3] * 6] * 3, {}, "sea"),
        ([[SEA, 2, 9]] * 3, {"level_m": 0.5}, "high tide"),
    ],
)
def test_what_cannot_be_simulated_is_refused_at_once_with_the_cause(load, heights, more, cause):
    load.towns(town(1, "浜", box(1, 3, 0, 3)))
    if heights:
        load.terrain(heights)
    officer = Staff(CITY)
    before = everything()
    assert re.search(cause, officer.act("simulations", 400, **QUICK | more)["detail"])
    assert everything() == before
