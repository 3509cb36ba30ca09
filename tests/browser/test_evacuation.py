from playwright.sync_api import expect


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
