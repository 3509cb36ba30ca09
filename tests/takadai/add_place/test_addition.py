import io
import time
from collections import Counter

import pytest
import shapely
from django.conf import settings
from django.core.management import call_command
from django.test import override_settings

from evacuation.models import Road
from facilities.models import Facility
from geo.accounts.models import Change
from geo.errors import BadValue, TakadaiError
from geo.models import Building, Town
from takadai.add_place import jobs, place_names
from takadai.models import AdditionJob
from tests.build import CITY, at, box
from tests.staff import NEIGHBOUR, Staff
from tests.takadai.add_place import layouts
from tests.takadai.add_place.conftest import HOUSES, emergency_site, house
from tests.takadai.add_place.stand_in import ANOTHER_COAST, one_in_five
from tsunami.models import Scenario, Terrain


def takadai(*arguments):
    """What it printed, with its error if it had one."""
    output = io.StringIO()
    try:
        call_command(*map(str, arguments), stdout=output)
    except TakadaiError as error:
        return f"{output.getvalue()}ERROR {error}"
    return output.getvalue()


def joined_below(ask):
    return [
        row["name"] for row in ask("towns/below", jurisdiction=CITY, level_m=3, basis="connected")["results"]
    ]


def lowest_town(ask, **water):
    [row] = ask("towns/below", jurisdiction=CITY, **water)["results"]
    return row


def assert_on_the_official_map_with_people_on_their_homes(ask, slug="14203-official"):
    place = ask("place", scenario=slug, **at(42, 35))
    assert place["depth_m"] == 3 and "国土数値情報 津波浸水想定データ" in str(place["sources"])
    assert slug in str(ask("place", **at(42, 35)))
    for water in ({"level_m": 3}, {"scenario": slug}):
        row = lowest_town(ask, **water)
        assert (row["people_basis"], row["population_below"]) == (
            "buildings_in_mesh",
            pytest.approx(80, abs=2),
        )


@pytest.mark.parametrize(
    ("text", "code"),
    [("14203", CITY), ("１４２０３４", CITY), ("平塚市", CITY), ("平塚", CITY), ("神奈川県 平塚市", CITY), ("神奈川県", "14"),
     ("茅ケ崎市", "14207"), ("横浜市中区", "14104"), ("広島県府中市", "34208"), ("中郡大磯町", "14341")],
)  # fmt: skip
def test_a_place_is_found_by_its_code_or_its_name(text, code):
    assert place_names.find(text).code == code


@pytest.mark.parametrize(
    ("text", "said"),
    [("府中市", "13206.*34208"), ("小田原町", "小田原市"), ("14999", "14999"), ("Hiratsuka", "Japanese")],
)
def test_a_doubtful_name_gets_candidates_and_no_guess(text, said):
    with pytest.raises(BadValue, match=said):
        place_names.find(text)


@pytest.mark.parametrize("mishap", [None, one_in_five])
def test_a_town_up_a_river_is_joined_to_the_sea_and_each_part_keeps_its_accuracy(db, services, ask, mishap):
    services.mishap = mishap or services.mishap
    said = takadai("add", "平塚市")
    assert "ERROR" not in said and "?jurisdiction=14203" in said
    assert said.index("MB") < said.index("tiles") < said.index("created")
    assert joined_below(ask) == ["川端"]
    places = [ask("place", level_m=3, **at(*cell)) for cell in [(42, 35), (40, 35), (22, 35)]]
    assert [(each["ground_m"], each["error_m"]) for each in places] == [(1.5, 0.3), (None, None), (40, 5)]
    assert min(each.footprint.extent[1] for each in Terrain.objects.all()) < at(40, 95)["lat"]
    assert set(Facility.objects.values_list("name", flat=True)) == {"西台公園", "西台小学校", "隣の丘"}
    assert (ask("geocode", q="平塚市川端7番1号")["results"][0]["precision"], Road.objects.count()) == (
        "block",
        1,
    )
    assert_on_the_official_map_with_people_on_their_homes(ask)
    assert "buildings of 平塚市: from GSI" in said and Building.objects.count() == len(HOUSES)
    assert services.most_at_once <= 4
    assert {request.headers["User-Agent"].split("/")[0] for request in services.heard} == {"Takadai"}


@pytest.mark.parametrize("mishap", ["503", "page", "hang up", "403", "stall"])
def test_a_tile_that_fails_never_becomes_sea_and_the_other_sources_load(db, services, mishap):
    def fail(path, number):
        failing = path.startswith("/elevation/dem_png/14/")
        time.sleep(0.4 * (failing and mishap == "stall"))
        return "hang up" if failing and mishap == "stall" else mishap * failing

    services.mishap = fail
    with override_settings(PATIENCE_S=0.1 if mishap == "stall" else 10):
        said = takadai("add", CITY)
    assert "terrain of 平塚市" in said.partition("ERROR These failed: ")[2]
    assert (Terrain.objects.count(), Town.objects.count(), Facility.objects.count()) == (0, 2, 3)


def test_each_failed_source_is_named_and_the_next_run_fetches_only_those(db, services):
    failing = {"/blocks": "page", "/roads/": "remark", "/shelters/14000/1": "page", "/inundation": "page"}
    services.mishap = lambda path, number: next(
        (fault for start, fault in failing.items() if path.startswith(start)), None
    )
    said = takadai("add", CITY)
    assert (
        "These failed: designated shelters, block points 14203, roads of 平塚市, official inundation map of 2020."
        in said
    )
    assert "No official inundation map was fetched" not in said
    assert "not a whole zip" in said and "Query timed out" in said
    services.heard.clear()
    services.mishap = lambda path, number: None
    assert "ERROR" not in takadai("add", CITY)
    assert all(each.path.startswith(tuple(failing)) for each in services.heard if each.command == "GET")


def test_without_towns_the_rest_that_can_load_does(db, services):
    services.mishap = lambda path, number: "page" if path.startswith("/towns") else None
    assert "These failed: towns, terrain, roads, official map and homes." in takadai("add", CITY)
    assert Facility.objects.count() == 3


def test_a_file_that_was_cut_short_is_resumed_and_openstreetmap_stands_in_for_gsis_buildings(
    db, services, ask
):
    cuts = iter(["cut"] * 2)
    services.mishap = lambda path, number: (
        next(cuts, None) if path.startswith("/inundation") else "no ranges" * (path == "/buildings")
    )
    services.roads += [(outline, {"building": "house"}) for outline in HOUSES]
    services.roads += [(house(42, 31), {"building": "warehouse"}), (house(48, 31), {"building": "house"})]
    said = takadai("add", CITY)
    assert [each.status for each in services.heard if each.service == "inundation"] == [200, 200, 206]
    assert "does not answer range requests" in said and "from OpenStreetMap" in said and "ERROR" not in said
    assert Counter(Building.objects.values_list("dwellings", flat=True)) == {1: len(HOUSES), 0: 1}
    assert_on_the_official_map_with_people_on_their_homes(ask)


def test_adding_again_reports_what_changed_and_keeps_corrections(db, services):
    takadai("add", CITY)
    park = Facility.objects.get(name="西台公園").pk
    Staff(CITY).send("PATCH", f"shelters/{park}", 200, capacity=300)
    Staff(CITY).send("PATCH", f"towns/{CITY}0001", 200, visitors=50)
    services.shelters["2"] = [
        emergency_site(1, "西台中央公園", 22, 35),
        emergency_site(4, "新タワー", 39, 35),
    ]
    services.towns[0][1]["JINKO"] = 120
    services.buildings.clear()
    services.roads.append((HOUSES[0], {"building": "house"}))
    services.heard.clear()
    said = takadai("add", CITY)
    assert "GSI's that are loaded stay" in said and Building.objects.count() == len(HOUSES)
    assert "A40-20_14_GML.fgb: no change" in said and "mesh_5239.zip: no change" in said
    assert "14000_2.csv: 2 read, 1 created, 1 updated" in said and "terrain_14203.zip: no change" in said
    assert (Facility.objects.get(pk=park).name, Facility.objects.get(pk=park).details["capacity"]) == (
        "西台中央公園",
        300,
    )
    assert Town.objects.values_list("population", "visitors").get(name="川端") == (120, 50)
    assert {each.status for each in services.heard if each.command == "GET" and "elevation" in each.path} == {
        304,
        404,
    }


def test_a_saved_folder_loads_with_no_network_and_never_overwrites_another_region(
    db, services, ask, tmp_path
):
    extract = layouts.extract(tmp_path / "kanto.osm.pbf", services.roads)
    assert "ERROR" not in takadai("add", "神奈川県", "--save", tmp_path / "持ち込み", "--pbf", extract)
    assert "roads" not in {each.service for each in services.heard}
    assert not Town.objects.exists()
    assert "holds another region" in takadai("add", CITY, "--save", tmp_path / "持ち込み")
    services.heard.clear()
    assert "ERROR" not in takadai("load", tmp_path / "持ち込み")
    assert (joined_below(ask), Town.objects.count(), services.heard) == (["川端"], 3, [])
    assert_on_the_official_map_with_people_on_their_homes(ask, "14-official")


def test_with_no_network_it_says_what_to_fetch_and_how_without_retrying(db, monkeypatch):
    monkeypatch.setattr("takadai.add_place.downloads.Downloads.get", None)
    said = takadai("add", "神戸市")
    for advice in (
        "takadai add 28100 --save",
        "takadai import towns FILE --only 28100",
        "block points 28111",
        "import terrain",
        "takadai import inundation FILE --jurisdiction 28100 --date 2016",
        "takadai import inundation FILE --jurisdiction 28100 --date 2018",
    ):
        assert advice in said


def test_an_officer_adds_their_own_place_as_a_job_and_no_other(db, services, ask):
    officer = Staff(CITY)
    Staff().act("additions", 401, place=CITY)
    for outsider, place in [(Staff(NEIGHBOUR), CITY), (officer, "神奈川県")]:
        outsider.act("additions", 403, place=place)
    job, again = (officer.act("additions", place="平塚")["id"] for _ in range(2))
    AdditionJob.objects.update(language="ja")
    jobs.add(job)
    [row] = officer.get("/api/v1/additions/").json()["results"]
    assert (again, row["state"], row["lines"][-1], joined_below(ask)) == (
        job,
        "done",
        "完了しました。",
        ["川端"],
    )
    for step in (
        "津波浸水想定 A40-20_14",
        "メッシュ mesh_5239.zip",
        "平塚市の建物: 国土地理院",
        "建物 buildings_14203",
    ):
        assert step in "".join(row["lines"])
    assert not Facility.objects.filter(jurisdiction=NEIGHBOUR).exists()
    assert Staff(NEIGHBOUR).get("/api/v1/additions/").json()["results"] == []
    assert Change.objects.filter(who=f"staff-{CITY}", jurisdiction=CITY).count() == 1


def test_barriers_and_landmarks_come_with_the_roads_which_are_enough_to_place_people(db, services, ask):
    west, gate, east = (tuple(at(column, 32).values()) for column in (22, 25, 27))
    services.roads += [
        (shapely.LineString([west, gate, east]), {"highway": "service"}),
        (shapely.Point(gate), {"barrier": "gate", "locked": "yes"}),
        (shapely.Point(*at(40, 33).values()), {"railway": "station", "name": "川端"}),
        (shapely.Point(*at(48, 33).values()), {"railway": "station", "name": "隣"}),
        (box(40, 44, 39, 40), {"natural": "beach", "name": "袖ヶ浜"}),
        (shapely.MultiPolygon([box(21, 23, 37, 39)]), {"amenity": "school", "name": "西高校"}),
    ]
    services.maps["20", "14"] = ANOTHER_COAST
    services.mishap = lambda path, number: "403" * path.startswith(("/mesh", "/buildings"))
    said = takadai("add", CITY)
    assert "ERROR" not in said and "Left out, census mesh 5239" in said and "none were fetched" in said
    assert "flood no part of 平塚市" in said and not Scenario.objects.exists()
    assert lowest_town(ask, level_m=3)["people_basis"] == "streets"
    assert Road.objects.filter(highway="service").count() == 2
    assert set(Facility.objects.exclude(kind="shelter").values_list("name", "kind", "town__name")) == {
        ("川端駅", "railway_station", "川端"),
        ("袖ヶ浜", "beach", "川端"),
        ("西高校", "landmark", "西台"),
    }
    assert "© OpenStreetMap contributors" in str(ask("facilities/search", q="川端駅")["sources"])
    assert "ERROR" not in takadai("add", CITY, "--save", settings.TAKADAI_HOME / "usb")
