"""Finding the reader, and following them."""

import re

from playwright.sync_api import expect

from tests.browser.conftest import faults
from tests.browser.resident.reader import ROUTE
from tests.browser.town import CENTRE, KNOLL, METRE, PORT


def test_a_place_that_is_not_loaded_is_unknown_and_told_to_go_higher(resident):
    resident.locate((130.0, 31.0), "lang=en")
    resident.reads(instruction="Whether a tsunami reaches here is not known", height="Not known")
    resident.reads(verdict="higher", silence="Warnings are not known", quiet=None)


def test_the_page_follows_a_walker_without_taking_the_focus(resident, town):
    town.jma("major")
    page = resident.locate(CENTRE)
    resident.reads(verdict="今すぐ逃げて")
    page.locator("#address").fill("書きかけ")
    scrolled = page.evaluate("scrollY")
    resident.stand(CENTRE, north_m=5)
    resident.stand(CENTRE, north_m=300, accuracy_m=3000)
    resident.stand(KNOLL)
    resident.reads(verdict="とどまって", height=re.compile(r"^19\.\dm"))
    places = {re.search("lon=.*&accuracy_m=[0-9]+", url)[0] for url in resident.routes_asked}
    assert places == {f"lon={lon:.5f}&lat={lat:.5f}&accuracy_m=10" for lon, lat in (CENTRE, KNOLL)}
    expect(page.locator("#address")).to_be_focused()
    expect(page.locator("#address")).to_have_value("書きかけ")
    assert scrolled > 0 and page.evaluate("scrollY") > 0


def test_someone_told_to_climb_is_not_sent_down_by_a_wandering_position(resident, town):
    town.jma("major")
    refuge = resident.ask("evacuation/route", lon=PORT[0], lat=PORT[1])
    door = refuge["destination"]["lon"], refuge["destination"]["lat"]
    assert resident.ask("evacuation/route", lon=door[0], lat=door[1] + 40 * METRE)["advice"] == "leave"
    page = resident.locate(door)
    resident.reads(verdict="ここで上へ")
    with page.expect_response(ROUTE):
        resident.stand(door, north_m=40)
    # The page asks again only once it has dealt with that answer.
    with page.expect_request(ROUTE):
        pass
    resident.reads(verdict="ここで上へ")
    resident.stand(door, north_m=120)
    resident.reads(verdict="今すぐ逃げて")


def test_search_finds_addresses_stations_beaches_and_a_choice_of_schools(resident):
    page = resident.visit()
    for text, found in [("汐見市潮止町1番1号", "潮止町"), ("汐見駅", "汐見駅"), ("松原海岸", "松原海水浴場")]:
        resident.search(text)
        resident.reads(place_name=found, verdict="高い", height="m")
    resident.search("汐見市寺町")
    resident.reads(place_name="寺町 のどこか", height="不明")
    for unknown in ("どこにもない", "汐見市寺町海岸"):
        resident.search(unknown)
        resident.reads(choices="登録されていません")
    resident.search("町小学校")
    school = page.get_by_role("button", name="寺町小学校")
    expect(school).to_have_count(1)
    expect(school).to_contain_text("汐見市 寺町")
    assert faults(page) == []
    school.click()
    resident.reads(place_name="寺町小学校")
    expect(page.locator("#card")).to_be_in_viewport()


def test_a_rough_position_on_a_hill_is_not_sent_down_from_it(resident, town):
    town.jma("major")
    resident.visit()
    resident.locate_again(KNOLL, accuracy_m=800)
    resident.reads(verdict="今すぐ", instruction="すでに高台にいるときは、そこにとどまって", goal=None)
