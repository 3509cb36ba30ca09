"""Practising from a drill's link."""

import re

from playwright.sync_api import expect

from tests.browser.conftest import faults
from tests.browser.town import CITY, POLDER


def test_practice_is_marked_is_not_kept_and_gives_way_to_a_real_warning(resident, town):
    town.post("drills", json={"jurisdiction": CITY})
    page = resident.locate(POLDER, f"practice={town.practice_token()}")
    resident.reads(instruction="訓練", warning="【訓練】", verdict="今すぐ")
    expect(page).to_have_title(re.compile("訓練"))
    expect(page.locator("#drill-band")).to_be_in_viewport(ratio=1)
    resident.reads(drill_band="実際の情報ではありません")
    assert faults(page) == []
    page.locator("#forget").scroll_into_view_if_needed()
    expect(page.locator("#drill-band")).to_be_in_viewport()
    assert resident.stored == "{}"

    town.jma("major")
    resident.reads(not_drill="訓練ではありません", warning="巨大", verdict="今すぐ逃げて", drill_band=None)
    expect(page.locator("#card")).not_to_contain_text("訓練")
    assert "訓練" not in page.title() and "practice" not in page.url


def test_a_wrong_practice_link_opens_the_real_page_and_says_so(resident):
    resident.expects_failed_requests = True
    resident.visit("practice=wrong")
    resident.reads(not_drill="無効", drill_band=None, quiet="受信していません")
