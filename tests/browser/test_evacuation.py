"""The views of getting out and of hearing, on the officer's map."""

import math

import pytest
from playwright.sync_api import expect

from takadai.sample import LANDMARKS


def test_an_officer_sees_who_is_too_late_tries_a_site_and_gets_proposals(visitor):
    page = visitor.open("polder", tab="evacuation", level=4.2, arrival_min=7)
    late = visitor.ask("evacuation/reach", jurisdiction="99201", level_m=4.2, arrival_min=7)["summary"][
        "too_late"
    ]
    expect(page.locator("#outcome-too_late")).to_have_text(f"{late:,} 人")
    expect(page.locator(".evacuation-area").first).to_be_attached()
    page.get_by_role("button", name="地図に仮置きする").click()
    page.locator("#map").click()
    expect(page.locator("#gain")).to_be_visible()
    expect(page.locator("#outcome-too_late")).not_to_have_text(f"{late:,} 人")
    page.get_by_role("button", name="候補地を提案").click()
    expect(page.locator("#evacuation .proposals li")).to_have_count(3, timeout=90_000)
    page.locator("#map").click()
    expect(page.locator("#way .advice")).to_be_visible()
    page.get_by_role("button", name="避難場所の収容力").click()
    expect(page.locator("#outcome-shortfall")).to_be_visible()


def test_audible_circles_follow_the_radius(visitor):
    page = visitor.open("centre", tab="hearing", level=4.2, speaker_radius_m=200)
    circles = page.locator("#map .earshot")
    expect(circles).to_have_count(visitor.ask("radio-stations")["count"])
    expect(page.locator("#legend")).to_contain_text("聞こえる範囲")

    def widths():
        return {round(width) for width in circles.evaluate_all("all => all.map(one => one.getBBox().width)")}

    metres_a_pixel = 40_075_017 * math.cos(math.radians(LANDMARKS["centre"][1])) / 256 / 2**15
    assert pytest.approx(2 * 200 / metres_a_pixel, abs=3) in list(widths())

    page.get_by_label("可聴半径").fill("450")
    page.get_by_label("可聴半径").press("Enter")
    answer = visitor.ask("evacuation/hearing", jurisdiction="99201", level_m=4.2, speaker_radius_m=450)
    expect(page.locator("#outcome-unheard")).to_have_text(f"{answer['summary']['unheard']:,} 人")
    visitor.settle()
    assert pytest.approx(2 * 450 / metres_a_pixel, abs=3) in list(widths())
    assert pytest.approx(2 * 200 / metres_a_pixel, abs=3) not in list(widths())


@pytest.mark.parametrize(
    ("over", "asked", "advice", "headline"),
    [
        ("centre", {"level": 10, "arrival_min": 60}, "leave", "高い所へ逃げる"),
        ("port", {"level": 10, "arrival_min": 6}, "climb", "高い建物の上へ"),
        ("centre", {"level": 2, "arrival_min": 60}, "stay", "この想定の範囲外"),
    ],
)
def test_a_clicked_place_shows_the_routes_advice_and_no_walk_against_it(
    visitor, over, asked, advice, headline
):
    lon, lat = LANDMARKS[over]
    answer = visitor.ask(
        "evacuation/route", lon=lon, lat=lat, level_m=asked["level"], arrival_min=asked["arrival_min"]
    )
    assert answer["advice"] == advice
    page = visitor.open(over, tab="evacuation", at=f"{lon},{lat}", **asked)
    expect(page.locator("#way h3")).to_have_text(headline)
    expect(page.locator("#way")).to_contain_text("警報ではなく")
    walks = advice == "leave"
    expect(page.locator("#map .route:not(.second)")).to_have_count(int(walks))
    expect(page.locator("#way .advice b")).to_have_text([answer["destination"]["name"]] if walks else [])
    expect(page.locator("#way-keys .route")).to_have_count(int(walks))
    # The card tells what a resident is told, which is for the worst known water and not for the slider's.
    own = visitor.ask("evacuation/route", lon=lon, lat=lat)
    expect(page.locator("#place .advice")).to_have_attribute("data-advice", own["advice"])
    assert own["advice"] != "stay"
