import csv
import json
import re

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

from takadai.sample import LANDMARKS

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

PREFECTURE, CITY = "99", "99201"
ONE_TO_THREE_METRES = (255, 216, 192)
THREE_TO_FIVE_METRES = (255, 183, 183)
FIVE_TO_TEN_METRES = (255, 145, 145)
TOWN_NAMES = "#towns tbody th button:visible"


def area(picture, *colours):
    """How many pixels have one of the colours, allowing for the relief that shows through."""
    return sum(int((np.abs(picture - colour).max(axis=-1) <= 9).sum()) for colour in colours)


def water(picture):
    return area(picture, ONE_TO_THREE_METRES, THREE_TO_FIVE_METRES, FIVE_TO_TEN_METRES)


def below(visitor, level_m, **query):
    return visitor.ask("towns/below", jurisdiction=CITY, level_m=level_m, **query)


def expect_counts(page, answer):
    expect(page.locator("#count-towns")).to_have_text(f"{answer['summary']['towns_below']:,}")
    expect(page.locator("#count-people")).to_have_text(f"{answer['summary']['population_below']:,}")


def rewrite(page, pattern, change):
    """Let the server answer, then alter its JSON in place."""

    def handle(route):
        answer = route.fetch().json()
        change(answer)
        route.fulfill(json=answer)

    page.route(pattern, handle)


def reconfigure(page, change):
    """Alter the configuration that the page is served with."""

    def handle(route):
        html = route.fetch().text()
        text = re.search(r'<script id="config"[^>]*>(.*?)</script>', html)[1]
        config = json.loads(text)
        change(config)
        route.fulfill(content_type="text/html", body=html.replace(text, json.dumps(config)))

    page.route(re.compile(r":\d+/(\?.*)?$"), handle)


def test_dragging_the_slider_moves_the_water_and_the_list_with_no_new_tile(visitor):
    page = visitor.open(level=2)
    before, towns_before = visitor.picture(), page.locator(TOWN_NAMES).count()
    visitor.requests.clear()

    track = page.locator("#level").bounding_box()
    middle = track["y"] + track["height"] / 2
    page.mouse.move(track["x"] + 0.11 * track["width"], middle)
    page.mouse.down()
    page.mouse.move(track["x"] + 0.4 * track["width"], middle, steps=25)
    level_m = float(page.locator("#level-number").input_value())

    assert 7 < level_m < 9
    expect_counts(page, below(visitor, level_m))
    assert page.locator(TOWN_NAMES).count() > towns_before
    assert water(visitor.picture()) > 2 * water(before) > 0
    page.mouse.up()
    assert [url for url in visitor.requests if "/tiles/" in url] == []
    assert visitor.outside == []


def test_a_slow_answer_is_followed_by_one_request_for_the_last_level(visitor):
    page = visitor.open(level=2)
    held = []
    page.route("**/towns/below/**", lambda route: held.append(route), times=1)
    visitor.requests.clear()
    for level in ("3", "4", "5", "6"):
        page.locator("#level-number").fill(level)
    held[0].continue_()

    expect(page.locator("#question")).to_contain_text("6.0")
    expect_counts(page, below(visitor, 6))
    assert [re.search(r"level_m=(\d)", url)[1] for url in visitor.requests if "towns/below" in url] == [
        "3",
        "6",
    ]


def test_choosing_another_place_never_shows_the_last_one_s_answer(visitor):
    page = visitor.open(over="port", level=3)
    held = []
    page.route("**/towns/below/**", lambda route: held.append(route), times=1)
    page.locator("#jurisdiction").select_option(PREFECTURE)
    expect(page.locator("#summary")).to_have_text("読み込み中…")
    expect(page).to_have_url(re.compile(f"jurisdiction={PREFECTURE}(&|$)"))

    held[0].continue_()
    expect_counts(page, visitor.ask("towns/below", jurisdiction=PREFECTURE, level_m=3))


def test_the_polder_loses_its_water_when_only_connected_land_counts(visitor):
    page = visitor.open(over="polder", level=2)
    before = water(visitor.picture())
    page.get_by_label("海とつながる土地のみ").check()
    expect_counts(page, below(visitor, 2, basis="connected"))
    assert water(visitor.picture()) < before / 2


def test_a_scenario_sets_the_level(visitor):
    page = visitor.open(level=1)
    scenario = visitor.ask("scenarios/shiomi-4-2")["properties"]
    preset = page.locator("#presets").get_by_role("button", name=scenario["name"])
    preset.click()
    expect(preset).to_have_attribute("aria-pressed", "true")
    expect_counts(page, below(visitor, scenario["level_m"], basis=scenario["basis"]))


def test_a_level_beyond_the_slider_stretches_it_and_one_out_of_range_is_refused_in_words(visitor):
    page = visitor.open(level=34.4, lang="en")
    expect(page.locator("#level")).to_have_value("34.4")
    page.locator("#level-number").fill("99")
    expect(page.locator("#level-note")).to_have_text("Enter a level from -5 to 50 m.")
    expect(page.locator("#question")).to_contain_text("34.4")


def test_an_official_map_takes_the_level_s_place_until_the_slider_moves(visitor):
    page = visitor.open(over="port", level=0)
    expect(page.locator("#outranked")).to_be_visible()
    dry = water(visitor.picture())
    page.get_by_role("button", name="県の津波浸水想定").click()
    expect_counts(page, visitor.ask("towns/below", scenario="shiomi-official"))
    expect(page.locator("#outranked")).to_be_hidden()
    visitor.settle()
    assert water(visitor.picture()) > dry + 1000
    page.locator("#map").click()
    expect(page.locator("#place .verdict")).to_have_text(re.compile(r"浸水深 [\d.]+〜[\d.]+\sm"))

    page.locator("#level").press("ArrowRight")
    expect_counts(page, below(visitor, 0.1))
    expect(page.locator("img[src*='/tiles/depth/']")).to_have_count(0)


def test_comparing_shows_both_answers_and_the_land_between(visitor):
    page = visitor.open(level=2.5)
    before = visitor.picture()
    page.get_by_label("2つを比較").check()
    page.locator("#compare-number").fill("4.2")

    higher = below(visitor, 4.2)["summary"]
    expect(page.locator("#compared-people b")).to_have_text(f"{higher['population_below']:,}")
    expect_counts(page, below(visitor, 2.5))
    expect(page.locator(TOWN_NAMES)).to_have_count(min(100, higher["towns_below"]))
    violet = (164, 160, 220)
    assert area(visitor.picture(), violet) > area(before, violet) + 1000


def test_a_layer_is_drawn_and_listed_only_while_switched_on(visitor):
    page = visitor.open(level=2, layers="")
    # The legend grows with the layers, and would resize the map.
    page.locator("#legend > summary").click()
    card = page.locator("#layers > summary")

    def picture():
        """With the card of layers closed, since its size changes too."""
        card.click()
        visitor.settle()
        seen = visitor.picture()
        card.click()
        return seen

    card.click()
    bare = picture()
    for layer in ("zones", "shelters", "radio-stations", "special-areas"):
        page.locator(f"#show-{layer}").check()
        expect(page.locator(f"#{layer}-list summary b")).to_have_text(str(visitor.ask(layer)["count"]))
        assert (picture() != bare).any(axis=-1).sum() > 200, layer

        page.locator(f"#show-{layer}").uncheck()
        expect(page.locator(f"#{layer}-list")).to_be_hidden()
    assert (picture() != bare).any(axis=-1).sum() < 30


def test_a_click_tells_the_depth_the_town_and_the_nearest_shelters(visitor):
    page = visitor.open(over="polder", level=6)
    page.locator("#map").click()
    lon, lat = LANDMARKS["polder"]
    expect(page.locator("#place .verdict")).to_contain_text("浸水深")
    expect(page.locator("#place")).to_contain_text(
        visitor.ask("place", lon=lon, lat=lat, level_m=6)["town"]["name"]
    )
    expect(page.locator("#place .nearest li")).to_have_count(3)


def test_the_keyboard_finds_a_hilltop_outside_the_scenario_and_never_safe(visitor):
    page = visitor.open(over="hilltop", level=6, lang="en")
    page.locator("#map").press("Enter")
    expect(page.locator("#place .verdict")).to_have_text("Outside this scenario")
    page.keyboard.press("Escape")
    expect(page.locator("#place")).to_be_hidden()


def test_a_column_heading_sorts_the_list_both_ways_and_a_name_shows_its_town(visitor):
    page = visitor.open(level=3)
    lowest = {town["name"]: town["lowest_m"] for town in below(visitor, 3)["results"]}
    for descending in (False, True):
        page.locator("#towns").get_by_role("button", name="最低標高").click()
        shown = [lowest[name] for name in page.locator(TOWN_NAMES).all_inner_texts()]
        assert shown == sorted(lowest.values(), reverse=descending)[:100]

    town = page.locator(TOWN_NAMES).first
    town.click()
    expect(page.locator(".leaflet-tooltip")).to_have_text(town.inner_text())
    expect(page.locator(".picked-town")).to_be_in_viewport()
    expect(town).to_be_focused()


def test_the_url_brings_the_view_back(visitor):
    page = visitor.open(over="port", level=3)
    page.locator("#level-number").fill("5.05")
    page.get_by_label("海とつながる土地のみ").check()
    page.locator("#layers > summary").click()
    page.locator("#show-shelters").uncheck()
    page.locator("#layers > summary").click()
    page.locator("#map").click()
    expect(page).to_have_url(re.compile(r"[?&]at="))
    expect(page.locator("#place .verdict")).to_be_visible()
    facts = page.locator("#place-facts").inner_text()

    page.reload()
    expect_counts(page, below(visitor, 5.05, basis="connected"))
    expect(page.locator("#show-shelters")).not_to_be_checked()
    expect(page.locator("#show-zones")).to_be_checked()
    expect(page.locator("#place-facts")).to_have_text(facts, use_inner_text=True)


def test_nonsense_in_the_url_falls_back_to_a_working_map(visitor):
    page = visitor.open(
        level="NaN", basis="x", map="1,2", at="a,b", layers="x", tab="x", jurisdiction="00000"
    )
    expect(page.locator("#count-towns")).to_have_text(re.compile(r"\d"))
    expect(page.locator("#notices")).to_contain_text("00000")


def test_the_list_downloads_for_excel(visitor, tmp_path):
    page = visitor.open(level=3)
    names = {town["name"] for town in below(visitor, 3)["results"]}
    for label, file in (("CSV", "towns.csv"), ("Excel", "towns.xlsx")):
        with page.expect_download() as download:
            page.locator("#towns").get_by_role("link", name=label).click()
        download.value.save_as(tmp_path / file)

    text = (tmp_path / "towns.csv").read_text("utf-8")
    assert text.startswith("\ufeff")
    assert names <= {cell for row in csv.reader(text.splitlines()) for cell in row}
    assert names <= {
        cell for row in openpyxl.load_workbook(tmp_path / "towns.xlsx").active.values for cell in row
    }


def test_english_is_a_click_away_and_keeps_the_view(visitor):
    page = visitor.open(level=3)
    expect(page.locator("#fictional")).to_contain_text("架空")
    page.locator("#level-number").fill("7")
    page.get_by_role("link", name="English").click()
    expect(page.locator("#question")).to_contain_text("below 7.0")
    expect(page.get_by_text("Fictional sample", exact=True)).to_be_visible()
    caveat = page.locator("#summary").get_by_text(below(visitor, 7, lang="en")["caveats"][0])
    expect(caveat).to_be_hidden()
    page.locator("#summary .caveat-line > summary").click()
    expect(caveat).to_be_visible()


def test_a_failed_request_takes_the_old_answer_away_until_it_is_retried(visitor):
    page = visitor.open(level=3, lang="en")
    visitor.fail("**/towns/below/**")
    page.locator("#level-number").fill("6")
    expect(page.locator("#summary")).to_contain_text("The database is down.")
    expect(page.locator(f".figure, {TOWN_NAMES}, .downloads")).to_have_count(0)

    page.unroute("**/towns/below/**")
    page.get_by_role("button", name="Try again").click()
    expect_counts(page, below(visitor, 6))


def test_heights_that_fail_to_load_are_reported_and_can_be_retried(visitor):
    visitor.fail("**/tiles/heights/**")
    page = visitor.open(level=6, lang="en")
    expect(page.locator("#notices")).to_contain_text("drawn as unknown")

    page.unroute("**/tiles/heights/**")
    page.get_by_role("button", name="Try again").click()
    visitor.settle()
    expect(page.locator("#notices")).to_be_empty()
    assert water(visitor.picture()) > 1000


def test_a_place_with_no_terrain_reads_as_unknown_and_not_as_zero(visitor):
    def without_terrain(answer):
        unknown = [{**town, "reason": "no_terrain", "note": "No terrain."} for town in answer["results"]]
        answer.update(results=[], possibly_below=[], unknown=unknown)
        answer["summary"].update(towns_below=None, population_below=None, towns_unknown=len(unknown))

    rewrite(visitor.page, "**/towns/below/**", without_terrain)
    page = visitor.open(level=3, lang="en")
    expect(page.locator("#count-towns, #count-people")).to_have_text(["Unknown", "Unknown"])
    expect(page.locator("#summary")).to_contain_text("does not mean dry")


def test_a_name_that_looks_like_markup_is_shown_as_text(visitor):
    name = "<b>浜町</b>"
    rewrite(
        visitor.page, "**/towns/below/**", lambda answer: [t.update(name=name) for t in answer["results"]]
    )
    rewrite(
        visitor.page,
        re.compile(r"/towns/\?"),
        lambda answer: [town["properties"].update(name=name) for town in answer["features"]],
    )
    page = visitor.open(level=3)
    page.locator(TOWN_NAMES).first.click()
    expect(page.locator(".leaflet-tooltip")).to_have_text(name)
    expect(page.locator(".town-name").first).to_have_text(name)
    expect(page.locator(TOWN_NAMES).first).to_contain_text(name)


@pytest.mark.parametrize("reachable", [True, False])
def test_a_real_place_uses_the_published_base_map_only_if_it_is_reachable(visitor, reachable):
    def as_real(config):
        config.update(base_tiles=f"{visitor.site}/pale/{{z}}/{{x}}/{{y}}.png", base_credit="地理院タイル")
        config.update(depth_tiles="")
        for jurisdiction in config["jurisdictions"]:
            jurisdiction["fictional"] = False

    reconfigure(visitor.page, as_real)
    if reachable:
        tile = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'
        visitor.page.route("**/pale/**", lambda route: route.fulfill(content_type="image/svg+xml", body=tile))
    else:
        visitor.fail("**/pale/**")
    page = visitor.open(level=6)
    expect(page.locator("#fictional")).to_be_hidden()
    expect(page.locator("#map").get_by_text("地理院タイル")).to_have_count(int(reachable))
    expect(page.locator("#map.own-base")).to_have_count(int(not reachable))


def test_an_empty_installation_says_what_to_do(visitor):
    reconfigure(visitor.page, lambda config: config.update(jurisdictions=[], start=None))
    visitor.page.goto(f"{visitor.site}/?lang=en")
    expect(visitor.page.get_by_role("main")).to_contain_text("No municipality is loaded yet")


def test_a_phone_shows_the_map_the_slider_and_the_answer_together(phone):
    page = phone.open(over="polder", level=6)
    for part in ("#map", "#level", "#count-people"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 375

    page.locator("#map").tap()
    expect(page.locator("#place .verdict")).to_be_in_viewport()
