"""The ways that the page names, and its map's legend."""

import io
from base64 import b64decode

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.conftest import faults
from tests.browser.resident.reader import ROUTE
from tests.browser.town import CENTRE, CITY, KNOLL, POLDER, PORT

# The colours of the server's water tiles.
TILE_KEYS = {
    (181, 217, 242): "sea",
    (242, 160, 168): "leave",
    (251, 233, 168): "worst",
    (120, 120, 120): "unknown",
}
LONGEST_WALK_S = 15 * 60


def test_a_walk_that_is_not_in_time_is_not_the_instruction(resident, town):
    town.jma("major", arrival_s=60)
    page = resident.locate(POLDER)
    resident.reads(verdict="高い建物の上へ", goal=None, ways="着く前に津波が来るおそれ")
    assert faults(page) == []


def test_someone_told_to_climb_is_not_sent_to_a_far_building(resident, town):
    town.jma("major", arrival_s=60)
    answer = resident.ask("evacuation/route", lon=PORT[0], lat=PORT[1])
    legs = [answer, *answer["alternatives"]]
    assert answer["advice"] == "climb" and all(leg["time_s"] > LONGEST_WALK_S for leg in legs)
    assert any(leg["destination"]["kind"] == "refuge" for leg in legs)
    page = resident.locate(PORT)
    resident.reads(verdict="高い建物の上へ", goal=None, ways="内陸の少しでも高い所へ")
    for leg in legs:
        expect(page.locator("main")).not_to_contain_text(leg["destination"]["name"])


def test_a_far_building_is_not_named_under_climb_even_if_it_is_in_time(resident, town):
    """The server answers so when the way is both seaward and over a river, which the sample city lacks."""
    town.jma("major", arrival_s=1500)
    answer = resident.ask("evacuation/route", lon=PORT[0], lat=PORT[1])
    assert (
        answer["in_time"] and answer["time_s"] > LONGEST_WALK_S and answer["destination"]["kind"] == "refuge"
    )
    resident.page.route(ROUTE, lambda route: route.fulfill(json=answer | {"advice": "climb"}))
    page = resident.locate(PORT)
    resident.reads(verdict="高い建物の上へ", goal=None)
    expect(page.locator("main")).not_to_contain_text(answer["destination"]["name"])
    expect(page.locator(".sketch .route:not(.second)")).to_have_count(0)


def keys(page):
    return set(page.locator(".swatches .swatch").evaluate_all("all => all.map(each => each.classList[1])"))


def painted(page):
    """The keys that the map's tiles call for."""
    found = set()
    for href in page.locator(".sketch image").evaluate_all("all => all.map(each => each.href.baseVal)"):
        tile = Image.open(io.BytesIO(b64decode(href.split(",")[1]))).convert("RGBA")
        found |= {TILE_KEYS[colour[:3]] if colour[3] else "above" for _, colour in tile.getcolors()}
    return found


@pytest.mark.parametrize(
    ("step", "spot", "accuracy_m", "waters", "marks"),
    [
        ("lift", KNOLL, 5, {"leave", "above"}, set()),
        ("advisory", CENTRE, 60, {"worst"}, {"route", "accuracy"}),
        ("major", PORT, 5, {"sea", "leave"}, {"route"}),
    ],
)
def test_the_legend_has_a_key_for_all_that_is_drawn(resident, town, step, spot, accuracy_m, waters, marks):
    town.jma(step)
    page = resident.visit()
    resident.locate_again(spot, accuracy_m)
    expect(page.locator(".sketch g > rect[fill]")).to_have_count(0)
    assert waters <= painted(page) <= keys(page)
    assert keys(page) - {*TILE_KEYS.values(), "above"} == marks
    for mark in ("route", "accuracy"):
        expect(page.locator(f".sketch .{mark}")).to_have_count(int(mark in marks))


def test_with_no_tiles_the_land_is_unknown_and_the_legend_names_no_water(resident):
    resident.fail("**/tiles/**")
    page = resident.locate(CENTRE)
    expect(page.locator(".sketch g > rect[fill]").first).to_be_attached()
    assert keys(page) == {"route", "unknown"}


@pytest.mark.parametrize(
    ("query", "words"), [("", "津波には使えません"), ("easy=1", "つなみの ときは つかえません")]
)
def test_an_open_shelter_that_is_no_tsunami_refuge_never_reads_as_simply_open(resident, query, words):
    listed = resident.ask("shelter-status", jurisdiction=CITY)
    listed["results"] = [
        {"id": number, "name": name, "shelter_status": "open", "tsunami_refuge": is_refuge}
        for number, (name, is_refuge) in enumerate([("丘の学校", True), ("浜の体育館", False)])
    ]
    resident.page.route("**/shelter-status/**", lambda route: route.fulfill(json=listed))
    page = resident.locate(CENTRE, query)
    expect(page.locator("#ways li", has_text="浜の体育館")).to_contain_text(words)
    expect(page.locator("#ways li", has_text="丘の学校")).not_to_contain_text(words)
