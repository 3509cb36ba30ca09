from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect


def test_the_print_links_carry_the_place_the_level_and_the_district(visitor):
    page = visitor.open(jurisdiction="99201", level=3.5, town="99201004001")
    page.get_by_role("button", name="印刷").click()
    page.get_by_label("用紙").select_option("A4")

    def asked():
        sheet, atlas = (page.locator(f"#print-{one}").get_attribute("href") for one in ("map", "atlas"))
        assert urlsplit(sheet).query == urlsplit(atlas).query
        return dict(parse_qsl(urlsplit(sheet).query))

    page.locator("#print-district").select_option(label="港町一丁目 周辺")
    shared = {"jurisdiction": "99201", "level_m": "3.5", "basis": "ground", "lang": "ja", "paper": "A4"}
    assert asked() == shared | {"town": "99201004001"}
    page.locator("#print-district").select_option(label="避難対象地区")
    assert asked() == shared | {"zone": "shiomi-target"}

    page.keyboard.press("Escape")
    page.get_by_role("button", name="県の津波浸水想定").first.click()
    page.get_by_role("button", name="印刷").click()
    expect(page.locator("#print-appendix")).to_have_attribute(
        "href", "/print/appendix.xlsx?jurisdiction=99201&scenario=shiomi-official&lang=ja"
    )
    with page.expect_download() as download:
        page.locator("#print-appendix").click()
    assert download.value.suggested_filename == "appendix-99201.xlsx"
