"""What the page says as warnings and orders come and go."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import faults
from tests.browser.resident.reader import HEIGHT
from tests.browser.town import CENTRE, KNOLL, PORT


def test_a_resident_is_taken_through_an_advisory_a_major_warning_no_signal_and_a_lift(resident, town):
    page = resident.locate(CENTRE)
    resident.reads(instruction="もし津波が来るとき", quiet="受信していません", warning=None)
    expect(page.locator("#card")).not_to_contain_text("今すぐ")
    assert faults(page) == []

    town.jma("advisory")
    resident.reads(warning="津波注意報", verdict="逃げる準備を", reminder="戻らないでください")
    assert faults(page) == []

    town.jma("major", arrival_s=1800)
    town.order("issue", towns=[resident.ask("place", lon=CENTRE[0], lat=CENTRE[1])["town"]["code"]])
    resident.reads(warning="巨大", order="避難指示", verdict="今すぐ逃げて", time_left=re.compile("^2[89]分"))
    resident.reads(height=re.compile(r"^6\.\dm"), walk=re.compile(r"徒歩 \d+ 分"))
    expect(page.locator("h1")).to_have_text("汐見市")
    for part in ("h1", "#card", "#time-left", "#height"):
        box = page.locator(part).bounding_box()
        assert 0 <= box["y"] < box["y"] + box["height"] < HEIGHT
    expect(page.locator(".sketch image").first).to_be_visible()
    expect(page.locator(".sketch .street-name").first).to_be_visible()
    expect(page.locator(".sketch .landmark").first).to_be_visible()
    assert faults(page) == []
    destination = page.locator("#destination").inner_text()

    resident.go_offline()
    for _ in ("as the signal goes", "after a reload"):
        resident.reads(kept=re.compile(r"\d+/\d+ \d\d:\d\d 時点"), warning="大津波警報", order="避難指示")
        resident.reads(verdict="今すぐ逃げて", destination=destination, time_left=re.compile(r"^2\d分"))
        expect(page.locator(".sketch .route")).to_be_attached()
        page.reload()
    assert faults(page) == []

    town.jma("lift")
    page.context.set_offline(False)
    resident.reads(lifted="戻らないでください", order="避難指示", warning=None, kept=None)
    town.order("lift")
    resident.reads(lifted="海には近づかず", instruction="もし津波が来るとき", order=None)
    assert faults(page) == []


def test_before_a_position_the_page_leads_with_the_warning_and_shows_no_order(resident, town):
    town.jma("major", area="100")
    town.jma("warning")
    town.order("issue", zones=["shiomi-target"])
    page = resident.visit()
    resident.reads(verdict="今すぐ高い所へ", instruction="このページを待たないでください", order=None)
    expect(page.locator(".alert b")).to_have_text(["津波警報"])
    assert faults(page) == []
    resident.locate(KNOLL)
    resident.reads(verdict="とどまって", order=None)
    expect(page.locator(".sketch image").first).to_be_visible()
    town.jma("lift", area="100")


def test_a_silent_feed_is_never_shown_as_no_warning(resident, town):
    town.feed(alive=False)
    resident.visit()
    resident.reads(silence="不明", quiet=None)
    resident.locate(KNOLL)
    resident.reads(silence="不明", quiet=None, instruction="もし津波が来るとき")


def test_a_named_water_is_ignored_under_a_warning(resident, town):
    resident.locate(CENTRE, "level_m=2")
    resident.reads(verdict="この想定の範囲外", qualifications="2 m")
    town.jma("major")
    resident.reads(verdict="今すぐ逃げて", qualifications=None)


@pytest.mark.parametrize("query", ["", "lang=en", "easy=1"])
def test_the_first_screen_holds_the_town_the_instruction_the_time_and_the_height(resident, town, query):
    town.order("issue", towns=[resident.ask("place", lon=PORT[0], lat=PORT[1])["town"]["code"]])
    town.jma("major", arrival_s=1800)
    town.feed(alive=False)
    page = resident.locate(PORT, query)
    for part in ("h1", "#warning", "#order", "#silence", "#card", "#time-left", "#height"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
