import pytest
from playwright.sync_api import expect

from takadai.sample import LANDMARKS

CITY = "99201"
EDITING = "/accounts/login/?next=/%3Ftab%3Dedit"


def named(officer, path, name):
    return [one for one in officer.ask(path)["features"] if one["properties"]["name"] == name]


def town_at(officer, landmark):
    lon, lat = LANDMARKS[landmark]
    return officer.ask("place", lon=lon, lat=lat)["town"]


def test_a_spreadsheet_is_previewed_matched_imported_corrected_and_logged(officer, tmp_path):
    officer.expects_failed_requests = True
    lon, lat = LANDMARKS["centre"]
    (tmp_path / "list.csv").write_text(
        "よびかた,住所,緯度,経度\n"
        f"<b>第一会館</b>,,{lat},{lon}\n"
        f"第二会館,汐見市{town_at(officer, 'polder')['name']},,\n"
        f"第三会館,,北のほう,{lon}\n",
        "cp932",
    )
    page = officer.sign_in("/staff/upload/")
    page.get_by_label("データの種類").select_option("shelters")
    page.locator("[name=file]").set_input_files(tmp_path / "list.csv")
    page.get_by_role("button", name="内容を確認").click()
    expect(page.locator("#verdict .failure")).to_contain_text("よびかた")

    page.locator("#columns [data-key=name]").select_option("よびかた")
    expect(page.locator("#rows tbody td:nth-child(2)")).to_have_text(["<b>第一会館</b>", "第二会館"])
    expect(page.locator("#small-map .import-point")).to_have_count(2)
    expect(page.locator("#rejected")).to_contain_text("4 行目")
    expect(page.locator("#apply")).to_be_disabled()
    assert named(officer, "shelters", "第二会館") == []

    page.get_by_label("読めない行を除いて取り込む").check()
    page.locator("#apply").click()
    expect(page.locator("#verdict")).to_contain_text("取り込みました")
    [rough] = named(officer, "shelters", "第二会館")
    assert rough["properties"]["precision"] == "town"

    page.get_by_role("link", name="地図で編集").click()
    listed = page.locator("#edit-points").get_by_role("button", name="第二会館")
    listed.click()
    page.locator(".handle").hover()
    box = page.locator(".handle").bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 100, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    page.get_by_role("button", name="この位置で保存").click()
    expect(page.locator("#edit-points .done")).to_be_visible()
    expect(listed).to_have_count(0)
    [moved] = named(officer, "shelters", "第二会館")
    east, north = rough["geometry"]["coordinates"]
    degrees_a_pixel = 360 / 256 / 2**16
    assert moved["geometry"]["coordinates"] == pytest.approx(
        [east + 100 * degrees_a_pixel, north], abs=2 * degrees_a_pixel, rel=0
    )

    page.get_by_role("link", name="変更履歴").click()
    newest = page.locator(".log > li").first
    for words in ("bousai", "第二会館", "位置は町丁・字単位 → 位置は座標による"):
        expect(newest).to_contain_text(words)


def test_the_preview_says_what_will_change_and_offers_to_keep_earlier_rows(officer, tmp_path):
    lon, lat = LANDMARKS["centre"]
    page = officer.sign_in("/staff/upload/")
    page.get_by_label("データの種類").select_option("shelters")
    for name in ("甲荘", "乙荘"):
        (tmp_path / "ビル.csv").write_text(
            f"名称,区分,備考,緯度,経度\n{name},民間,津波避難ビル,{lat},{lon}\n"
        )
        page.locator("[name=file]").set_input_files([])
        page.locator("[name=file]").set_input_files(tmp_path / "ビル.csv")
        page.get_by_role("button", name="内容を確認").click()
        expect(page.locator(".consequences")).to_contain_text("1 か所が新たに津波の避難先になります")
        if name == "乙荘":
            expect(page.locator(".consequences")).to_contain_text("1 か所が津波の避難先でなくなります")
            expect(page.locator("#removals")).to_contain_text("甲荘")
            expect(page.locator("#small-map .import-point")).to_have_count(2)
            page.get_by_label("前回のファイルの行を削除せずに残す").click()
            expect(page.locator("#small-map .import-point")).to_have_count(1)
        page.locator("#apply").click()
        expect(page.locator("#verdict")).to_contain_text("取り込みました")
    assert [len(named(officer, "shelters", name)) for name in ("甲荘", "乙荘")] == [1, 1]


def test_a_pasted_list_survives_a_reload_and_becomes_a_zone(officer):
    towns = [town_at(officer, landmark) for landmark in ("polder", "centre")]
    text = f"{towns[0]['name']}、※{towns[1]['name']}、まぼろし町"
    page = officer.sign_in("/staff/upload/")
    page.get_by_label("データの種類").select_option("zone")
    page.get_by_label("区域の名称").fill("貼り付けた区域")
    page.get_by_label("大津波警報").check()
    page.get_by_label("計画の文面を貼り付ける").check()
    page.locator("textarea").fill(text)
    page.reload()
    expect(page.locator("textarea")).to_have_value(text)

    page.get_by_role("button", name="内容を確認").click()
    expect(page.locator("#warnings")).to_contain_text("まぼろし町")
    page.locator("#apply").click()
    expect(page.locator("#verdict")).to_contain_text("取り込みました")
    [zone] = named(officer, "zones", "貼り付けた区域")
    assert zone["properties"]["classes"] == ["major"]
    listed = officer.ask(f"zones/{zone['properties']['slug']}/towns")["results"]
    assert {town["code"]: town["marked"] for town in listed} == {
        towns[0]["code"]: False,
        towns[1]["code"]: True,
    }


def mend_a_list_and_decline_to_replace_it(officer, slug, town):
    """The map is over `town`, and the zone's tool is open."""
    page = officer.page
    outcome = page.locator("#edit-zones > .outcome")
    other = town_at(officer, "centre")
    page.evaluate(
        "async ([path, properties]) => (await import('/static/takadai/shared/api.js')).send('PATCH', path, { properties })",
        [f"zones/{slug}", {"districts": f"{town['name']}の一部、竜宮、蓬莱"}],
    )
    page.get_by_role("button", name="選んだ区域を直す").click()
    page.get_by_label("「竜宮」に当たる").select_option(other["code"])
    page.get_by_role("group", name="竜宮").get_by_role("button", name="置き換える").click()
    expect(page.get_by_role("group", name="竜宮")).to_have_count(0)
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="一覧から外す").click()
    expect(page.locator("#unplaced")).to_be_empty()

    asked = []
    page.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    page.get_by_label("作り直す").check()
    page.locator("#map").click()
    expect(page.locator(".chips:visible")).to_contain_text(town["name"])
    page.get_by_role("button", name="区域を保存").click()
    expect(outcome).to_contain_text("何も変更していません")
    assert "変更前：町丁・字 2" in asked[0] and f"外れる町丁・字：{other['name']}" in asked[0]
    listed = officer.ask(f"zones/{slug}/towns")
    assert (listed["summary"]["towns"], listed["unknown"]) == (2, [])


def test_an_officer_draws_zones_deletes_one_and_enters_counts_and_the_tide(officer):
    officer.sign_in(EDITING)
    page = officer.open(over="polder", level=6, tab="edit", tool="zones")
    town, chart, outcome = (
        town_at(officer, "polder"),
        page.locator("#map"),
        page.locator("#edit-zones > .outcome"),
    )
    save = page.get_by_role("button", name="区域を保存")

    page.get_by_label("区域の名称").fill("選んだ区域")
    save.click()
    expect(outcome).to_contain_text("1つ以上")
    chart.click()
    expect(page.locator(".chips:visible")).to_contain_text(town["name"])
    save.click()
    expect(outcome).to_contain_text("「選んだ区域」を保存しました")
    [zone] = named(officer, "zones", "選んだ区域")
    listed = officer.ask(f"zones/{zone['properties']['slug']}/towns")["results"]
    assert [each["code"] for each in listed] == [town["code"]]

    page.get_by_label("範囲を描く").check()
    size = chart.bounding_box()
    for right, down in ((-20, -60), (80, 0), (-20, 40)):
        chart.click(position={"x": size["width"] / 2 + right, "y": size["height"] / 2 + down})
    page.get_by_label("区域の名称").fill("描いた区域")
    save.click()
    expect(outcome).to_contain_text("「描いた区域」を保存しました")
    lon, lat = LANDMARKS["polder"]
    assert "描いた区域" in [each["name"] for each in officer.ask("place", lon=lon, lat=lat)["zones"]]

    mend_a_list_and_decline_to_replace_it(officer, zone["properties"]["slug"], town)

    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="描いた区域を削除").click()
    expect(outcome).to_contain_text("削除しました")
    assert named(officer, "zones", "描いた区域") == []

    before = officer.ask("towns/below", jurisdiction=CITY, level_m=6)
    others = sum(each["needing_help"] or 0 for each in before["results"] if each["code"] != town["code"])
    page.get_by_role("button", name="町丁・字の人数").click()
    page.locator("#edit-counts select").select_option(town["code"])
    page.get_by_label("要支援者数").fill("1234")
    page.get_by_label("要支援者数").press("Enter")
    expect(page.locator("#officers-counts")).to_contain_text(f"要支援者 {others + 1234:,} 人")

    page.get_by_role("link", name="想定と数値").click()
    page.get_by_label("満潮位（T.P. m）").fill("1.5")
    page.get_by_label("満潮位（T.P. m）").press("Enter")
    expect(page.locator("#figures .done")).to_be_visible()
    officer.open(level=6, tab="edit")
    expect(page.locator("#level-note")).to_contain_text("津波の高さ 4.5")

    page.locator("#jurisdiction").select_option("99")
    expect(page.locator("#edit")).to_contain_text("この地域を編集できません")
    page.get_by_role("button", name="ログアウト").click()
    expect(page.get_by_role("link", name="職員用")).to_be_visible()
    expect(page.get_by_role("tab", name="編集")).to_have_count(0)
