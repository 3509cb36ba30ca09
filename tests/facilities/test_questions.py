import pyproj
import pytest
from django.contrib.gis.geos import Point
from hypothesis import given
from hypothesis import strategies as st

from facilities.lists import listings
from facilities.models import Facility
from facilities.questions.nearest import nearest
from geo.imports.declarations import declare
from takadai.sample import LANDMARKS
from tests.build import CITY, SEA, at, box, names, town
from tests.real import needs_data


@pytest.fixture
def below(ask):
    return lambda level_m, **more: ask("facilities/below", level_m=level_m, **{"jurisdiction": CITY, **more})


@pytest.fixture
def coast(load):
    rows = {"浜": at(1), "新田": at(5), "山": at(7), "沖": at(0), "不明": {}}
    load.shelters(*({"name": name, **position} for name, position in rows.items()))
    load.coast()


def test_facilities_below_have_depths_and_the_rest_is_unknown_not_dry(coast, below):
    answer = below(2.5)
    assert {row["name"]: row["depth_m"] for row in answer["results"]} == {"浜": 2.0, "新田": 1.5}
    assert {row["name"]: row["reason"] for row in answer["unknown"]} == {
        "沖": "no_terrain",
        "不明": "no_position",
    }
    assert names(below(2.5, basis="connected")["results"]) == ["浜"]
    assert names(below(8.9)["possibly_below"]) == ["山"]
    assert below(2.5, kind="radio_station")["summary"]["facilities_below"] is None


def test_a_moved_facility_and_a_replaced_terrain_give_new_heights(coast, load, below):
    hill = Facility.objects.get(name="山")
    hill.geom = Point(*at(2).values())
    hill.save()
    assert (hill.ground_cm, hill.town.name) == (150, "浜")
    load.terrain([SEA, 9.0, 0.2])
    assert [(row["name"], row["ground_m"]) for row in below(2.5)["results"]] == [("山", 0.2)]
    assert "新田" in names(below(2.5)["unknown"])


def test_a_facility_belongs_to_its_lister_and_to_the_ward_it_stands_in(load, ask):
    load.towns(town(1, "川", box(0, 1), city="14131"), town(1, "幸", box(1, 2), city="14132"))
    load.shelters({"name": "越境", **at(0)}, jurisdiction="14100")
    assert [ask("shelters", jurisdiction=code)["count"] for code in ("14100", "14131", "14130", "14132")] == [
        1,
        1,
        1,
        0,
    ]


def test_a_zone_lists_its_facilities_and_those_it_cannot_place(coast, load, ask):
    load.zone(box(1, 4))
    answer = ask("zones/zone/facilities", kind="shelter")
    assert (names(answer["results"]), names(answer["unknown"])) == (["浜"], ["不明"])
    assert answer["results"][0]["precision"] == "surveyed"


def test_nearest_for_a_hazard_passes_over_the_unfit_and_reports_the_doubtful(load, ask):
    marks = {"不可": "×", "条件": "△", "可": "○", "遠い条件": "△"}
    load.shelters(*({"name": name, "津波": mark, **at(n)} for n, (name, mark) in enumerate(marks.items())))
    answer = ask("facilities/nearest", **at(0), hazard="tsunami", limit=1)
    assert (names(answer["results"]), names(answer["unknown"])) == (["可"], ["条件"])


def test_nearest_ranks_on_the_ellipsoid_where_a_sphere_would_not(load):
    geod = pyproj.Geod(ellps="WGS84")
    spots = {"north": geod.fwd(139.3, 35.3, 0, 1000), "east": geod.fwd(139.3, 35.3, 90, 1002)}
    load.shelters(*({"name": name, "lon": lon, "lat": lat} for name, (lon, lat, _) in spots.items()))
    assert [(row["name"], row["distance_m"]) for row in nearest(139.3, 35.3, limit=1)["results"]] == [
        ("north", 1000)
    ]


@given(st.floats(137.8, 138.0), st.floats(33.1, 33.3))
def test_nearest_agrees_with_measuring_every_facility(sample, lon, lat):
    geod = pyproj.Geod(ellps="WGS84")
    distances = sorted(
        geod.inv(lon, lat, *each.geom.coords)[2] for each in Facility.objects.exclude(geom=None)
    )
    assert [row["distance_m"] for row in nearest(lon, lat, limit=4)["results"]] == pytest.approx(
        distances[:4], abs=0.06
    )


def test_a_place_gives_ground_depth_town_and_zones(coast, load, ask):
    load.zone(box(5, 7))
    place = ask("place", **at(5), level_m=2.5)
    assert [place[key] for key in ("status", "ground_m", "onset_m", "depth_m", "connected")] == [
        "below",
        1,
        3,
        1.5,
        False,
    ]
    assert (place["town"]["name"], [zone["slug"] for zone in place["zones"]]) == ("新田", ["zone"])
    assert [ask("place", **at(n), zone="zone")["status"] for n in (5, 1)] == ["below", "outside"]


def test_a_place_is_outside_or_unknown_but_never_safe(coast, ask):
    assert ask("place", **at(7), level_m=2.5)["message"] == "Outside this scenario: T.P.+2.5 m."
    sea = ask("place", **at(0), level_m=2.5)
    assert (sea["status"], sea["ground_m"], sea["depth_m"]) == ("unknown", None, None)


def test_with_no_water_named_or_loaded_a_place_is_judged_by_an_assumed_wave(coast, ask):
    place = ask("place", **at(7))
    assert [place[key] for key in ("status", "chosen", "level_m", "depth_m")] == ["below", "assumed", 11, 2]


def test_with_no_level_a_place_uses_the_largest_scenario_and_says_so(coast, ask):
    for slug, level_m in {"large": 10, "small": 2}.items():
        declare("scenario", {"slug": slug, "name": slug, "jurisdiction": CITY, "level_m": level_m})
    place = ask("place", **at(7))
    assert (place["chosen"], place["scenario"], place["depth_m"]) == ("largest_scenario", "large", 1.0)


def test_the_sample_port_is_a_special_area(sample, ask):
    place = ask("place", **dict(zip(("lon", "lat"), LANDMARKS["port"], strict=True)))
    assert (names(place["special_areas"]), place["fictional"]) == (["汐見臨海地区"], True)


@pytest.mark.parametrize(
    ("lon", "lat", "parameter"),
    [(35.3, 139.3, "lon"), (127.0, 37.5, "lat"), ("nan", 35, "lon"), (139, "", "lat")],
)
@pytest.mark.parametrize("path", ["place", "facilities/nearest"])
def test_a_point_outside_japan_is_refused(db, ask, path, lon, lat, parameter):
    assert ask(path, 400, lon=lon, lat=lat)["parameter"] == parameter


@needs_data
def test_the_nearest_tsunami_shelter_to_kobe_harbour(real, ask):
    def first(part):
        answer = ask("facilities/nearest", lon=135.183, lat=34.680, kind="shelter", hazard="tsunami")
        assert any("incomplete" in (source["note"] or "") for source in answer["sources"])
        return answer[part][0]

    # The city's own list sets a condition that GSI's lacks.
    doubtful = first("unknown")
    assert (doubtful["name"], doubtful["reason"]) == ("産業振興センター", "conditional")
    assert doubtful["distance_m"] == pytest.approx(129, abs=10)

    stored = listings.stored_listings("28100")
    listings.reconcile("28100", [each for each in stored if each.source.title.startswith("国土地理院")])
    found = first("results")
    assert (found["name"], round(found["distance_m"])) == ("産業振興センター", 129)


def test_a_place_with_no_list_says_so_in_nearest_and_in_a_download(load, ask):
    load.coast()
    load.shelters({"name": "遠", **at(500)}, jurisdiction="14204")
    assert "No such facility is loaded" in ask("facilities/nearest", **at(1), kind="shelter")["caveats"][-1]
    assert (
        "No such facility is loaded"
        in ask("facilities/below", level_m=3, jurisdiction=CITY, format="csv").content.decode()
    )


def test_a_place_in_a_town_that_a_zone_holds_only_in_part_is_uncertain(load, ask):
    load.coast()
    load.districts("浜（国道以南）")
    place = ask("place", **at(1), zone="zone")
    assert (place["uncertain"], place["zones"][0]["qualifier"]) == (True, "国道以南")
