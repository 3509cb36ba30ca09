"""An officer's first day: from `takadai serve` to the printed atlas, with no other command."""

import io
import os
import re
import shutil
import signal
import subprocess
from itertools import takewhile

import pypdf
import pytest
from django.conf import settings
from playwright.sync_api import expect

from takadai import paths
from tests import harness
from tests.browser.conftest import DESKTOP, Visitor, faults
from tests.browser.town import PASSWORD
from tests.build import at
from tests.takadai.add_place.conftest import services, valley  # noqa: F401

SAMPLE = re.compile("汐見|架空|99201")
PAGES = [
    "/",
    "/layers/",
    "/readiness/",
    "/duty/",
    "/record/",
    "/shelter/",
    "/estimates/",
    *(f"/staff/{name}/" for name in ("add", "upload", "refuges", "plan", "accounts", "changes")),
]


# Named before the browser: Django refuses database calls once Playwright runs.
@pytest.fixture(scope="module")
def database_url(databases):
    return databases.url(databases.copy("sample"))


@pytest.fixture
def link(database_url, services, tmp_path):  # noqa: F811
    """What `serve` prints on an installation that has only the sample city."""
    shutil.copytree(paths.home() / "terrain", tmp_path / "home" / "terrain")
    environment = {f"TAKADAI_{name.upper()}_URL": url for name, url in settings.SERVICES.items()} | {
        "DATABASE_URL": database_url,
        "TAKADAI_HOME": str(tmp_path / "home"),
        "TAKADAI_RETRY_S": "0.001",
        "TAKADAI_OVERPASS_REST_S": "0.001",
        "LC_ALL": "C.UTF-8",
    }
    command = [*harness.MANAGE, "serve", "--port", str(harness.free_port()), "--no-load", "--workers", "1"]
    server = subprocess.Popen(command, env=os.environ | environment, stdout=subprocess.PIPE, text=True)
    try:
        printed = "".join(takewhile(lambda line: "is serving" not in line, server.stdout))
        yield re.search(r"http://\S+", printed)[0]
    finally:
        server.send_signal(signal.SIGINT)
        server.wait(30)


def test_an_officer_goes_from_the_first_start_to_the_atlas(database_url, browser, link, tmp_path):
    context = browser.new_context(reduced_motion="reduce", **DESKTOP)
    officer = Visitor(context.new_page(), link.partition("/setup/")[0])
    # The base map and JMA are out of reach.
    officer.expects_failed_requests = True

    make_the_first_account(officer.page, link)
    upload_a_refuge(officer.page, tmp_path)
    enter_its_capacity(officer)
    enter_the_figures_and_a_scenario(officer)
    save_a_zone_and_cut_it(officer)
    print_the_atlas(officer)
    add_a_colleague(officer)
    find_the_sample_nowhere(officer)

    assert officer.page.goto(link).status == 410
    expect(officer.page.get_by_role("main")).to_contain_text("すでに登録されています")
    assert faults(officer.page) == []
    assert officer.errors == []


def follow(page, name):
    page.locator("#staff").get_by_role("link", name=name).click()


def make_the_first_account(page, link):
    page.goto(link)
    assert faults(page) == []
    page.get_by_label("市区町村名").fill("平塚市")
    page.get_by_label("ユーザー名").fill("kanri")
    page.locator("[name=password]").fill(PASSWORD)
    page.get_by_label("もう一度入力").fill(PASSWORD)
    page.get_by_role("button", name="登録してはじめる").click()
    expect(page.locator("h2.verdict")).to_contain_text("平塚市")
    expect(page.locator("#addition")).to_contain_text("ダウンロードしています")
    # Jobs give way to every other process, so a busy machine makes this slow.
    expect(page.locator("#addition")).to_be_empty(timeout=300_000)
    expect(page.locator("#towns .state")).to_contain_text("準備済み")
    assert faults(page) == []


def upload_a_refuge(page, folder):
    lon, lat = at(40, 36).values()
    (folder / "ビル.csv").write_text(f"名称,備考,緯度,経度\n川端タワー,津波避難ビル,{lat},{lon}\n", "cp932")
    page.locator("#refuges").get_by_role("link", name="ファイルを取り込む").click()
    expect(page.get_by_label("データの種類")).to_have_value("shelters")
    page.locator("[name=file]").set_input_files(folder / "ビル.csv")
    page.get_by_role("button", name="内容を確認").click()
    page.locator("#apply").click()
    expect(page.locator("#verdict")).to_contain_text("取り込みました")


def enter_its_capacity(officer):
    page = officer.page
    follow(page, "避難場所の表")
    page.get_by_label("川端タワー 収容人数").fill("250")
    page.keyboard.press("Tab")
    expect(page.get_by_role("row", name="川端タワー")).to_contain_text("保存しました")
    stored = [each["properties"] for each in officer.ask("shelters")["features"]]
    assert [each["capacity"] for each in stored if each["name"] == "川端タワー"] == [250]
    assert faults(page) == []


def enter_the_figures_and_a_scenario(officer):
    page = officer.page
    follow(page, "想定と数値")
    page.get_by_label("満潮位（T.P. m）").fill("0.85")
    page.get_by_label("津波の到達時間").fill("12")
    page.get_by_label("住民向けのアドレス").fill("https://takadai.example")
    page.get_by_role("button", name="数値を保存").click()
    expect(page.locator("#figures .done")).to_be_visible()

    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.accept()))
    page.get_by_label("想定の名称").fill("計画の津波")
    page.get_by_label("水位（T.P. m）").fill("12")
    page.get_by_role("button", name="想定を追加").click()
    scenario = page.locator("#scenarios li", has_text="計画の津波")
    scenario.get_by_role("button", name="変更").click()
    assert asked == []
    scenario.get_by_label("水位（T.P. m）").fill("4")
    scenario.get_by_role("button", name="変更を保存").click()
    expect(scenario).to_contain_text(re.compile(r"T\.P\. 4\.0"))
    [warning] = asked
    assert re.search(r"避難先の基準が、T\.P\.\+12 m から .*T\.P\.\+4 m.* に下がります", warning)
    assert faults(page) == []


def save_a_zone_and_cut_it(officer):
    page = officer.page

    def zones_at(column, row):
        return [zone["name"] for zone in officer.ask("place", **at(column, row))["zones"]]

    page.locator("#scenarios").get_by_role("link", name="計画の津波").click()
    expect(page.locator("#level-note")).to_contain_text("津波の高さ 3.15")
    page.get_by_role("button", name="この範囲を保存").click()
    dialog = page.locator("#keep")
    dialog.get_by_label("区域として保存").check()
    dialog.get_by_label("区域の名称").fill("谷の区域")
    dialog.get_by_label("大津波警報").check()
    assert faults(page) == []
    dialog.get_by_role("button", name="保存", exact=True).click()
    expect(dialog).to_contain_text("「谷の区域」を保存しました")
    dialog.get_by_role("button", name="閉じる").click()
    assert [zones_at(42, 32), zones_at(42, 37), zones_at(36, 32)] == [["谷の区域"], ["谷の区域"], []]

    officer.open(level=4, tab="edit", tool="zones", map="{lon},{lat},16".format(**at(42, 37)))
    page.get_by_role("button", name="谷の区域を直す").click()
    page.get_by_label("除く").check()
    page.get_by_label("範囲を描く").check()
    size = page.locator("#map").bounding_box()
    for right, down in ((-40, -50), (80, 0), (-40, 50)):
        page.locator("#map").click(position={"x": size["width"] / 2 + right, "y": size["height"] / 2 + down})
    assert faults(page) == []
    page.get_by_role("button", name="区域を保存").click()
    expect(page.locator("#edit-zones > .outcome")).to_contain_text("「谷の区域」を保存しました")
    assert [zones_at(42, 32), zones_at(42, 37)] == [["谷の区域"], []]

    page.get_by_role("tab", name="避難").click()
    expect(page.get_by_label("津波の到達（分）")).to_have_value("12")


def print_the_atlas(officer):
    page = officer.page
    follow(page, "準備の状況")
    page.get_by_role("link", name="地図帳を印刷する").click()
    expect(page.locator("#print-district option")).to_have_text(["平塚市の全域", "谷の区域"])
    assert faults(page) == []
    address = page.get_by_role("link", name="住民に配る地図帳").get_attribute("href")
    atlas = page.request.get(officer.site + address, timeout=120_000)
    assert atlas.headers["content-type"] == "application/pdf"
    overview, *others = (sheet.extract_text() for sheet in pypdf.PdfReader(io.BytesIO(atlas.body())).pages)
    assert "平塚市" in overview
    assert "川端タワー" in "".join(others)
    assert not SAMPLE.search("".join([overview, *others]))
    page.keyboard.press("Escape")


def add_a_colleague(officer):
    page = officer.page
    follow(page, "アカウント")
    page.get_by_label("ユーザー名").fill("tantou")
    page.get_by_label("最初のパスワード").fill(PASSWORD)
    page.get_by_role("button", name="アカウントを追加").click()
    expect(page.locator("#accounts li", has_text="tantou")).to_contain_text("平塚市")
    assert faults(page) == []

    colleague = Visitor(page.context.browser.new_page(), officer.site)
    colleague.sign_in("/staff/plan/", "tantou")
    expect(colleague.page.get_by_label("満潮位（T.P. m）")).to_have_value("0.85")
    colleague.page.close()


def find_the_sample_nowhere(officer):
    """As the administrator, who may see every government."""
    page = officer.page

    def assert_no_sample():
        expect(page.locator("[aria-busy=true]:visible")).to_have_count(0)
        expect(page.locator("#fictional")).to_be_hidden()
        options = page.locator("option").evaluate_all("all => all.map((one) => one.value + one.text)")
        links = page.locator("a").evaluate_all("all => all.map((one) => decodeURI(one.search))")
        assert not SAMPLE.findall(" ".join([page.inner_text("body"), *options, *links])), page.url

    for path in PAGES:
        page.goto(officer.site + path)
        assert_no_sample()

    page.goto(f"{officer.site}/go/")
    # A town of the sample city, and then one of the officer's.
    for text, part, said in (
        ("港町一丁目", "#ask", "登録されていません"),
        ("川端7", "#place-name", "川端"),
    ):
        page.locator("#address").fill(text)
        page.keyboard.press("Enter")
        expect(page.locator(part)).to_contain_text(said)
        assert_no_sample()
