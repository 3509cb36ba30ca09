import os
import subprocess
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from tests import harness
from tests.incidents.telegrams import telegram


@pytest.fixture(scope="module")
def city_hall(databases):
    """A server of its own, since a warning would show on every other test's pages."""
    url = databases.url(databases.copy("sample"))

    def takadai(*arguments, **options):
        subprocess.run(
            [*harness.MANAGE, *map(str, arguments)],
            text=True,
            env=os.environ | {"DATABASE_URL": url},
            check=True,
            **options,
        )

    takadai(
        "account",
        "add",
        "bousai",
        "--jurisdiction",
        "99201",
        "--password-stdin",
        input="takadai-no-ue-de-matsu",
    )
    with harness.serving(url, "--workers", "1", "--no-jobs") as address:
        yield address, takadai


@pytest.fixture
def people(city_hall, visitor, phone):
    """The duty officer, and a resident who has asked where to go."""
    visitor.site = phone.site = city_hall[0]
    phone.page.goto(f"{phone.site}/go/")
    phone.page.get_by_label("または住所を入力").fill("汐見市潮止町1番1号")
    phone.page.keyboard.press("Enter")
    expect(phone.page.locator("#destination")).to_be_visible()
    return visitor.sign_in("/duty/"), phone.page


def test_a_drill_from_the_button_stays_invisible_to_a_resident(people):
    officer, resident = people
    officer.get_by_role("button", name="訓練を始める").click()
    expect(officer.locator("#drill-band")).to_be_visible()
    officer.locator("#planned").get_by_role("button").click()
    officer.locator("#confirmed").click()
    expect(officer.locator(".alert.order")).to_be_visible()
    with resident.expect_response("**/api/v1/orders/**"):
        resident.reload()
    expect(resident.locator("#live")).to_contain_text("不明")
    expect(resident.locator(".alert")).to_have_count(0)


def test_a_telegram_becomes_an_order_that_a_resident_sees(people, city_hall, phone, tmp_path):
    officer, resident = people
    (tmp_path / "warning.xml").write_bytes(telegram("warning", area="990", start=datetime.now(UTC)))
    city_hall[1]("import", "bulletin", tmp_path / "warning.xml")
    expect(officer.locator(".alert.warning")).to_contain_text("津波警報")
    expect(officer.locator("#withdrawal")).to_contain_text("29:")
    expect(officer.locator("#exceeded")).to_contain_text("T.P.+3.8 m")
    expect(officer.locator("#staffing")).to_contain_text("第1非常配備")
    officer.locator("#wider").get_by_role("button").click()
    officer.locator("#confirmed").dblclick()
    expect(resident.locator(".alert.order")).to_contain_text("避難指示")
    expect(resident.locator(".verdict")).to_contain_text("避難指示")
    assert len(phone.ask("orders", history="true")["results"]) == 1
    officer.get_by_role("button", name="開設中").click()
    expect(resident.locator("#live")).to_contain_text("開設中")
    officer.get_by_role("button", name="放送待ちに入れる").click()
    expect(officer.locator("#radio-log")).to_contain_text("津波警報が発表されました")
    officer.goto(f"{phone.site}/")
    expect(officer.locator("#live .alert")).to_have_count(2)
    expect(officer.locator(".ordered-area")).to_be_attached()
