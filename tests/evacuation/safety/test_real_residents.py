"""The rules for residents, on the real data. Heights come from the source rasters, and towns from the source files."""

import json
from functools import cache

import numpy as np
import pytest
import shapely

from tests import build
from tests.evacuation.safety import rules
from tests.evacuation.safety.course import Course, answer_at
from tests.evacuation.safety.situations import Situation
from tests.real import DATA, needs_data

pytestmark = needs_data
RESIDENTS = 420
KANAGAWA = (("yokohama_kawasaki_dem5a.tif", 0.3), ("kanagawa_coast_dem10b.tif", 5))
# The census file and the rasters of each.
PLACES = {
    "03207": ("kuji_03207", (("kuji_dem10b.tif", 5),)),
    "14204": ("kanagawa_14", KANAGAWA),
    "14203": ("kanagawa_14", KANAGAWA),
    "14131": ("kanagawa_14", KANAGAWA),
    "28105": ("kobe_28100", ()),
}


@pytest.fixture(scope="module")
def grounds():
    return cache(lambda files: rules.Ground(*((DATA / "terrain" / name, error_m) for name, error_m in files)))


def towns_of(code):
    """By code, the outline and the population of each."""
    features = json.loads((DATA / "towns" / f"{PLACES[code][0]}.geojson").read_text())["features"]
    towns = {}
    for feature in features:
        facts = feature["properties"]
        if str(facts["KEY_CODE"]).startswith(code) and int(facts["HCODE"]) == 8101 and facts["JINKO"]:
            outline = shapely.make_valid(shapely.geometry.shape(feature["geometry"]))
            towns[facts["KEY_CODE"]] = outline, int(facts["JINKO"])
    return towns


def people(towns, random, count, wanted):
    """Points spread over the towns by their populations, of those that are `wanted`."""
    outlines = [outline for outline, _ in towns.values()]
    weights = np.array([population for _, population in towns.values()])
    found = []
    while len(found) < count:
        outline = outlines[random.choice(len(outlines), p=weights / weights.sum())]
        west, south, east, north = outline.bounds
        points = random.uniform((west, south), (east, north), (30, 2))
        for point in points[shapely.contains_xy(outline, points)][:1]:
            if wanted(centre := rules.pixel_centre(*point)):
                found.append(centre)
    return found


def kobe_zones(towns):
    listed = {
        code
        for path in (DATA / "expected").glob("kobe_*_town_codes.txt")
        for code in path.read_text().split()
    }
    return shapely.union_all([outline for code, (outline, _) in towns.items() if code in listed])


@pytest.mark.parametrize("code", PLACES)
def test_no_real_resident_is_told_anything_unsafe(real, client, tmp_path, grounds, code):
    random = np.random.default_rng(int(code))
    towns = towns_of(code)
    ground = grounds(PLACES[code][1])
    if code == "28105":
        zones = kobe_zones(towns)
        judge, calm = rules.Judge(ground, 0.8, zones.buffer(-1e-4), 2.5), Situation(scenario_m=4.2)
        points = people(towns, random, RESIDENTS, lambda point: zones.distance(shapely.Point(point)) < 0.005)
    else:
        judge, calm = rules.Judge(ground), Situation()
        points = people(towns, random, RESIDENTS, lambda point: not ground.at(point)[0][0] > 35)
    residents = [(point, random.choice([0] * 7 + [15, 60, 400])) for point in points]
    lived_in = [town for town, (outline, _) in towns.items() if shapely.contains_xy(outline, points).any()]
    # The stand-in for an official map covers the third of the residents who are nearest to the first.
    cloud = shapely.points(points)
    reach = np.quantile(shapely.distance(cloud, cloud[0]), 1 / 3)
    whole = shapely.union_all([outline for outline, _ in towns.values()])
    mapped = cloud[0].buffer(reach).intersection(whole.buffer(1e-4).buffer(-2e-4))
    course = Course(client, build.Loader(tmp_path), judge, code, calm)
    course.run(residents, lived_in[:2], lived_in, mapped)
    assert course.told["leave"] > RESIDENTS / 4
    assert course.told["climb"] > 0


@pytest.mark.parametrize("code", ["03207", "14204"])
def test_with_an_hour_to_spare_nine_in_ten_on_low_ground_are_given_a_route(real, grounds, code):
    ground = grounds(PLACES[code][1])
    points = people(towns_of(code), np.random.default_rng(1), 300, lambda point: ground.at(point)[0][0] < 11)
    Situation().warned("major", minutes=60)
    answers = [answer_at(point) for point in points]
    routed = sum(answer["advice"] == "leave" and bool(answer["geometry"]) for answer in answers)
    print(f"{routed} of {len(points)} are given a route")
    assert routed >= 0.9 * len(points)
