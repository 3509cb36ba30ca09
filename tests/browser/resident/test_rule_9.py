"""Rule 9: the resident's page and the officer's map give the API's verdict, in the same words."""

import random
import re

import pytest
from playwright.sync_api import expect

from takadai.sample import LANDMARKS
from tests.browser.conftest import Visitor, faults
from tests.browser.town import METRE, PORT

# What each advice reads as, under an alert and as a plan.
HEADLINES = {
    "leave": ("Leave now", "Go to higher ground"),
    "climb": ("Go up (a tall building|here) now", "Go up( a tall building|, right here)"),
    "stay": ("Stay up here", "Stay up here"),
    "ready": ("Be ready to leave", "Go to higher ground"),
    "unknown": ("Go higher now", "Go to higher ground"),
}
# JMA's step, the seconds until the wave, whether an order stands, and whether the feed is alive.
SITUATIONS = [
    ("lift", 0, False, True),
    ("lift", 0, True, True),
    ("advisory", 3600, False, True),
    ("advisory", 3600, True, False),
    ("warning", 900, False, True),
    ("major", 3600, True, True),
    ("major", 30, False, True),
]
NOT_LOADED = (130.0, 31.0)


def places(chance, count):
    """Some round the landmarks, where the verdicts change, and some anywhere on the sample's land or sea."""
    for lon, lat in chance.sample(sorted(LANDMARKS.values()), count):
        east, north = (chance.uniform(-300, 300) * METRE for _ in range(2))
        yield round(lon + east, 5), round(lat + north, 5)
        yield round(chance.uniform(137.87, 137.92), 5), round(chance.uniform(33.18, 33.22), 5)


def arrange(town, step, arrival_s, ordered, alive):
    town.lift_all()
    if ordered:
        town.order("issue", zones=["shiomi-target"])
    town.jma(step, arrival_s)
    town.feed(alive)


def expect_advice(answer, holder, headline):
    expect(holder).to_have_attribute("data-advice", answer["advice"])
    as_alert, as_plan = HEADLINES[answer["advice"]]
    expected = as_plan if answer["plan"] else as_alert
    if not answer["jurisdiction"]:
        # The answer knows of no coast there, and the page goes by any warning that the site has.
        expected = f"({as_alert}|{as_plan})"
    expect(headline).to_have_text(re.compile(f"^{expected}$"))
    if answer["advice"] == "leave":
        expect(holder).to_contain_text(answer["destination"]["name"])


def test_the_page_gives_the_apis_verdict(resident, town):
    chance = random.Random(9)
    page = resident.visit("lang=en")
    seen = set()
    for situation in SITUATIONS:
        arrange(town, *situation)
        for lon, lat in [*places(chance, 3), NOT_LOADED]:
            accuracy_m = chance.choice([5, 20, 80, 400])
            print(situation, lon, lat, accuracy_m)
            resident.locate_again((lon, lat), accuracy_m)
            answer = resident.ask("evacuation/route", lon=lon, lat=lat, accuracy_m=accuracy_m, lang="en")
            expect_advice(answer, page.locator("#card"), page.locator("#verdict"))
            height = page.locator("#height").inner_text()
            if answer["ground_m"] is None or accuracy_m > 100:
                assert height == "Not known"
            else:
                assert float(height.removesuffix("m")) == pytest.approx(answer["ground_m"], abs=0.051)
            seen.add(answer["advice"])
    assert seen == set(HEADLINES)


@pytest.fixture
def map_reader(town, desktop):
    reader = Visitor(desktop.new_page(), town.site)
    yield reader
    reader.page.close()
    assert reader.errors == []


def test_the_officers_map_gives_the_apis_verdict_whatever_the_slider_says(map_reader, town):
    chance = random.Random(19)
    page = map_reader.page
    seen = set()
    for situation in SITUATIONS:
        arrange(town, *situation)
        for lon, lat in places(chance, 1):
            print(situation, lon, lat)
            page.goto(
                f"{town.site}/?lang=en&tab=evacuation&level={chance.choice([1, 4.2, 15])}&at={lon},{lat}"
            )
            expect(page.locator("#place .advice")).to_be_visible()
            answer = map_reader.ask("evacuation/route", lon=lon, lat=lat, lang="en")
            for part in ["#place"] if answer["plan"] else ["#place", "#way"]:
                expect_advice(answer, page.locator(f"{part} .advice"), page.locator(f"{part} .advice h3"))
            seen.add(answer["advice"])
    assert len(seen) >= 3


def test_the_officers_map_changes_by_itself_when_a_warning_comes(map_reader, town):
    page = map_reader.open("port", tab="evacuation", level=1, at="{},{}".format(*PORT))
    expect(page.locator("#way h3")).to_have_text("この想定の範囲外")
    town.jma("major")
    expect(page.locator(".advice h3")).to_have_text(["今すぐ逃げて"] * 2)
    expect(page.locator("#place .verdict")).to_have_text("今すぐ逃げて")
    expect(page.locator("#place .verdict")).to_be_in_viewport()
    expect(page.locator("#map .route:not(.second)")).to_have_count(1)
    town.jma("major", arrival_s=60)
    expect(page.locator(".advice h3")).to_have_text(["今すぐ 高い建物の上へ"] * 2)
    expect(page.locator("#map .route:not(.second)")).to_have_count(0)
    assert faults(page) == []
