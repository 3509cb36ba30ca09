"""A prefecture's board, a ward's desk, and who acted for whom."""

import pytest

from facilities.models import Facility
from geo.models import Jurisdiction
from incidents.jma import bulletins
from tests.build import CITY, SEA, at, box, town
from tests.incidents.desk import Desk
from tests.incidents.telegrams import telegram
from tests.staff import NEIGHBOUR

ATSUGI, KAWASAKI, KAWASAKI_KU, SAIWAI = "14212", "14130", "14131", "14132"


def states(prefecture):
    return {row["name"]: row["state"] for row in prefecture.look()["board"]}


def test_the_board_tells_who_is_warned_who_has_ordered_and_who_has_not(desk, feed_heard):
    for code in (NEIGHBOUR, ATSUGI, KAWASAKI):
        Jurisdiction.objects.ensure(code)
    prefecture = Desk("14", "14")
    bulletins.receive(telegram("advisory"), "test")
    desk.do_as_told()
    expected = {"平塚市": "ordered", "茅ヶ崎市": "not_yet", "厚木市": "inland", "川崎市": "no_warning"}
    assert states(prefecture).items() >= (expected | {"鎌倉市": "not_loaded"}).items()
    screen = prefecture.look()
    assert screen["next_step"]["reason"].endswith(": 茅ヶ崎市.")
    assert [order["jurisdiction"] for order in screen["other_orders"]] == [CITY]
    bulletins.receive(telegram("major", 1), "test")
    assert states(prefecture)["平塚市"] == "too_small"


def test_the_board_does_not_say_no_warning_when_the_feed_is_not_heard(desk):
    assert states(Desk("14", "14"))["平塚市"] == "unknown"


def test_history_names_who_acted_for_whom_to_staff_alone(desk, ask):
    bulletins.receive(telegram("advisory"), "test")
    Desk("14").do_as_told()
    desk.order(choice="city")
    steps = [(step["who"], step["office_name"], step["on_behalf"]) for step in desk.look()["history"]]
    assert steps == [(f"staff-{CITY}", "平塚市", False), ("staff-14", "神奈川県", True)]
    assert "staff-" not in str(ask("orders", history="true"))


@pytest.fixture
def ward(load):
    load.terrain([SEA, 1, 1, 1, 1])
    load.towns(town(1, "浮島", box(1, 3), city=KAWASAKI_KU), town(1, "幸町", box(3, 5), city=SAIWAI))
    load.shelters({"name": "塔", "種別": "津波避難ビル", "階数": "9", **at(2)}, jurisdiction=KAWASAKI)
    bulletins.receive(telegram("warning", area="312"), "test")
    return Desk(KAWASAKI_KU, KAWASAKI_KU)


def test_a_ward_orders_its_own_towns_and_its_city_and_prefecture_see_that(ward):
    assert ward.do_as_told()["districts"] == ["浮島"]
    city = Desk(KAWASAKI, KAWASAKI).look()
    assert ([order["jurisdiction"] for order in city["other_orders"]], city["left_out"]) == (
        [KAWASAKI_KU],
        ["幸町"],
    )
    assert states(Desk("14", "14"))["川崎市"] == "wards_only"


def test_a_ward_is_not_urged_to_repeat_its_citys_order(ward):
    Desk(KAWASAKI, KAWASAKI).do_as_told()
    assert ward.look()["next_step"]["title"] == "The city has given the order"


def test_a_ward_reports_on_its_citys_shelters_that_stand_in_it(ward):
    tower = Facility.objects.get(name="塔").pk
    assert [each["id"] for each in ward.look("shelter-reports")["results"]] == [tower]
    ward.act("shelter-status", shelter=tower, status="open")
    Desk(SAIWAI).act("shelter-status", 403, shelter=tower, status="closed")


def test_a_ward_with_no_heights_drafts_by_its_citys_zones(load):
    load.towns(
        *(town(n, name, box(n, n + 1), city=KAWASAKI_KU) for n, name in enumerate(["浮島", "駅前"], 1))
    )
    load.districts("その他海岸付近", "shore", KAWASAKI, classes="advisory", level_m=5)
    load.districts("浮島", "target", KAWASAKI, classes="warning", level_m=5)
    ward = Desk(KAWASAKI_KU, KAWASAKI_KU)
    bulletins.receive(telegram("advisory", area="312"), "test")
    assert ward.look()["next_step"]["title"] == "Make sure that the city orders"
    Desk(KAWASAKI, KAWASAKI).do_as_told()
    assert ward.look()["next_step"]["title"] == "The city has given the order"
    bulletins.receive(telegram("warning", 1, area="312"), "test")
    assert ward.do_as_told()["districts"] == ["浮島"]
