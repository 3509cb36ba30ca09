"""What the page says when it cannot ask again."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import faults
from tests.browser.resident.reader import ROUTE
from tests.browser.town import CENTRE, KNOLL, POLDER


def test_the_countdown_holds_on_a_wrong_clock_and_offline_turns_leave_into_climb(resident, town):
    town.jma("major", arrival_s=1500)
    resident.control_clock(datetime.now(UTC) + timedelta(hours=5))
    page = resident.locate(CENTRE)
    resident.reads(verdict="今すぐ逃げて", time_left=re.compile("^2[34]分"))
    asked = len(resident.routes_asked)
    with page.expect_request(ROUTE):
        page.clock.fast_forward(31_000)
    assert len(resident.routes_asked) > asked
    resident.go_offline()
    resident.reads(kept="時点")
    page.clock.fast_forward(1600_000)
    resident.reads(verdict="高い建物の上へ", time_left="予想時刻です", ways="前に調べた避難先")


@pytest.mark.parametrize(("spot", "before"), [(KNOLL, "lift"), (CENTRE, "lift"), (CENTRE, "advisory")])
def test_a_kept_calm_answer_gives_way_to_a_newer_warning(resident, town, spot, before):
    town.jma(before)
    page = resident.locate(spot)
    resident.fail(ROUTE)
    town.jma("major")
    resident.reads(warning="大津波警報", verdict="今すぐ高い所へ", instruction="調べ直せません", goal=None)
    expect(page.locator(".swatches")).not_to_contain_text("想定される津波より高い")
    resident.go_offline()
    page.reload()
    resident.reads(warning="大津波警報", verdict="今すぐ高い所へ", kept="時点")


def test_stay_does_not_follow_someone_downhill_offline(resident, town):
    town.jma("major")
    resident.locate(KNOLL)
    resident.go_offline()
    resident.reads(kept="時点", verdict="とどまって")
    resident.stand(POLDER)
    resident.reads(verdict="今すぐ高い所へ", height="不明")


def test_with_the_database_down_the_answer_stays_dated(resident, town):
    town.jma("major")
    page = resident.locate(CENTRE)
    resident.go_offline()
    page.context.set_offline(False)
    with town.database_down():
        for _ in ("as it fails", "after a reload"):
            resident.reads(kept="時点", warning="大津波警報", verdict="今すぐ逃げて", lifted=None)
            page.reload()
    resident.reads(kept=None, verdict="今すぐ逃げて")


def test_easy_japanese_is_one_tap_away_and_keeps_the_answer_even_offline(resident, town):
    town.jma("major")
    page = resident.visit()
    resident.search("汐見駅")
    resident.reads(verdict="今すぐ逃げて")
    link = page.get_by_role("link", name="やさしい にほんご")
    expect(link).to_be_in_viewport()
    link.click()
    resident.reads(
        verdict="すぐ にげて", warning="おおつなみ", place_name="汐見駅", walk="あるいて", kept=None
    )
    assert faults(page) == []
    resident.go_offline()
    page.get_by_role("link", name="English").click()
    resident.reads(verdict="Leave now", warning="Huge wave", kept="As of")
    assert faults(page) == []
