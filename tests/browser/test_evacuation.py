from playwright.sync_api import expect

from tests.browser.conftest import faults

ADDRESS = "汐見市潮止町1番1号"


def test_a_resident_goes_from_an_address_to_a_route_and_keeps_it_offline(phone):
    page = phone.page
    page.goto(f"{phone.site}/go/")
    page.get_by_label("または住所を入力").fill(ADDRESS)
    page.get_by_role("button", name="調べる", exact=True).click()
    expect(page.locator("#verdict")).to_have_text("津波が来るおそれのある範囲です")
    [found] = phone.ask("geocode", q=ADDRESS)["results"]
    route = phone.ask("evacuation/route", lon=found["lon"], lat=found["lat"], lang="ja")
    expect(page.locator("#destination")).to_have_text(route["destination"]["name"])
    expect(page.locator("#walk")).to_contain_text(f"約 {-int(-route['time_s'] // 60)} 分")
    expect(page.get_by_role("img", name="経路の地図")).to_be_visible()
    assert faults(page) == []
    loaded = page.evaluate(
        "[...performance.getEntriesByType('navigation'), ...performance.getEntriesByType('resource')].map(e => e.toJSON())"
    )
    assert 10_000 < sum(each["decodedBodySize"] for each in loaded if "/tiles/" not in each["name"]) < 300_000
    assert (phone.outside, page.context.cookies()) == ([], [])

    page.wait_for_function(
        "async () => (await (await caches.open('takadai-go')).keys()).length > 5", polling=100
    )
    page.wait_for_timeout(500)
    phone.expects_failed_requests = True
    page.context.set_offline(True)
    page.reload()
    expect(page.locator("#kept")).to_contain_text("に調べた結果です")
    expect(page.locator("#destination")).to_have_text(route["destination"]["name"])
    expect(page.locator("#live")).to_contain_text("不明")
    page.context.set_offline(False)


def test_a_resident_is_located_in_easy_japanese_and_in_english(phone):
    phone.page.context.grant_permissions(["geolocation"])
    phone.page.context.set_geolocation({"longitude": 137.9, "latitude": 33.15})
    for query, locate, verdict in [
        ("lang=ja&easy=1", "いま いる ばしょで しらべる", "ここに つなみが くるか わかりません"),
        ("lang=en", "Use where I am", "Not known whether a tsunami reaches here"),
    ]:
        phone.page.goto(f"{phone.site}/go/?{query}")
        phone.page.get_by_role("button", name=locate).click()
        expect(phone.page.locator("#verdict")).to_have_text(verdict)
        expect(phone.page.locator("#kept")).to_have_count(0)
        assert faults(phone.page) == []


def test_an_officer_sees_who_is_too_late_tries_a_site_and_gets_proposals(visitor):
    page = visitor.open("polder", tab="evacuation", level=4.2, arrival_min=7)
    late = visitor.ask("evacuation/reach", jurisdiction="99201", level_m=4.2, arrival_min=7)["summary"][
        "too_late"
    ]
    expect(page.locator("#outcome-too_late")).to_have_text(f"{late:,}")
    expect(page.locator(".evacuation-area").first).to_be_attached()
    page.get_by_role("button", name="地図に仮置きする").click()
    page.locator("#map").click()
    expect(page.locator("#gain")).to_be_visible()
    expect(page.locator("#outcome-too_late")).not_to_have_text(f"{late:,}")
    page.get_by_role("button", name="候補地を提案").click()
    expect(page.locator("#proposals li")).to_have_count(3, timeout=90_000)
    page.locator("#map").click()
    expect(page.locator("#way")).to_contain_text("避難先")
    for analysis, outcome in [("hearing", "unheard"), ("capacity", "shortfall")]:
        page.locator("#analysis").select_option(analysis)
        expect(page.locator(f"#outcome-{outcome}")).to_be_visible()
