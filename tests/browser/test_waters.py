"""The official map as the opening view, GSI's depth tiles, and comparisons of any two waters."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_map import area, expect_counts, reconfigure, water

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

OFFICIAL = "shiomi-official"
VIOLET, AMBER = (164, 160, 220), (242, 197, 118)
TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'


def test_the_map_opens_on_the_official_map_and_compares_it_with_a_level(visitor):
    page = visitor.open(over="polder")
    expect_counts(page, visitor.ask("towns/below", scenario=OFFICIAL))
    alone = visitor.picture()

    page.get_by_label("2つを比較").check()
    page.locator("#compare-number").fill("0")
    expect(page.locator("#keys")).to_contain_text("公式の想定 だけで浸水")
    visitor.settle()
    assert area(visitor.picture(), AMBER) > area(alone, AMBER) + 1000

    visitor.requests.clear()
    page.locator("#compare-number").fill("15")
    summary = visitor.ask("towns/compare", scenario=OFFICIAL, other_level_m=15)["summary"]
    expect(page.locator("#compared-people span")).to_have_text(f"+{summary['population_change']:,}")
    picture = visitor.picture()
    assert area(picture, VIOLET) > area(alone, VIOLET) + 1000
    assert area(picture, AMBER) < 100
    assert [url for url in visitor.requests if "/tiles/" in url] == []


def test_a_map_that_fails_to_load_leaves_the_difference_unknown(visitor):
    visitor.fail("**/tiles/depth/**")
    page = visitor.open(over="polder", level=15, compare_scenario=OFFICIAL)
    expect(page.locator("#notices")).to_contain_text("不明")
    expect(page.locator("#compare-presets [aria-pressed=true]")).to_contain_text("県の津波浸水想定")
    assert area(visitor.picture(), AMBER) < 100


@pytest.mark.parametrize("network", ["whole", "without the depths", "none"])
def test_published_depths_are_offered_only_when_they_load(visitor, network):
    def as_real(config):
        config.update(base_tiles="/pale/{z}/{x}/{y}.png", depth_tiles="/depths/{z}/{x}/{y}.png")
        for jurisdiction in config["jurisdictions"]:
            jurisdiction["fictional"] = False

    page = visitor.page
    reconfigure(page, as_real)
    for folder in "pale", "depths":
        page.route(f"**/{folder}/**", lambda route: route.fulfill(content_type="image/svg+xml", body=TILE))
    if network == "none":
        page.add_init_script("Object.defineProperty(navigator, 'onLine', { value: false })")
    elif network != "whole":
        visitor.fail("**/depths/**")
    visitor.open(over="polder", level=6, published=1)

    if network == "whole":
        expect(page.locator("#show-published")).to_be_checked()
        expect(page.locator("#map")).to_contain_text("ハザードマップポータルサイト")
        expect(page.locator("#keys")).to_contain_text("未公表")
        page.locator("#level").press("ArrowRight")
        expect(page.locator("#show-published")).not_to_be_checked()
        visitor.settle()
    else:
        expect(page.locator("#show-published")).to_have_count(0)
    assert water(visitor.picture()) > 1000
    assert any("/pale/" in url or "/depths/" in url for url in visitor.requests) == (network != "none")
