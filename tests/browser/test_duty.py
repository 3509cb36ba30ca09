"""A night at the duty desk, at 1366 x 768."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import OFFICER, PASSWORD, Visitor, faults
from tests.browser.town import CITY

# Counts the looping sounds that play, and keeps the notifications' titles.
LISTEN = """
    window.heard = { playing: 0, notified: [] };
    for (const [name, change] of [["start", 1], ["stop", -1]]) {
      const original = AudioBufferSourceNode.prototype[name];
      AudioBufferSourceNode.prototype[name] = function () {
        const loud = this.buffer.getChannelData(0).some((sample) => sample > 0.5);
        if (this.loop && loud) heard.playing += change;
        heard.context = this.context;
        original.call(this);
      };
    }
    window.Notification = class extends EventTarget {
      static permission = "granted";
      static requestPermission = async () => "granted";
      constructor(title) { super(); heard.notified.push(title); }
    };
"""


@pytest.fixture(scope="module", autouse=True)
def accounts(own_server):
    for account, code in (("yakan", CITY), ("kencho", CITY[:2])):
        own_server.manage(
            "account", "add", account, "--jurisdiction", code, "--password-stdin", input=PASSWORD
        )


@pytest.fixture
def officer(town, browser):
    context = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    context.add_init_script(LISTEN)
    officer = Visitor(context.new_page(), town.site)
    yield officer
    context.close()
    assert (officer.errors, officer.outside) == ([], [])


def expect_siren(page, sounding):
    playing = "heard.playing === 1 && heard.context.state === 'running'"
    while page.evaluate(playing) != sounding:
        page.wait_for_timeout(100)
        assert page.evaluate("heard.waited = (heard.waited ?? 0) + 1") < 400, f"sounding is not {sounding}"


def click_without_scrolling(page, selector):
    expect(page.locator(selector)).to_be_in_viewport(ratio=1)
    box = page.locator(selector).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def do_as_told(page, title):
    expect(page.locator("#next h2")).to_contain_text(title)
    click_without_scrolling(page, "#act")
    click_without_scrolling(page, "#confirmed")
    expect(page.locator("#confirm")).to_be_hidden()


def test_from_a_quiet_screen_through_an_order_an_upgrade_and_a_downgrade_to_the_lift(town, officer):
    town.broadcast_all_clear()
    page = officer.sign_in("/duty/", "yakan")
    expect(page.locator("#next h2")).to_have_text("津波警報・注意報は出ていません")
    expect_siren(page, False)

    town.jma("advisory")
    expect_siren(page, True)
    expect(page).to_have_title(re.compile("^‼ 津波注意報"))
    assert page.evaluate("heard.notified") == ["津波注意報"]
    do_as_told(page, "避難指示を発令")
    expect_siren(page, False)
    [issued] = officer.ask("orders")["results"]
    expect(page.locator("#next h2")).to_have_text("放送してください")

    town.jma("major")
    expect(page.locator(".warned.major")).to_be_in_viewport()
    expect_siren(page, True)
    expect(page.locator(".draft-area").first).to_be_attached()
    expect(page.locator(".refuge-point").first).to_be_attached()
    expect(page.locator(".speaker-point").first).to_be_attached()
    assert faults(page) == []
    do_as_told(page, "発令範囲が足りません")
    assert officer.ask("orders")["results"][0]["population"] > (issued["population"] or 0)

    town.jma("advisory")
    expect(page.locator("#keep")).to_be_in_viewport()
    do_as_told(page, "縮小するか")
    assert officer.ask("orders")["results"][0]["districts"] == issued["districts"]

    page.locator("#lift").click()
    expect(page.locator("#despite")).to_contain_text("津波注意報が継続中")
    expect(page.locator("#confirmed")).to_be_disabled()
    page.keyboard.press("Escape")

    town.jma("lift")
    do_as_told(page, "解除してください")
    steps = officer.ask("orders", history="true")["results"]
    assert [step["action"] for step in steps[:4]] == ["lift", "narrow", "widen", "issue"]
    page.get_by_role("tab", name="履歴").click()
    expect(page.locator("#history")).to_contain_text("yakan が汐見市として操作")


def test_a_real_warning_breaks_into_a_drill(town, officer):
    page = officer.sign_in("/duty/?tab=practice", "yakan")
    page.get_by_role("button", name="訓練を始める").click()
    expect(page.locator("#drill-band")).to_be_visible()
    do_as_told(page, "避難指示を発令")
    assert officer.ask("orders")["results"] == officer.ask("warnings")["results"] == []

    town.jma("warning")
    alarm = page.get_by_role("alertdialog")
    expect(alarm).to_contain_text("これは訓練ではありません")
    expect_siren(page, True)
    page.keyboard.press("Escape")
    page.keyboard.press("Escape")
    alarm.get_by_role("button", name="本番の当直画面へ").click()
    expect(page.locator("#drill-band")).to_have_count(0)
    expect(page.locator("#next h2")).to_contain_text("避難指示を発令")
    expect(page.locator("#bar-contact")).to_contain_text("yakan")
    expect_siren(page, False)


def test_a_warning_interrupts_every_staff_page_until_it_is_acknowledged(town, officer):
    page = officer.sign_in("/estimates/", OFFICER)
    links = page.locator("#staff a").evaluate_all("links => links.map((link) => link.href)")
    town.jma("major")
    others = [link for link in links if "/duty/" not in link]
    assert len(others) >= 9
    for link in [*others, f"{town.site}/layers/"]:
        page.goto(link)
        expect(page.get_by_role("alertdialog")).to_contain_text("大津波警報")
        assert page.evaluate("heard.playing") == 1, link
    page.get_by_role("alertdialog").get_by_role("button", name="確認した").click()
    expect(page.locator("#bar-contact")).to_contain_text(OFFICER)
    page.reload()
    page.mouse.wheel(0, 3000)
    expect(page.locator("#warning-bar .warned.major")).to_be_in_viewport()
    expect_siren(page, False)


def test_a_confirmation_is_withdrawn_when_the_warning_changes_under_it(town, officer):
    town.jma("advisory")
    page = officer.sign_in("/duty/", "yakan")
    page.locator("#act").click()
    town.jma("major")
    expect(page.locator("#confirm")).to_contain_text("津波注意報 １ｍ → 大津波警報 巨大")
    expect(page.locator("#confirmed")).to_have_count(0)
    assert officer.ask("orders")["results"] == []


def test_a_town_is_dropped_on_the_map_and_another_added_by_name(town, officer):
    town.jma("warning")
    page = officer.sign_in("/duty/", "yakan")
    expect(page.locator(".draft-area").first).to_be_attached()
    page.get_by_text("町丁・字を名前で追加・除外").click()
    ordered = page.locator(".town-checks label:has(:checked)")
    expect(ordered.first).to_be_attached()
    before = ordered.all_inner_texts()
    label = page.locator(".town-name span").filter(has_text=re.compile(f"^({'|'.join(before)})$")).first
    dropped, box = label.inner_text(), label.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("#next")).to_contain_text(f"推奨範囲のうち対象外: {dropped}")
    added = next(name for name in page.locator(".town-checks label").all_inner_texts() if name not in before)
    page.get_by_label(added, exact=True).check()
    expect(ordered).to_have_count(len(before))
    page.locator("#act").click()
    expect(page.locator("#confirm .refused").first).to_contain_text(dropped)
    page.locator("#confirmed").dblclick()
    expect(page.locator("#orders .alert.order")).to_be_visible()
    [order] = officer.ask("orders")["results"]
    assert (added in order["districts"], dropped in order["districts"]) == (True, False)


def test_the_prefecture_sees_its_board_and_orders_on_a_citys_behalf(town, officer):
    town.jma("warning")
    page = officer.sign_in("/duty/", "kencho")
    expect(page.locator("#board tbody")).to_contain_text("未発令")
    assert faults(page) == []
    page.locator("#board").get_by_role("link", name="汐見市").click()
    do_as_told(page, "避難指示を発令")
    page.goto(f"{town.site}/duty/?tab=history")
    expect(page.locator("#board tbody")).to_contain_text("発令済み")
    expect(page.locator("#history")).to_contain_text("汐見市に代わって")


def test_being_signed_out_is_said_and_a_warning_still_sounds(town, officer):
    officer.expects_failed_requests = True
    page = officer.sign_in("/duty/", "yakan")
    page.get_by_role("button", name="警報音を試す").click()
    expect_siren(page, True)
    page.get_by_role("button", name="テストを止める").click()
    expect_siren(page, False)
    page.context.clear_cookies()
    expect(page.locator("#bar-contact")).to_contain_text("ログアウトしています")
    expect(page.locator("#trouble")).to_contain_text("ログアウトしています")
    town.jma("major")
    expect_siren(page, True)


def test_a_keeper_is_warned_against_an_unfit_shelter_and_the_page_remembers_it(town, officer):
    officer.page.set_viewport_size({"width": 390, "height": 844})
    page = officer.sign_in("/shelter/", "yakan")
    shelter = page.locator("#shelter option", has_text="津波には使えません").first.get_attribute("value")
    page.locator("#shelter").select_option(shelter)
    page.get_by_label("避難者数").fill("12")
    page.get_by_role("button", name="開設中と報告").click()
    expect(page.locator("#report [role=status]")).to_contain_text("津波の避難場所へ移動")
    assert (officer.ask("shelter-status")["results"], faults(page)) == ([], [])
    page.get_by_role("button", name="津波以外の避難先として開設する").click()
    expect(page.locator("#report")).to_contain_text("報告しました")
    page.reload()
    expect(page.get_by_label("避難者数")).to_have_value("12")
    town.jma("warning")
    page.goto(f"{town.site}/duty/")
    expect(page.locator("#in-danger")).to_contain_text("避難者数 12")
    page.goto(f"{town.site}/")
    expect(page.locator("#live")).to_contain_text("開設中（津波には使えません）")
    town.post("shelter-status", json={"shelter": shelter, "status": "standby"})
