import csv
import re

from playwright.sync_api import expect

CITY = "99201"


def test_a_search_finds_a_facility_or_an_address_and_says_how_exactly(visitor):
    shelter = visitor.ask("shelters")["features"][0]
    town = visitor.ask("towns", geometry="false")["features"][0]["properties"]["name"]
    page = visitor.open(level=3)
    box, found = page.get_by_role("searchbox"), page.locator("#found")

    def search(text):
        box.fill(text)
        box.press("Enter")

    search("どこにもない町")
    expect(found).to_contain_text("見つかりませんでした")

    search(town)
    found.get_by_role("button", name=town).first.click()
    expect(page.locator("#place-feature")).to_contain_text("位置は町丁・字単位")
    expect(page.locator("#place-facts")).to_contain_text(town)

    search(shelter["properties"]["name"])
    found.get_by_role("button", name=shelter["properties"]["name"], exact=True).last.click()
    lon, _ = shelter["geometry"]["coordinates"]
    expect(page).to_have_url(re.compile(f"at={str(lon)[:8]}"))


def test_the_plan_check_follows_the_level_and_lists_the_zone_s_towns(visitor, tmp_path):
    page = visitor.open(level=2.5, tab="plan")
    page.get_by_label("点検する区域").select_option("shiomi-target")
    page.locator("#level-number").fill("6")
    answer = visitor.ask("zones/shiomi-target/check", level_m=6)
    omitted = [item["name"] for item in answer["results"] if item["finding"] == "omitted"]
    assert omitted
    expect(page.locator("#plan-omitted summary b")).to_have_text(str(len(omitted)))
    expect(page.locator("#map .finding.omitted")).to_have_count(len(omitted))
    page.locator("#plan-omitted summary").click()
    expect(page.locator("#plan-omitted li button")).to_have_text(omitted)

    with page.expect_download() as download:
        page.locator("#findings").get_by_role("link", name="CSV").click()
    download.value.save_as(tmp_path / "check.csv")
    rows = csv.reader((tmp_path / "check.csv").read_text("utf-8").splitlines())
    assert set(omitted) <= {cell for row in rows for cell in row}

    towns = visitor.ask("zones/shiomi-target/towns")["results"]
    page.get_by_role("tab", name="区域").click()
    expect(page.locator("#zone-list tbody tr")).to_have_count(len(towns))
    expect(page.locator("#map .finding")).to_have_count(0)


def test_a_plan_whose_towns_are_not_loaded_is_read_by_name_and_judged_unknown(visitor):
    def by_name(route):
        answer = route.fetch().json()
        answer["results"] = [town | {"code": None, "population_inside": None} for town in answer["results"]]
        answer["summary"]["population_inside"] = None
        route.fulfill(json=answer)

    def unjudged(route):
        answer = route.fetch().json()
        answer["summary"]["findings"]["omitted"] = None
        route.fulfill(json=answer | {"results": []})

    visitor.page.route("**/zones/*/towns/**", by_name)
    visitor.page.route("**/zones/*/check/**", unjudged)
    page = visitor.open(jurisdiction=CITY, tab="plan")
    expect(page.locator("#plan-omitted b")).to_have_text("不明")
    page.get_by_role("tab", name="区域").click()
    expect(page.locator("#zone-people")).to_have_text("不明")
    expect(page.locator("#zone-list tbody td").first).to_have_text("不明")
    expect(page.locator("#zone-list tbody button")).to_have_count(0)
