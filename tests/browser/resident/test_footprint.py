"""What the page weighs, and what it leaves behind."""

import re
import struct
from datetime import UTC, datetime, timedelta

from tests.browser.town import POLDER


def test_the_page_and_its_answer_come_to_under_300_kb_before_tiles(resident):
    page = resident.locate(POLDER)
    loaded = page.evaluate(
        "['navigation', 'resource'].flatMap(type => performance.getEntriesByType(type)).map(e => e.toJSON())"
    )
    assert 50_000 < sum(each["decodedBodySize"] for each in loaded if "/tiles/" not in each["name"]) < 300_000


def test_an_old_answer_is_only_offered_and_can_be_forgotten(resident):
    page = resident.visit()
    resident.search("汐見駅")
    resident.reads(place_name="汐見駅")
    page.context.clear_permissions()
    page.goto("about:blank")
    page.clock.install(time=datetime.now(UTC) + timedelta(days=1))
    resident.visit()
    resident.reads(quiet="受信していません", again="汐見駅", answer=None)
    page.locator("#again button").click()
    resident.reads(place_name="汐見駅")
    assert "汐見駅" in resident.stored
    page.locator("#forget").click()
    resident.reads(answer=None, again=None)
    assert "汐見駅" not in resident.stored and "137." not in resident.stored


def test_no_position_is_stored_but_that_of_the_last_answer_on_the_phone(resident, town):
    town.jma("major")
    first, last = (137.89537, 33.20193), (137.89031, 33.19507)
    page = resident.locate(first)
    resident.stand(last)
    resident.reads(verdict="とどまって")
    resident.wait_until_kept()

    kept = town.everything_kept()
    assert "汐見駅".encode() in kept
    for lon, lat in (first, last):
        assert any(f"lon={lon}&lat={lat}" in url for url in resident.routes_asked)
        as_geometry = struct.pack("<2d", lon, lat)
        for trace in (as_geometry, as_geometry.hex().upper().encode()):
            assert trace not in kept
        assert not re.search(rf"{lon}0*\D.{{0,20}}{lat}0*\D".encode(), kept)
    assert page.url == f"{town.site}/go/?"
    assert [url for url in resident.cached if not re.search(r"/static/|/go/\?lang=..$", url)] == []
    assert page.request.get(resident.routes_asked[-1]).headers["cache-control"] == "no-store"
    assert page.evaluate("async () => sessionStorage.length + (await indexedDB.databases()).length") == 0
    assert str(first[0]) not in resident.stored and str(last[0]) in resident.stored
    page.locator("#forget").click()
    assert str(last[0]) not in resident.stored
