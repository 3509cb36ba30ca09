"""The evacuation tab says who depends on a height or a capacity that is not on record."""

from playwright.sync_api import expect

from tests.browser.test_map import CITY, rewrite


def test_the_tab_counts_those_who_rely_on_an_unrecorded_height_and_keys_its_areas(visitor):
    counts = {"in_time": 1000, "only_doubtful_refuge": 234, "out_in_time": 1234}
    rewrite(visitor.page, "**/evacuation/reach/**", lambda answer: answer["summary"].update(counts))
    page = visitor.open("polder", tab="evacuation", level=4.2)
    expect(page.locator("#outcome-out_in_time, #outcome-only_doubtful_refuge")).to_have_text(
        ["1,234 人", "234 人"]
    )
    expect(page.locator("#legend")).to_contain_text("0〜5 分")
    expect(page.locator("#legend")).not_to_contain_text("浸水深")
    page.get_by_role("tab", name="浸水範囲").click()
    expect(page.locator("#legend")).to_contain_text("浸水深")
    expect(page.locator("#legend")).not_to_contain_text("0〜5 分")


def test_an_unknown_shortfall_reads_as_unknown(visitor):
    answer = visitor.ask("evacuation/capacity", jurisdiction=CITY, level_m=4.2)
    answer["summary"]["shortfall"] = None
    visitor.page.route("**/evacuation/capacity/**", lambda route: route.fulfill(json=answer))
    page = visitor.open(tab="evacuation", level=4.2, analysis="capacity")
    expect(page.locator("#outcome-shortfall")).to_have_text("不明")
