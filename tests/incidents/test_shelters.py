"""An open shelter is called a tsunami refuge only if a route could end there."""

import pytest

from facilities.models import Facility
from geo.imports.declarations import declare
from incidents.jma import bulletins
from incidents.models import Notice
from tests.build import CITY, at
from tests.incidents.desk import Desk
from tests.incidents.telegrams import telegram

# With no scenario the worst known water is T.P.+11 m. Column 2 is at 1.5 m, 7 at 9 m and 8 at 20 m.
SHELTERS = [
    pytest.param({"name": "丘公園", "津波": "○", **at(8)}, True, None, id="high ground"),
    pytest.param(
        {"name": "塔", "種別": "津波避難ビル", "階数": "9", **at(2)}, True, "upper floors", id="tall"
    ),
    pytest.param({"name": "塔", "種別": "津波避難ビル", **at(2)}, True, "unknown", id="height unknown"),
    pytest.param({"name": "塔", "種別": "津波避難ビル", "階数": "3", **at(2)}, False, "water", id="too low"),
    pytest.param({"name": "浜公園", "津波": "○", **at(2)}, False, "water", id="open ground under water"),
    pytest.param({"name": "浜体育館", "津波": "×", **at(2)}, False, "water", id="unfit, under water"),
    pytest.param({"name": "丘体育館", "津波": "×", **at(8)}, False, "designated", id="unfit, on the hill"),
]


def opened(load, row):
    load.shelters(row)
    return Desk(CITY).act("shelter-status", shelter=Facility.objects.get().pk, status="open")


@pytest.mark.parametrize(("row", "is_refuge", "caution"), SHELTERS)
def test_every_outlet_says_whether_an_open_shelter_is_a_refuge(load, ask, client, row, is_refuge, caution):
    load.coast()
    report = opened(load, row)
    [public] = ask("shelter-status")["results"]
    [feature] = client.get("/ogc/collections/shelter-status/items").json()["features"]
    [staff] = Desk(CITY).look("shelter-reports")["results"]
    outlets = [report, public, feature["properties"], staff, Notice.objects.get(kind="shelter").facts]
    assert [each["tsunami_refuge"] for each in outlets] == [is_refuge] * 5
    assert caution in public["caution"] if caution else public["caution"] is None


def test_a_refuge_that_a_new_warning_reaches_is_no_longer_called_one(load, ask):
    load.coast()
    declare("scenario", {"slug": "top", "name": "最大", "jurisdiction": CITY, "level_m": 5})
    assert opened(load, {"name": "坂公園", "津波": "○", **at(7)})["tsunami_refuge"]
    bulletins.receive(telegram("major"), "test")
    assert not ask("shelter-status")["results"][0]["tsunami_refuge"]
    assert not Desk(CITY).look()["shelters"][0]["to_open"]
