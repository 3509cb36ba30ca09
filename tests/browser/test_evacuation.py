"""The views of getting out and of hearing, on the officer's map."""

import math

import pytest
from playwright.sync_api import expect

from takadai.sample import LANDMARKS

FORGET_RANGE = """async (id) => {
  const { send } = await import("/static/takadai/shared/api.js");
  await send("PATCH", `radio-stations/${id}`, { type: "Feature", properties: { radius_m: null } });
}"""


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


def test_audible_circles_are_drawn_and_one_with_no_range_on_record_follows_the_radius(officer):
    ranged = [one for one in officer.ask("radio-stations")["features"] if one["properties"]["radius_m"]]
    station = next(one for one in ranged if one["properties"]["role"] == "sub")
    lon, lat = station["geometry"]["coordinates"]
    page = officer.sign_in("/staff/changes/")
    page.evaluate(FORGET_RANGE, station["id"])

    officer.open(tab="hearing", level=4.2, speaker_radius_m=200, map=f"{lon},{lat},15")
    expect(page.locator("#map .earshot")).to_have_count(len(ranged))
    expect(page.locator("#legend")).to_contain_text("聞こえる範囲")
    expect(page.locator("#hearing .assumptions")).to_contain_text(f"うち {len(ranged) - 1} 局は、登録済み")
    metres_a_pixel = 40_075_017 * math.cos(math.radians(lat)) / 256 / 2**15

    def radii_m():
        """To the nearest 50 m, of the circles in sight."""
        widths = page.locator("#map .earshot").evaluate_all("all => all.map((one) => one.getBBox().width)")
        return {round(width / 2 * metres_a_pixel / 50) * 50 for width in widths if width}

    assert radii_m() == {200, station["properties"]["radius_m"]}
    page.get_by_label("可聴半径").fill("500")
    with page.expect_response("**/evacuation/hearing/**"):
        page.get_by_label("可聴半径").press("Enter")
    officer.settle()
    assert radii_m() == {500, station["properties"]["radius_m"]}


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
