"""A drill from opening to closing, by four agencies."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from playwright.sync_api import expect

from facilities.editors import SpecialAreaEditor
from geo.accounts.change_log import COMMAND_LINE
from tests import harness
from tests.browser.conftest import DESKTOP, Visitor, faults
from tests.build import Loader, box, town
from tests.incidents.record.offices import HIRATSUKA, KANAGAWA, KAWASAKI, SHONAN, load_kanagawa
from tests.staff import Staff, polygon


@pytest.fixture(scope="module")
def kanagawa(databases, tmp_path_factory):
    """A server, and a signed-in session for each agency."""
    name = databases.copy("empty")
    databases.use(name)
    load_kanagawa()
    towns = town(1, "須賀", box(0, 10, 0, 10)), town(1, "浮島町", box(20, 30, 0, 10), city="14131")
    Loader(tmp_path_factory.mktemp("kanagawa")).towns(*towns)
    SpecialAreaEditor(COMMAND_LINE).create(
        {"jurisdiction": KAWASAKI, "name": "京浜臨海地区", "geometry": polygon(20, 30, 0, 10)}
    )
    sessions = {
        code: Staff(code, session=True).cookies["sessionid"].value
        for code in (KANAGAWA, SHONAN, HIRATSUKA, KAWASAKI)
    }
    with harness.serving(
        databases.url(name), "--workers", "1", "--no-jobs", TAKADAI_BASE_TILES=""
    ) as address:
        yield address, sessions


@pytest.fixture(scope="module")
def desks(kanagawa, browser):
    address, sessions = kanagawa
    visitors = []
    for session in sessions.values():
        context = browser.new_context(reduced_motion="reduce", **DESKTOP)
        context.add_cookies([{"name": "sessionid", "value": session, "url": address}])
        visitors.append(Visitor(context.new_page(), address))
        visitors[-1].expects_failed_requests = True
        visitors[-1].page.on("dialog", lambda dialog: dialog.accept())
    yield [visitor.page for visitor in visitors], address
    assert [visitor.errors for visitor in visitors] == [[]] * 4


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def report(page, place, final=False, **figures):
    tab(page, "被害報告")
    page.locator("#totals").get_by_role("button", name=place).click()
    page.get_by_role("button", name="依頼された時点").click()
    for key, value in figures.items():
        page.locator(f"[name='figures.{key}']").fill(value)
    page.get_by_label("確定報告にする").set_checked(final)
    click(page, "報告する")


def total(page, code, item="dead"):
    return expect(page.locator(f"tr[data-code='{code}'] [data-item={item}]"))


def test_a_drill_runs_from_opening_to_closing_with_the_right_totals_and_form(desks, tmp_path):
    (prefecture, region, hiratsuka, kawasaki), address = desks
    prefecture.goto(f"{address}/record/")
    prefecture.get_by_role("link", name="訓練モード").click()
    click(prefecture, "訓練の災害を登録")
    prefecture.get_by_label("災害名").fill("相模湾の地震")
    prefecture.get_by_text("報告を求める市町村").click()
    click(prefecture, "すべて外す")
    for name in ("平塚市", "川崎市"):
        prefecture.get_by_label(name, exact=True).check()
    click(prefecture, "登録")
    tab(prefecture, "依頼・終結")
    prefecture.get_by_label("指定時点").fill("2026-03-01T12:00")
    click(prefecture, "報告を依頼する")
    expect(prefecture.locator("#steps")).to_contain_text("3/1 12:00 現在")
    tab(prefecture, "クロノロジー")
    for page in (region, hiratsuka, kawasaki):
        page.goto(f"{address}/record/?drill=1")
        expect(page.locator("#drill-band")).to_be_visible()

    # Kawasaki's fire lies in a special area, and reaches the prefecture's map by itself.
    click(kawasaki, "＋ 被害・事案")
    kawasaki.get_by_label("件名").fill("<b>タンク火災</b>")
    kawasaki.locator("[name=category]").select_option("fire")
    kawasaki.get_by_label("住所").fill("川崎区浮島町")
    kawasaki.get_by_label("住所").blur()
    expect(kawasaki.get_by_label("特別防災区域名")).to_have_value("京浜臨海地区")
    (tmp_path / "状況.txt").write_text("黒煙")
    kawasaki.get_by_label("添付ファイル").set_input_files(tmp_path / "状況.txt")
    assert faults(kawasaki) == []
    click(kawasaki, "登録")
    expect(kawasaki.locator("#attachments")).to_contain_text("状況.txt")
    expect(kawasaki.locator(".national")).to_contain_text("消防庁にも直接")
    expect(kawasaki.locator(".national")).to_contain_text("残り 29:")
    expect(prefecture.locator("#entries")).to_contain_text("<b>タンク火災</b>")
    expect(prefecture.locator(".entry-point")).to_have_count(1)
    click(kawasaki, "第1報を報告済みにする")
    expect(kawasaki.locator(".national")).to_contain_text("報告済み")

    # Hiratsuka's request is answered, though the reply to its first sending is lost.
    click(hiratsuka, "＋ 応援物資の要請")
    hiratsuka.get_by_label("件名").fill("毛布")
    hiratsuka.get_by_label("数量").fill("たくさん")
    hiratsuka.get_by_label("単位").fill("枚")
    click(hiratsuka, "登録")
    expect(hiratsuka.get_by_label("数量")).to_have_attribute("aria-invalid", "true")
    expect(hiratsuka.get_by_label("件名")).to_have_value("毛布")
    hiratsuka.get_by_label("数量").fill("１,２００")
    hiratsuka.route("**/api/v1/entries/?lang=ja", lambda route: (route.fetch(), route.abort()), times=1)
    click(hiratsuka, "登録")
    expect(hiratsuka.locator("#entry-form")).to_contain_text("応答がありません")
    click(hiratsuka, "登録")
    expect(hiratsuka.locator("#entry")).to_contain_text("数量: 1,200")
    click(hiratsuka, "訂正")
    hiratsuka.get_by_label("単位").fill("箱")
    click(prefecture, "毛布")
    prefecture.locator("#reply [name=progress]").select_option(label="輸送中")
    click(prefecture, "追記")
    expect(prefecture.locator("#updates")).to_contain_text("要請中 → 輸送中")
    click(hiratsuka, "登録")
    expect(hiratsuka.locator("#entry-form")).to_contain_text("ほかの人がこの記録を変更しました")
    click(hiratsuka, "登録")
    expect(hiratsuka.locator("#updates")).to_contain_text("枚 → 箱")
    expect(hiratsuka.locator("#entry h2")).to_contain_text("輸送中")
    click(prefecture, "← 一覧に戻る")
    expect(prefecture.locator(".entries li")).to_have_count(2)

    # Damage: the region enters Hiratsuka's, which Hiratsuka corrects.
    report(region, "平塚市", dead="3", destroyed_houses="12")
    tab(prefecture, "被害報告")
    total(prefecture, HIRATSUKA).to_have_text("3")
    total(prefecture, KAWASAKI).to_have_text("不明")
    expect(prefecture.locator("#waiting")).to_have_text("未報告（1）: 川崎市")
    expect(prefecture.locator(f"tr[data-code='{HIRATSUKA}']")).to_contain_text("代行入力: 湘南地域")
    expect(prefecture.locator("path.not-known")).to_have_count(1)
    assert faults(prefecture) == []
    report(hiratsuka, "平塚市", final=True, dead="2")
    report(kawasaki, "川崎市", final=True, dead="5", destroyed_houses="30")
    total(prefecture, KANAGAWA).to_have_text("7 以上")
    click(hiratsuka, "平塚市")
    expect(hiratsuka.locator("#reports")).to_contain_text("死者 3 → 2")
    expect(hiratsuka.locator("#damage")).to_contain_text("確定の解除を依頼")
    click(hiratsuka, "← 集計に戻る")

    tab(prefecture, "依頼・終結")
    prefecture.locator("#unlock").get_by_label("平塚市").check()
    click(prefecture, "確定を解除する")
    expect(prefecture.locator("#steps")).to_contain_text("確定を解除")
    click(prefecture, "災害を終結する")
    expect(prefecture.locator("#ending")).to_contain_text("確定報告が済んでいない市町村があります: 平塚市")
    report(hiratsuka, "平塚市", final=True, destroyed_houses="14")
    expect(prefecture.locator("#unlock")).to_contain_text("平塚市")
    click(prefecture, "災害を終結する")
    expect(prefecture.locator("#closed")).to_be_visible()

    tab(prefecture, "被害報告")
    total(prefecture, SHONAN, "destroyed_houses").to_have_text("14 以上")
    with prefecture.expect_download() as download:
        prefecture.locator(f"tr[data-code='{KANAGAWA}']").get_by_role("link").click()
    download.value.save_as(tmp_path / "form.xlsx")
    book = openpyxl.load_workbook(tmp_path / "form.xlsx")
    cells = {
        key: book[sheet][cell].value
        for key, name in book.defined_names.items()
        for sheet, cell in name.destinations
    }
    assert (cells["dead"], cells["destroyed_houses"], cells["missing"]) == (7, 44, "不明")
    assert "【訓練】相模湾の地震" in [cell.value for row in book.worksheets[0] for cell in row]

    prefecture.get_by_role("link", name="訓練を終えて本番の画面へ").click()
    expect(prefecture.locator("#disaster option")).to_have_count(1)


@pytest.fixture
def desk(desks, request):
    """Hiratsuka's page on a disaster of its own, with the form for an event open."""
    (_, _, page, _), address = desks
    page.goto(f"{address}/record/?drill=1")
    click(page, "訓練の災害を登録")
    page.get_by_label("災害名").fill(request.node.name[:50])
    with page.expect_navigation(url="**/*disaster=*"):
        click(page, "登録")
    click(page, "＋ 被害・事案")
    page.get_by_label("件名").fill("火災")
    return page


def test_without_base_tiles_the_map_names_the_towns(desk):
    expect(desk.locator(".town-name span")).to_have_text("須賀")
    expect(desk.locator(".town-name span")).to_be_visible()


def test_a_clicked_point_and_a_given_special_area_outlast_changes_of_address(desk):
    desk.locator("#small-map").click()
    desk.get_by_label("住所").fill("港の倉庫")
    desk.get_by_label("特別防災区域名").fill("港地区")
    click(desk, "登録")
    expect(desk.locator("#entry .facts")).to_contain_text("位置は座標による")
    click(desk, "訂正")
    desk.get_by_label("住所").fill("港の第2倉庫")
    click(desk, "登録")
    for kept in ("港の第2倉庫", "位置は座標による", "港地区"):
        expect(desk.locator("#entry .facts")).to_contain_text(kept)
    click(desk, "訂正")
    click(desk, "住所から位置を決める")
    click(desk, "登録")
    expect(desk.locator("#entry .facts")).not_to_contain_text("位置は座標による")


def test_facts_are_there_again_on_coming_back_to_a_category(desk):
    desk.locator("[name=category]").select_option("fire")
    fact = desk.locator("input[name^='facts.']").first
    fact.fill("3")
    fact.blur()
    for category in ("other", "fire"):
        desk.locator("[name=category]").select_option(category)
    expect(fact).to_have_value("3")


def test_nothing_typed_after_a_failed_upload_is_dropped(desk):
    def send_a_file_in_vain(button):
        file = {"name": "a.txt", "mimeType": "text/plain", "buffer": button.encode()}
        desk.get_by_label("添付ファイル").set_input_files(file)
        desk.route("**/attachments/*", lambda route: route.abort(), times=1)
        click(desk, button)
        expect(desk.locator(".outcome .refused")).to_be_visible()

    send_a_file_in_vain("登録")
    expect(desk.get_by_label("件名")).to_be_disabled()
    click(desk, "登録")
    desk.get_by_label("追記する内容").fill("二報")
    send_a_file_in_vain("追記")
    desk.get_by_label("追記する内容").fill("三報")
    click(desk, "追記")
    expect(desk.locator("#updates .prose")).to_have_text(["三報", "二報"])


def test_an_officers_own_steps_neither_clear_nor_refuse_their_reply(desk):
    desk.locator("[name=category]").select_option("fire")
    click(desk, "登録")
    desk.get_by_label("追記する内容").fill("鎮火")
    click(desk, "訂正")
    click(desk, "やめる")
    click(desk, "第1報を報告済みにする")
    expect(desk.locator(".national")).to_contain_text("報告済み")
    desk.locator("#reply [name=progress]").select_option("done")
    click(desk, "追記")
    expect(desk.locator("#updates li").first).to_contain_text("鎮火")
    click(desk, "訂正")
    desk.get_by_label("即報第1報の日時").fill("")
    click(desk, "登録")
    expect(desk.get_by_role("button", name="第1報を報告済みにする")).to_be_visible()


def test_an_entry_that_is_not_there_is_not_taken_for_a_silent_server(desk):
    desk.goto(f"{desk.url}&entry=999")
    expect(desk.locator("#trouble")).to_contain_text("記録 999 はありません")
    click(desk, "← 一覧に戻る")
    expect(desk.locator("#trouble")).to_be_empty()


def test_an_event_in_a_category_with_no_criteria_is_not_said_to_meet_none(desk):
    click(desk, "登録")
    expect(desk.locator(".national")).to_contain_text("判定していません")
    expect(desk.locator("#entry")).not_to_contain_text("該当しません")


def test_a_report_is_as_of_now_though_an_earlier_time_was_requested(desk):
    tab(desk, "依頼・終結")
    desk.get_by_label("指定時点").fill("2026-03-01T12:00")
    click(desk, "報告を依頼する")
    expect(desk.locator("#steps")).to_contain_text("3/1 12:00 現在")
    tab(desk, "被害報告")
    desk.locator("#totals").get_by_role("button", name="平塚市").first.click()
    shown = datetime.fromisoformat(desk.get_by_label("報告の時点").input_value())
    japan = ZoneInfo("Asia/Tokyo")
    assert abs(shown.replace(tzinfo=japan) - datetime.now(japan)) < timedelta(minutes=2)


def test_a_drills_warning_enters_the_chronology_and_makes_a_report_due(desk):
    desk.evaluate(
        """async (jurisdiction) => {
          const { send } = await import(new URL("../shared/api.js", document.querySelector("script[src*=record]").src));
          await send("POST", "drills", { jurisdiction });
        }""",
        HIRATSUKA,
    )
    desk.get_by_label("件名").fill("家屋流失、20人孤立")
    click(desk, "登録")
    expect(desk.locator("#entry .national")).to_contain_text("即報基準に該当します")
    expect(desk.locator("#entry .national")).to_contain_text("気象庁の電文から判定")
    click(desk, "← 一覧に戻る")
    expect(desk.locator("#entries")).to_contain_text("津波注意報を発表")
    expect(desk.get_by_role("button", name="＋ 津波警報等")).to_have_count(0)
