"""What the map shows as it opens, and each of its views on a desktop and on a phone."""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import faults
from tests.browser.test_map import area, reconfigure, water

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

SEA = (190, 215, 232)
# Each view's tab, and its answer.
ANSWERS = {
    "towns": "#count-people",
    "zone": "#zone-people",
    "evacuation": "#outcome-too_late",
    "hearing": "#outcome-unheard",
    "plan": "#plan-omitted",
}


def test_the_map_opens_on_the_shore_with_its_layers_and_ten_rows_of_the_list(visitor):
    visitor.page.set_viewport_size({"width": 1366, "height": 768})
    page = visitor.open()
    expect(page.locator("#toggles input:checked")).to_have_count(4)
    for key in ("津波避難場所", "防災行政無線", "石油コンビナート", "避難対象"):
        expect(page.locator("#layer-keys")).to_contain_text(key)
    expect(page.locator("#towns tbody tr").nth(9)).to_be_in_viewport(ratio=1)
    picture = visitor.picture()
    pixels = picture[..., 0].size
    assert area(picture, SEA) > 0.1 * pixels
    assert water(picture) > 0.03 * pixels


def test_a_place_with_no_heights_opens_on_its_zones(visitor):
    def without_heights(config):
        for place in config["jurisdictions"]:
            place.update(has_heights=False, official_map=None)

    reconfigure(visitor.page, without_heights)
    page = visitor.open()
    expect(page.get_by_role("tab", selected=True)).to_have_text("区域")
    expect(page.locator("#map .chosen-zone")).to_be_in_viewport()
    towns = visitor.ask("zones/shiomi-target/towns")["results"]
    expect(page.locator("#zone-list tbody tr")).to_have_count(len(towns))
    expect(page.locator("#levels")).to_be_hidden()


@pytest.mark.parametrize("device", ["visitor", "phone"])
def test_each_view_answers_within_the_screen_s_width_with_no_serious_fault(site, browser, request, device):
    reader = request.getfixturevalue(device)
    page = reader.open(level=4.2)
    for tab, answer in ANSWERS.items():
        page.locator(f"#{tab}-tab").click()
        expect(page.locator(answer)).to_be_visible()
        reader.settle()
        assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"], tab
        assert faults(page) == [], tab
