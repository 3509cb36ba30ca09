"""An officer simulates a wave on the sample city, plays it, and makes a zone from it."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from takadai import paths
from tests import harness
from tests.browser.conftest import Visitor, add_officer, faults


# Named before the browser: Django refuses database calls once Playwright runs.
@pytest.fixture(scope="module")
def with_jobs(databases, tmp_path_factory):
    url, home = databases.url(databases.copy("sample")), tmp_path_factory.mktemp("simulation")
    shutil.copytree(paths.home() / "terrain", home / "terrain")
    add_officer(url)
    with harness.serving(url, "--workers", "1", TAKADAI_HOME=str(home)) as site:
        yield site


def test_a_wave_is_simulated_played_and_made_a_zone(with_jobs, desktop):
    officer = Visitor(desktop.new_page(), with_jobs)
    page = officer.sign_in("/staff/plan/")
    expect(page.locator("#scenarios li", has_text="シミュレーション T.P. 6")).to_have_count(1)
    officer.open()
    page.get_by_role("button", name="津波を計算").click()
    tool = page.locator("#edit-simulate")
    tool.get_by_label("海岸での水位").fill("5")
    tool.get_by_label("名称").fill("五メートルの波")
    tool.get_by_text("防潮堤を描く").click()
    size = page.locator("#map").bounding_box()
    for across in (0.45, 0.55):
        page.locator("#map").click(position={"x": size["width"] * across, "y": size["height"] * 0.4})
    tool.get_by_label("天端高").fill("7")
    tool.get_by_role("button", name="この防潮堤を追加").click()
    tool.get_by_text("周期・計算格子").click()
    tool.get_by_label("周期（分）").fill("8")
    tool.get_by_label("計算格子（m）").fill("40")
    assert faults(page) == []
    tool.get_by_role("button", name="計算する").click()

    # Jobs give way to every other process, so a busy machine makes this slow.
    expect(page.locator("#question")).to_contain_text("シミュレーション", timeout=300_000)
    expect(page.locator("#presets [aria-pressed=true]")).to_contain_text("五メートルの波")
    expect(page.locator("#count-towns")).to_have_text(re.compile(r"^[1-9]"))
    expect(page.locator("#keys")).to_contain_text("計算した最大の浸水深")
    expect(page.locator("#player")).to_contain_text("防潮堤あり")
    expect(page.locator("path.seawall")).to_have_count(1)
    expect(page.locator("#outranked")).to_be_visible()

    page.get_by_role("button", name="再生").click()
    expect(page.locator("#wave-clock")).not_to_have_text(re.compile(r"^(0 分 0 秒後)?$"))
    page.get_by_role("button", name="一時停止").click()
    slider = page.locator("#wave-time")
    pictures = []
    for moment in (0, int(slider.get_attribute("max")) // 3):
        slider.fill(str(moment))
        page.wait_for_function(
            "(name) => [...document.images].some((one) => one.src.endsWith(name) && one.complete)",
            arg=f"/{moment}.png",
        )
        pictures.append(officer.picture())
    assert (pictures[0] != pictures[1]).any(axis=-1).mean() > 0.01
    assert faults(page) == []
    page.get_by_role("button", name="最大の浸水深に戻る").click()
    expect(page.locator(".wave-frame")).to_have_count(0)

    page.get_by_role("button", name="この範囲を保存").click()
    dialog = page.locator("#keep")
    dialog.get_by_label("区域の名称").fill("計算した区域")
    dialog.get_by_label("外側に足す幅").fill("100")
    dialog.get_by_role("button", name="保存", exact=True).click()
    expect(dialog).to_contain_text("「計算した区域」を保存しました")
    [run] = [each for each in officer.ask("simulations")["results"] if each["name"] == "五メートルの波"]
    zones = [each["properties"] for each in officer.ask("zones", geometry="false")["features"]]
    [zone] = [each for each in zones if each["name"] == "計算した区域"]
    flooded = officer.ask("towns/below", scenario=run["slug"], jurisdiction="99201")["results"]
    inside = officer.ask(f"zones/{zone['slug']}/towns")["results"]
    assert {each["code"] for each in flooded} <= {each["code"] for each in inside}
    assert officer.errors == []
