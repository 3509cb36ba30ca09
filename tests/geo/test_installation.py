"""The sample city gives way to a real place, and a municipality's planning figures are used."""

import pytest

from geo.imports.declarations import declare
from takadai.sample import LANDMARKS
from tests.build import CITY, SEA, Loader, at, box, geotiff, town
from tests.staff import Staff

SAMPLE = "99201"
PUBLIC = [
    *("/", "/go/", "/layers/", "/readiness/", "/ogc/collections", "/wmts", "/layers/takadai.qlr", "/cap/"),
    *("/ogc/collections/towns/items", "/downloads/shelters.csv", "/downloads/standard/shelters.csv"),
    *(f"/api/v1/{each}/" for each in ("jurisdictions", "towns", "zones", "scenarios", "shelters", "orders")),
    "/api/v1/facilities/search/?q=小学校",
    "/api/v1/facilities/nearest/?lon=139.3&lat=35.3",
]


def mentions_sample(text):
    banner = '<p id="fictional" class="banner">' in text
    return banner or any(word in text for word in ("汐見", "\\u6c50\\u898b", SAMPLE, "shiomi"))


def test_once_a_real_place_is_loaded_the_sample_answers_only_by_its_code(sample, tmp_path, client, ask):
    name = ask("place", lon=LANDMARKS["centre"][0], lat=LANDMARKS["centre"][1])["town"]["name"]
    Staff("admin").act("orders", jurisdiction=SAMPLE, key="k", action="issue", zones=["shiomi-target"])
    assert mentions_sample(client.get("/").text) and ask("geocode", q=name)["results"]

    # Both files have the names of the sample's own.
    Loader(tmp_path).towns(town(1, name, box(1, 3)), name="towns")
    Loader(tmp_path).terrain([SEA, 1.0, 2.0], name="terrain")
    assert not ask("towns/below", jurisdiction=CITY, level_m=3)["fictional"]
    assert [path for path in PUBLIC if mentions_sample(client.get(path).text)] == []
    staff = Staff("admin", session=True)
    assert [
        path
        for path in ("/duty/", "/staff/upload/", "/staff/accounts/", "/record/")
        if mentions_sample(staff.get(path).text)
    ] == []
    logged = [each["name"] for each in staff.changes() if each["kind"] != "token"]
    assert logged == ["terrain.tif", "towns.geojson"] and staff.changes(jurisdiction=SAMPLE)
    assert '"searchable": []' in client.get("/go/").text
    assert [each["jurisdiction"] for each in ask("geocode", q=name)["results"]] == [CITY]
    assert SAMPLE not in [each["jurisdiction"] for each in ask("geocode", q=f"汐見市{name}")["results"]]

    assert ask("geocode", q=name, jurisdiction=SAMPLE)["results"][0]["jurisdiction"] == SAMPLE
    assert ask("towns/below", jurisdiction=SAMPLE, level_m=3)["results"]
    assert ask("shelters", jurisdiction=SAMPLE)["count"] and ask("zones/shiomi-target")
    assert mentions_sample(client.get("/", {"jurisdiction": SAMPLE}).text)


def test_pages_open_on_the_officers_own_municipality_and_offer_none_that_cannot_be_drawn(load, client):
    load.coast()
    load.towns(town(1, "隣", box(20, 22), city="14207"), name="neighbour")
    load.districts("東灘区 魚崎", jurisdiction="28100")
    assert f'"start": "{CITY}"' in client.get("/").text
    assert '"start": "14207"' in Staff("14207", session=True).get("/").text
    assert "28100" not in client.get("/").text
    assert "28100" in client.get("/", {"jurisdiction": "28100"}).text


@pytest.fixture
def street(load):
    load.coast()
    load.roads([(column, 0) for column in range(1, 9)])
    load.list("radio-stations", [{"name": "浜", **at(1)}])
    figures = {"arrival_min": 30, "speed_mps": 0.5, "delay_min": 2, "speaker_radius_m": 40}
    Staff(CITY).send("PATCH", f"jurisdictions/{CITY}", 200, **figures)
    return load


def test_a_municipalitys_figures_replace_the_defaults_and_a_question_replaces_them(street, ask):
    summary = ask("evacuation/reach", jurisdiction=CITY, level_m=2.5)["summary"]
    assert (summary["reach_m"], summary["arrival_assumed"]) == (0.5 * 28 * 60, False)
    assert (
        ask("evacuation/reach", jurisdiction=CITY, level_m=2.5, speed_mps=1)["summary"]["reach_m"] == 28 * 60
    )
    route = ask("evacuation/route", **at(1))
    assert (route["time_basis"], route["time_left_s"], route["speed_mps"]) == ("planning", 1800, 0.5)
    hearing = {"jurisdiction": CITY, "level_m": 2.5}
    assert ask("evacuation/hearing", **hearing)["stations"][0]["radius_m"] == 40
    assert ask("evacuation/hearing", **hearing, speaker_radius_m=900)["summary"]["unheard"] == 0


@pytest.mark.parametrize(("mapped_min", "used_min"), [(8, 8), (45, 30)])
def test_the_earlier_of_a_municipalitys_arrival_time_and_its_maps_counts(street, ask, mapped_min, used_min):
    street.file(
        "inundation", geotiff(street.folder / "depth.tif", [SEA, 3.2, 2.0]), jurisdiction=CITY, slug="map"
    )
    declare("map", {"scenario": "map", "jurisdiction": CITY, "arrival_min": mapped_min})
    assert ask("evacuation/route", **at(1))["time_left_s"] == 60 * used_min


def test_towns_that_cannot_be_judged_point_to_the_plans_zone(load, ask):
    load.towns(town(1, "浜", box(1, 3)))
    load.districts("浜", slug="plan", name="対象地区", level_m=2.5)
    answer = ask("towns/below", jurisdiction=CITY, level_m=3)
    assert [zone["href"] for zone in answer["summary"]["zones"]] == ["/api/v1/zones/plan/towns/"]
    assert any("対象地区" in caveat for caveat in answer["caveats"])
    load.coast()
    assert ask("towns/below", jurisdiction=CITY, level_m=3)["summary"]["zones"] == []
