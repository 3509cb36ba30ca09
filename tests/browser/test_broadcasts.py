"""The duty officer's announcement, as the warning changes under it."""

from playwright.sync_api import expect

OWN_WORDS = "車は使わないでください。"


def test_an_edited_announcement_follows_an_upgrade_and_the_queued_one_is_flagged(town, visitor):
    visitor.site = town.site
    visitor.expects_failed_requests = True
    town.jma("warning")
    page = visitor.sign_in("/duty/")
    text = page.locator("#announcement")
    queue = page.get_by_role("button", name="放送待ちに入れる")
    log = page.locator("#radio-log")
    expect(text).not_to_have_value("")
    text.fill(text.input_value() + f"津波警報です。{OWN_WORDS}")
    queue.click()
    expect(log).to_contain_text(f"{OWN_WORDS} 繰り返します。")

    town.jma("major")
    expect(log.locator(".outdated")).to_contain_text("津波警報 → 大津波警報")
    expect(log.get_by_role("button", name="放送済みにする")).to_have_count(0)
    expect(page.locator("#announcement-remarks")).to_contain_text("更新しました")
    updated = text.input_value()
    assert updated.endswith(f"大津波警報です。{OWN_WORDS}")
    assert "巨大な津波" in updated
    assert "3メートル" not in updated
    assert updated.count("津波警報") == updated.count("大津波警報") == 2
    queue.click()
    log.locator(".outdated").get_by_role("button", name="取り下げる").click()
    expect(log.locator(".outdated")).to_have_count(0)
    log.get_by_role("button", name="放送済みにする").click()
    expect(log).to_contain_text("放送済み ")

    text.fill("津波注意報が発表されました。")
    queue.click()
    expect(page.locator("#announcement-outcome")).to_contain_text("発表中: 大津波警報")
    expect(text).to_have_value("津波注意報が発表されました。")
    expect(log.locator("li")).to_have_count(2)
