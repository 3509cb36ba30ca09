"""Which coasts an official map speaks for, the height that it was drawn for, and its other layers."""

import numpy as np
import pytest
import rasterio

from geo.errors import BadValue
from geo.geometry.shapes import GEOD, to_shape
from geo.imports.declarations import declare
from tests.build import CITY, SEA, at, box, geojson, geotiff, names, table, town
from tests.evacuation.safety.situations import Situation
from tests.incidents.desk import Desk
from tests.real import DATA, needs_data
from tsunami.models import Scenario
from tsunami.scenarios import map_layers

OFFICIAL = f"{CITY}-official"


def flood(load, *pieces, name="map", jurisdiction=CITY, header="A40_003", **options):
    path = geojson(load.folder / f"{name}.geojson", [(outline, {header: said}) for outline, said in pieces])
    return load.file("inundation", path, jurisdiction=jurisdiction, **options)


@pytest.fixture
def plain(load):
    """Ground at 1 m for two cells and then 3 m, of which the map floods only the first two, 5 to 6 m deep."""
    load.terrain([SEA, 1, 1, *[3] * 8, 20, 20])
    load.towns(town(1, "浜", box(1, 3)), town(2, "原", box(3, 11)), town(3, "丘", box(11, 13)))
    load.roads([(1, 0), (12, 0)])
    return flood(load, (box(1, 3), "5m以上6m未満"))


def test_a_map_of_the_islands_clears_no_ward_on_the_mainland(load, ask):
    places = {"13361": "大島", "13108": "江東", "13104": "新宿"}
    load.towns(
        *(town(1, name, box(9 * n, 9 * n + 2), city=code) for n, (code, name) in enumerate(places.items()))
    )
    report = flood(load, (box(0, 1), "1m以上2m未満"), jurisdiction="13")
    assert "江東区" in report.warnings[0]
    assert {"江東", "新宿"} <= set(names(ask("towns/below", scenario="13-official")["unknown"]))
    statuses = [ask("place", **at(n), scenario="13-official")["status"] for n in (0, 1, 9, 18)]
    assert statuses == ["below", "outside", "unknown", "unknown"]
    flood(load, (box(9, 10), "1m以上2m未満"), name="bay", jurisdiction="13")
    assert ask("place", **at(18), scenario="13-official")["status"] == "outside"


def test_a_citys_second_coast_is_unknown_until_it_is_mapped(load, ask):
    load.terrain([SEA, 1, *[30] * 60, 1, SEA])
    load.towns(town(1, "西浜", box(1, 2)), town(2, "山", box(2, 50)), town(3, "東浜", box(50, 63)))
    flood(load, (box(1, 2), "1m以上2m未満"))
    assert names(ask("towns/below", scenario=OFFICIAL)["unknown"]) == ["東浜"]
    assert [ask("place", **at(n), scenario=OFFICIAL)["status"] for n in (20, 62)] == ["outside", "unknown"]
    route = ask("evacuation/route", **at(62))
    assert route["advice"] in ("leave", "climb")
    assert (route["chosen"], route["level_m"], route["depth_m"]) == ("assumed", 11, 10)


@pytest.mark.parametrize("order", [1, -1])
def test_the_newest_edition_counts_where_editions_overlap_and_only_there(load, ask, order):
    load.towns(town(1, "西", box(0, 5)), town(2, "東", box(60, 65)))
    editions = [
        ("A40-16_14", [(box(0, 4), "5m以上10m未満"), (box(60, 62), "5m以上10m未満")]),
        ("A40-20_14", [(box(0, 2), "1m以上2m未満")]),
    ]
    for name, pieces in editions[::order]:
        flood(load, *pieces, name=name)
    assert [ask("place", **at(n), scenario=OFFICIAL)["depth_m"] for n in (1, 3, 61)] == [2, None, 10]
    assert flood(load, *editions[0][1], name=editions[0][0]).unchanged == 1


def test_the_height_is_estimated_and_marked_until_it_is_stated(plain, ask):
    def coast():
        [found] = ask("scenarios")["features"][0]["properties"]["coasts"]
        return found["level_m"], found["level_estimated"], found["arrival_min"]

    assert coast() == (6, True, None)
    assert any("estimated" in warning for warning in plain.warnings)
    declare("map", {"scenario": OFFICIAL, "jurisdiction": CITY, "level_m": 7.5, "arrival_min": 12})
    assert coast() == (7.5, False, 12)


@pytest.mark.parametrize(
    ("step", "stated", "advice", "ordered"),
    [
        ("warning", {}, "stay", ["浜"]),
        ("major 5", {}, "stay", ["浜"]),
        ("major", {}, "leave", ["浜", "原"]),
        ("major", {"level_m": 11}, "stay", ["浜"]),
        ("huge", {"level_m": 15}, "leave", ["浜", "原"]),
    ],
)
def test_a_map_bounds_a_flat_level_only_up_to_its_own_height(plain, ask, step, stated, advice, ordered):
    declare("map", {"scenario": OFFICIAL, "jurisdiction": CITY, **stated})
    Situation().warned(step, minutes=40)
    answer = ask("evacuation/route", **at(6))
    assert (answer["advice"], answer["here"] == "outside") == (advice, advice == "stay")
    assert ask("evacuation/route", **at(2))["advice"] == "leave"
    assert Desk(CITY).look()["next_step"]["proposed"]["names"] == ordered


def test_a_maps_arrival_time_is_the_planning_time(plain, ask):
    declare("map", {"scenario": OFFICIAL, "jurisdiction": CITY, "arrival_min": 25})
    answer = ask("evacuation/route", **at(1))
    assert (answer["time_basis"], answer["time_left_s"]) == ("planning", 1500)
    reach = [
        ask("evacuation/reach", scenario=OFFICIAL, **more)["summary"] for more in ({}, {"arrival_min": 7})
    ]
    assert [each["arrival_s"] for each in reach] == [1500, 420]


@pytest.mark.parametrize("form", ["polygons", "raster", "mesh centres in seconds"])
def test_reach_goes_by_each_places_own_arrival_time(plain, load, ask, form):
    """The seaward cell has 4 minutes, less than the delay, and a third of the town's street. The other has 30."""
    if form == "polygons":
        pieces = [(box(1, 2), "4分以上5分未満"), (box(2, 3), "30分以上")]
        flood(load, *pieces, name="times", header="津波到達時間", layer="arrival")
    else:
        rows = [{"到達時間（秒）": seconds, **at(n)} for n, seconds in ((1, 250), (2, 1800))]
        raster = form == "raster"
        path = (
            geotiff(load.folder / "t.tif", [SEA, 4.2, 30]) if raster else table(load.folder / "t.csv", rows)
        )
        load.file("inundation", path, jurisdiction=CITY, layer="arrival")
    summary = ask("evacuation/reach", scenario=OFFICIAL)["summary"]
    assert summary["arrival_s"] == 240
    assert (summary["in_time"], summary["too_late"]) == pytest.approx((67, 33), abs=5)


@pytest.mark.parametrize(("reference", "kind"), [("5.4", "refuge"), ("7.25", "high_ground")])
def test_a_refuges_height_is_judged_against_the_reference_level(plain, load, ask, reference, kind):
    load.shelters({"name": "塔", "種別": "津波避難タワー", "避難場所の高さ": "地上7m", **at(1)})
    flood(load, (box(1, 3), reference), name="reference", header="基準水位(m)", layer="reference")
    point = {"lon": at(1)["lon"] + 0.0004, "lat": at(1)["lat"]}
    assert ask("evacuation/route", **point, scenario=OFFICIAL)["destination"]["kind"] == kind


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("１０分以上２０分未満", 10), ("5分未満", 0), ("1時間30分", 90), ("2時間", 120), ("-9999", None)],
)
def test_an_arrival_time_is_the_earliest_that_its_words_allow(text, minutes):
    assert map_layers.arrival_min(text, False) == minutes


def test_seconds_that_are_not_said_to_be_are_refused():
    with pytest.raises(BadValue, match="--seconds"):
        map_layers.arrival_min("5400", False)


@needs_data
def test_okushiris_flooded_area_is_the_files(load):
    path = DATA / "official" / "okushiri_2017_depth_10m.tif"
    with rasterio.open(path) as file:
        in_file_m2 = np.count_nonzero(file.read(1) > 0) * 10 * 10
    load.file("inundation", path, jurisdiction="01367")
    area_m2 = abs(GEOD.geometry_area_perimeter(to_shape(Scenario.objects.get().geom).normalize())[0])
    assert area_m2 == pytest.approx(in_file_m2, rel=0.002)


@needs_data
def test_the_real_2020_census_file_imports(load, ask):
    load.file("towns", DATA / "formats" / "estat_2020_chiyoda_r2ka13101.zip")
    summary = ask("towns/below", jurisdiction="13101", level_m=1)["summary"]
    assert (summary["towns"], summary["population"]) == (115, 66_680)
