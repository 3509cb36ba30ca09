import pytest
from playwright.sync_api import expect


@pytest.fixture
def page(officer):
    return officer.sign_in("/estimates/")


def calculate(page, tab, section, **typed):
    page.get_by_role("tab", name=tab).click()
    form = page.locator(f"#{section}")
    for name, text in typed.items():
        form.locator(f"[name={name}]").fill(text)
    form.get_by_role("button", name="計算する").click()
    return form


def test_a_grade_is_shown_with_its_working_and_source_until_the_figures_change(page):
    form = calculate(page, "被害の区分", "damage-grade", loss_percent="４０")
    expect(form.locator(".figure")).to_have_text("大規模半壊")
    expect(form).to_contain_text("40% ≤ 40% < 50%")
    expect(form).to_contain_text("内閣府")
    form.get_by_label("損害割合").fill("5")
    expect(form.locator(".figure")).to_have_count(0)


def test_a_refused_form_names_the_field_and_keeps_what_was_typed(officer, page):
    officer.expects_failed_requests = True
    form = calculate(page, "仮設住宅", "temporary-housing", damaged="2,701", room="百")
    expect(form.locator(".failure")).to_contain_text("候補地に建てられる戸数: 百 は")
    expect(form.locator("[aria-invalid]")).to_have_value("百")
    expect(form.get_by_label("全壊・半壊棟数")).to_have_value("2,701")
    calculate(page, "仮設住宅", "temporary-housing", room="105")
    expect(form.locator(".figure")).to_have_text(["540", "105", "435"])
    expect(form.locator("[aria-invalid]")).to_have_count(0)


def test_room_that_is_not_on_record_reads_as_unknown(page):
    page.locator("#jurisdiction").select_option("")
    form = calculate(page, "仮設住宅", "temporary-housing", damaged="100")
    expect(form.locator(".figure")).to_have_text(["20", "不明", "不明"])
    expect(form).to_contain_text("足りるかどうかは不明です")


def test_collapses_are_carried_into_the_ignitions(page):
    form = calculate(page, "倒壊・出火", "collapses", built_to_1945="10000")
    expect(form.locator(".tally")).to_contain_text("5,870 棟以上")
    form.get_by_role("button", name="5,870 棟で出火件数を計算").click()
    # 0.0006 × 5,870 + 2.1439
    expect(page.locator("#ignitions .figure")).to_have_text("5.7")


def test_rescue_units_follow_the_place_until_a_population_is_entered(page):
    form = calculate(page, "応援部隊", "units", fires="2")
    expect(form).to_contain_text("の全員が震度7の地域にいる")
    expect(form).to_contain_text("架空の地域")
    page.locator("#jurisdiction").select_option("")
    expect(form.locator(".figure")).to_have_text(["60", "不明", "不明"])
    calculate(page, "応援部隊", "units", population="1,000,000")
    expect(form.locator(".figure")).to_have_text(["60", "100", "不明"])


def test_a_failure_of_the_server_can_be_tried_again(officer, page):
    officer.fail("**/estimates/units/**")
    form = calculate(page, "応援部隊", "units", ambulances="3")
    expect(form.locator(".failure")).to_be_visible()
    page.unroute("**/estimates/units/**")
    form.get_by_role("button", name="再試行").click()
    expect(form.locator(".figure").last).to_have_text("30")


def test_rates_are_looked_up_and_dated(page):
    form = calculate(page, "災害救助法", "relief-goods", persons="5", date="2026-01-17")
    expect(form.locator(".figure")).to_have_text("80,900")
    expect(form.locator(".notice")).to_contain_text("2016 年")
    form = calculate(page, "生活再建支援", "qualifying", destroyed="9")
    expect(form.locator(".figure")).to_have_text("不明")
    page.get_by_label("再建方法").select_option("build")
    expect(calculate(page, "生活再建支援", "rebuilding-grant").locator(".figure")).to_have_text("3,000,000")
    page.locator("#jurisdiction").select_option("")
    expect(calculate(page, "仮設住宅", "housing-months", need="2,998").locator(".figure")).to_have_text("2")
    expect(calculate(page, "職員の参集", "staff-at-work", hours="1").locator(".figure")).to_have_text("53")
