"""The recommended action through a night, on a coast whose towns are 浜 0.5 m, 堤 3 m, 新田 1 m and 山 9 m."""

import pytest

from geo.models import Jurisdiction
from incidents.jma import bulletins
from incidents.models import Feed
from tests.build import CITY, at, box, geojson, town
from tests.incidents.desk import Desk
from tests.incidents.telegrams import telegram

BEACH, LEVEE, POLDER, HILL = (f"{CITY}000{number}" for number in (1, 2, 3, 4))
SANUKI, ATSUGI = "37206", "14212"


def warn(step, minute=0, **more):
    bulletins.receive(telegram(step, minute, **more), "test")


def step_of(desk, **asked):
    return desk.look(**asked)["next_step"]


def test_a_quiet_screen_says_none_only_while_the_feed_is_heard(desk, feed_heard):
    assert step_of(desk)["title"] == "No tsunami warning"
    Feed.objects.update(known_until="2026-01-01T00:00Z")
    assert step_of(desk)["title"] == "Warnings are not known"


def test_an_upgrade_says_that_the_order_is_too_small(desk):
    warn("advisory")
    assert desk.do_as_told()["districts"] == ["zone"]
    warn("warning", 1)
    step = step_of(desk)
    assert (step["action"], step["proposed"]["adds"]) == ("widen", ["堤", "新田"])
    assert "too small" in step["title"]
    assert "T.P.+4 m" in step["reason"]


def test_an_order_is_followed_by_its_broadcast(desk):
    warn("advisory")
    desk.do_as_told()
    assert step_of(desk)["title"] == "Broadcast it"
    queued = desk.act("broadcasts", jurisdiction=CITY, key="b", text="海から離れてください")
    assert step_of(desk)["title"] == "Send the waiting broadcast"
    desk.act("broadcasts/sent", broadcast=queued["id"])
    assert step_of(desk)["action"] == "watch"


def test_an_upgrade_that_the_order_already_covers_is_broadcast_again(desk):
    warn("advisory")
    desk.order(choice="city")
    queued = desk.act("broadcasts", jurisdiction=CITY, key="b", text="海から離れてください")
    desk.act("broadcasts/sent", broadcast=queued["id"])
    warn("major", 1)
    assert step_of(desk)["title"] == "Broadcast it"


def test_a_downgrade_narrows_in_one_step_with_no_gap(desk, ask):
    warn("major")
    desk.do_as_told()
    warn("advisory", 1)
    assert step_of(desk)["proposed"]["releases"] == ["堤", "新田", "山"]
    narrowed = desk.do_as_told()
    assert (narrowed["districts"], narrowed["warning_class"], narrowed["level_m"]) == (
        ["zone"],
        "advisory",
        2,
    )
    assert [step["action"] for step in ask("orders", history="true")["results"]] == ["narrow", "issue"]


def test_an_order_that_is_kept_is_not_questioned_again(desk):
    warn("major")
    issued = desk.do_as_told()
    warn("advisory", 1)
    kept = desk.confirm(desk.look(), "keep")
    assert (kept["districts"], kept["warning_class"]) == (issued["districts"], "advisory")
    assert step_of(desk)["action"] == "broadcast"


def test_no_narrowing_or_lift_is_urged_once_the_feed_falls_silent(desk, feed_heard):
    warn("major")
    desk.do_as_told()
    Feed.objects.update(known_until="2026-01-01T00:00Z")
    for minute, step in enumerate(["advisory", "lift"], 1):
        warn(step, minute)
        assert step_of(desk)["action"] not in ("narrow", "lift")


def test_a_lift_is_urged_when_every_warning_is_known_to_be_over(desk, feed_heard):
    warn("warning")
    desk.do_as_told()
    warn("lift", 1)
    assert (step_of(desk)["action"], desk.look()["proposal"]) == ("lift", "lift")
    assert desk.do_as_told()["action"] == "lift"


def test_a_smaller_area_that_the_officer_chose_is_named_and_not_nagged_about(desk):
    warn("warning")
    desk.order(choice="planned")
    screen = desk.look()
    assert (screen["next_step"]["action"], screen["left_out"]) == ("broadcast", ["堤", "新田"])


def test_shaking_alone_claims_no_warning(desk, feed_heard):
    assert "None has been received" in step_of(desk, assume="major")["reason"]
    assert desk.do_as_told(assume="major")["warning_class"] is None
    assert step_of(desk)["action"] != "lift"


def test_a_zone_drawn_for_no_stated_level_does_not_cap_a_major_warning(load):
    load.coast()
    load.districts("浜", classes="advisory")
    warn("major")
    assert step_of(Desk(CITY))["proposed"]["names"] == ["zone", "堤", "新田", "山"]


def test_a_major_warning_orders_out_the_official_maps_towns_too(load, tmp_path):
    load.terrain([0.5, 1.5, 30, 30])
    load.towns(town(1, "浜", box(0, 2)), town(2, "谷", box(2, 4)))
    flooded = geojson(tmp_path / "map.geojson", [(box(0, 3), {"A40_003": "1m以上2m未満"})])
    load.file("inundation", flooded, slug="map", jurisdiction=CITY)
    for minute, (step, names) in enumerate([("warning", ["浜"]), ("major", ["浜", "谷"])]):
        warn(step, minute)
        assert step_of(Desk(CITY))["proposed"]["names"] == names


def test_towns_can_be_added_and_dropped_and_a_dropped_one_takes_its_zone_apart(desk, load):
    load.districts("浜、堤", classes="advisory", level_m=2.5)
    warn("advisory")
    shown = desk.look("orders/preview", choice="planned", add=HILL, drop=BEACH)
    proposed = shown["proposed"]
    assert (proposed["zones"], sorted(proposed["towns"])) == ([], [LEVEE, HILL])
    assert (proposed["population"], proposed["leaves_out"]) == (200, ["浜"])
    assert "山" in [each["name"] for each in shown["speakers"] if each["used"]]


def test_dropping_a_town_from_an_order_is_a_narrowing(desk):
    warn("warning")
    desk.do_as_told()
    proposed = desk.look("orders/preview", choice="order", drop=POLDER)["proposed"]
    assert (proposed["action"], proposed["releases"]) == ("narrow", ["新田"])


def test_the_whole_coast_leaves_out_only_what_no_wave_reaches(load, ask):
    load.terrain([0.5, 1.5, 9, 9, 30, 30])
    load.towns(
        *(town(n + 1, name, box(2 * n, 2 * n + 2)) for n, name in enumerate(["浜", "坂", "山", "未測"]))
    )
    order = Desk(CITY).order(choice="coast")
    assert order["districts"] == ["The whole coast", "浜", "坂", "未測"]
    assert Desk(CITY).order(choice="order", add=f"{CITY}0003")["districts_text"] == "浜、坂、山、未測"
    Desk(CITY).order(choice="order", drop=f"{CITY}0003")
    assert Desk(CITY).order(choice="city")["districts"] == ["All of 平塚市"]
    assert ask("evacuation/route", **at(4))["order"]


@pytest.mark.parametrize("towns", [[], ["志度", "多和"]], ids=["nothing loaded", "towns alone"])
def test_a_place_with_no_terrain_or_zones_is_told_to_order_its_whole_coast(load, ask, towns):
    if towns:
        load.towns(*(town(n + 1, name, box(n, n + 1), city=SANUKI) for n, name in enumerate(towns)))
    desk = Desk(SANUKI, SANUKI)
    warn("warning", area="590")
    assert [each["name"] for each in desk.look()["draft"]["unknown"]] == (towns or ["さぬき市"])
    desk.do_as_told()
    assert ask("orders", jurisdiction=SANUKI)["results"][0]["districts"] == ["The whole coast", *towns]
    assert step_of(desk)["action"] == "broadcast"


def test_an_inland_city_is_not_urged_to_order_but_can(db):
    Jurisdiction.objects.ensure(ATSUGI)
    desk = Desk(ATSUGI, ATSUGI)
    warn("major")
    assert step_of(desk)["action"] == "check"
    assert desk.order(choice="city")["districts"] == ["All of 厚木市"]


def test_a_step_that_adds_and_drops_is_never_called_a_narrowing(desk):
    warn("advisory")
    desk.do_as_told()
    warn("major", 1)
    proposed = desk.look("orders/preview", choice="wider", drop=BEACH)["proposed"]
    assert (proposed["action"], desk.confirm(desk.look(), "narrow", proposed)["action"]) == (
        "change",
        "change",
    )
    assert "縮小" not in desk.look()["announcements"][0]["text"]


def test_an_advisory_orders_out_the_shore_and_not_the_polder_behind_its_levee(load):
    load.coast()
    warn("advisory")
    assert step_of(Desk(CITY))["proposed"]["names"] == ["浜"]


def test_with_no_heights_a_plan_that_is_exceeded_is_said_to_be(load):
    load.towns(town(1, "浜", box(0, 1)), town(2, "町", box(1, 2)))
    load.districts("浜", classes="advisory", level_m=2.5)
    for minute, (step, choice) in enumerate([("warning", "planned"), ("major", "coast")]):
        warn(step, minute)
        found = step_of(Desk(CITY))
        assert (found["choice"], "beyond the plan" in found["reason"]) == (choice, True)


def test_a_silent_feed_is_said_on_the_card_and_holds_back_the_news_of_a_lift(desk, feed_heard):
    warn("warning")
    desk.do_as_told()
    Feed.objects.update(known_until="2026-01-01T00:00Z")
    assert "not receiving" in step_of(desk)["reason"]
    warn("lift", 1)
    desk.confirm(desk.look(), "lift")
    assert step_of(desk)["action"] == "check"


def test_a_drill_has_no_next_step_but_to_leave_it_once_a_real_warning_stands(desk):
    desk.act("drills", jurisdiction=CITY)
    assert step_of(desk, drill="true")["action"] == "issue"
    warn("advisory")
    assert step_of(desk, drill="true")["action"] == "leave_drill"


@pytest.mark.parametrize("text", ["避難指示を解除しました。", "注意報ですので、海岸から離れてください。"])
def test_yesterdays_good_news_cannot_be_queued_under_a_new_warning(desk, feed_heard, text):
    warn("advisory")
    desk.do_as_told()
    warn("lift", 1)
    desk.do_as_told()
    warn("major", 2)
    assert "解除" not in [each["name"] for each in desk.look()["announcements"]]
    desk.act("broadcasts", 409, jurisdiction=CITY, key="b", text=f"大津波警報です。{text}")


def test_a_widening_is_no_longer_news_after_a_downgrade(desk):
    for minute, step in enumerate(["advisory", "major"]):
        warn(step, minute)
        desk.do_as_told()
    assert "広げました" in desk.look()["announcements"][0]["text"]
    warn("warning", 2)
    assert "広げました" not in desk.look()["announcements"][0]["text"]
