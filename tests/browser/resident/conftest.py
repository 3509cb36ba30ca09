"""The resident's page on a phone, with the sample city's warnings and orders changing under it."""

import pytest

from tests.browser.resident.reader import HEIGHT, Resident


@pytest.fixture
def resident(town, browser):
    context = browser.new_context(
        viewport={"width": 390, "height": HEIGHT}, is_mobile=True, has_touch=True, permissions=["geolocation"]
    )
    resident = Resident(context.new_page(), town.site)
    yield resident
    cookies = context.cookies()
    context.close()
    assert (resident.errors, resident.outside, cookies) == ([], [], [])
