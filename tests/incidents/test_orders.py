import io
import json

import pytest
from django.db import DatabaseError, transaction
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.console import Console

from facilities.models import Facility
from geo.imports.declarations import declare
from geo.imports.engine import import_files
from geo.models import Jurisdiction
from incidents.jma import bulletins
from incidents.jma.state import CLASSES, Alert
from incidents.models import Notice, Order
from incidents.orders.drafts import draft
from incidents.shelters import report_shelter
from takadai import regions
from tests.build import CITY, at, names
from tests.harness import undone
from tests.incidents.desk import Desk
from tests.incidents.telegrams import telegram
from tests.real import DATA, needs_data
from tests.staff import NEIGHBOUR, everything

ORDER = {"jurisdiction": CITY, "key": "k", "action": "issue", "zones": ["zone"]}
# Every write route of this package, with a body that Hiratsuka's staff may send.
ACTIONS = {
    "orders": ORDER,
    "shelter-status": {"status": "open"},
    "broadcasts": {"jurisdiction": CITY, "key": "b", "text": "放送"},
    "broadcasts/sent": {},
    "broadcasts/templates": {"jurisdiction": CITY, "name": "解除", "text": "{city}です"},
    "forecast-areas": {"jurisdiction": CITY, "areas": ["330"]},
    "drills": {"jurisdiction": CITY},
    "bulletins": {},
}


def test_only_a_citys_own_staff_act_for_it_or_see_its_desk_and_drill(desk):
    queued = desk.act("broadcasts", jurisdiction=CITY, key="first", text="放送")["id"]
    own = {
        "shelter-status": {"shelter": Facility.objects.get(name="塔").pk},
        "broadcasts/sent": {"broadcast": queued},
    }
    outsiders = {401: Desk(), 403: Desk(NEIGHBOUR)}
    before = everything()
    for status, outsider in outsiders.items():
        for path, body in ACTIONS.items():
            outsider.act(path, status, **body, **own.get(path, {}))
        for path in [
            "duty/?",
            "orders/draft/?",
            "orders/preview/?",
            "shelter-reports/?",
            "alarms/?drill=true&",
            "broadcasts/?",
            *(f"{each}/?drill=true&" for each in ("warnings", "orders", "shelter-status")),
        ]:
            assert outsider.get(f"/api/v1/{path}jurisdiction={CITY}").status_code == status
    assert everything() == before
    for path, body in ACTIONS.items():
        desk.act(path, 403 if path == "bulletins" else 200, **body, **own.get(path, {}))
    assert (
        Desk("admin").post("/api/v1/bulletins/", telegram("warning"), "application/xml").json()["outcome"]
        == "created"
    )


def test_with_no_feed_warnings_are_unknown_and_no_cache_keeps_that_over_a_second(desk, client):
    response = client.get("/api/v1/warnings/", {"jurisdiction": CITY})
    assert (response.json()["summary"]["warnings"], response.json()["unknown"][0]["reason"]) == (None, "feed")
    assert response["Cache-Control"] == "public, max-age=0, s-maxage=1"


def test_a_wave_beyond_the_plan_is_said_and_a_wider_order_proposed(desk):
    bulletins.receive(telegram("advisory"), "test")
    assert [desk.look()["draft"]["summary"][key] for key in ("level_m", "exceeded", "wider")] == [2, [], None]
    bulletins.receive(telegram("warning", 1), "test")
    duty = desk.look()
    summary = duty["draft"]["summary"]
    assert (summary["planned"]["population"], summary["wider"]["names"][1:]) == (100, ["堤", "新田"])
    assert "drawn for T.P.+2.5 m" in summary["exceeded"][0]
    assert (duty["arrival"], duty["withdrawal"]) == ("2026-03-01T03:40:00+09:00", "2026-03-01T03:30:00+09:00")
    assert (names(each for each in duty["shelters"] if each["to_open"]), duty["proposal"]) == (
        ["塔"],
        "issue",
    )


def test_with_no_zone_the_terrain_drafts_and_a_huge_wave_takes_the_largest_scenario(load):
    load.coast()
    declare("scenario", {"slug": "top", "name": "最大", "jurisdiction": CITY, "level_m": 14})
    bulletins.receive(telegram("major"), "test")
    found = Desk(CITY).look("orders/draft")
    assert [found["summary"][key] for key in ("level_m", "lower_bound", "from_terrain")] == [14, True, True]
    assert {row["origin"] for row in found["results"]} == {"terrain"}


ZONES = st.tuples(
    st.sampled_from(["浜", "堤", "山"]),
    st.sets(st.sampled_from(CLASSES)),
    st.sets(st.sampled_from(CLASSES)),
    st.sampled_from([None, 2, 5, 30]),
)
WARNINGS = st.lists(st.tuples(st.integers(0, 2), st.sampled_from([0.2, 1, 3, 5, 10])), min_size=2, max_size=2)


@settings(max_examples=30)
@given(st.lists(ZONES, max_size=3), WARNINGS)
def test_a_higher_class_or_wave_never_shrinks_a_draft(desk, load, zones, warnings):
    with undone():
        for number, (town, classes, cautioned, level_m) in enumerate(zones):
            load.districts(
                town,
                f"z{number}" if number else "zone",
                classes=sorted(classes),
                cautioned=sorted(cautioned),
                level_m=level_m,
            )
        pairs = zip(*map(sorted, zip(*warnings, strict=True)), strict=True)
        lower, higher = (
            draft(Jurisdiction.objects.find(CITY), Alert("330", "", CLASSES[rank], wave))["results"]
            for rank, wave in pairs
        )
    for counts in (
        lambda row: row["action"] == "evacuate" and not row["wider"],
        lambda row: row["action"] == "evacuate" or row["wider"],
    ):
        assert set(names(filter(counts, lower))) <= set(names(filter(counts, higher)))


def test_an_order_is_issued_once_widened_and_lifted_only_by_a_person(desk, ask, client):
    bulletins.receive(telegram("warning"), "test")
    issued = desk.act("orders", **ORDER, warning_class="warning")
    assert desk.act("orders", **ORDER, warning_class="warning") == issued
    desk.act("orders", 409, **ORDER | {"key": "a colleague's"})
    widened = desk.act(
        "orders", jurisdiction=CITY, key="w", action="widen", follows=issued["id"], towns=[f"{CITY}0003"]
    )
    assert (widened["districts"], widened["population"]) == (["zone", "新田"], 200)
    assert ask("place", **at(5))["status"] == "below"
    assert ask("evacuation/route", **at(5))["order"]["at"] == widened["at"]
    bulletins.receive(telegram("advisory", 9), "test")
    assert (desk.look()["proposal"], ask("orders")["results"]) == (None, [widened])
    assert client.get("/ogc/collections/orders/items").json()["numberMatched"] == 1
    desk.act("orders", jurisdiction=CITY, key="l", action="lift", follows=widened["id"], despite="advisory")
    assert (ask("orders")["results"], client.get("/ogc/collections/orders/items").json()["features"]) == (
        [],
        [],
    )
    assert [step["action"] for step in ask("orders", history="true")["results"]] == ["lift", "widen", "issue"]
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Order.objects.update(reason="rewritten")


def test_an_officer_can_order_on_shaking_alone(desk):
    assert desk.look()["draft"] is None
    assert desk.look(assume="advisory")["draft"]["summary"]["planned"]["zones"] == ["zone"]
    desk.act("orders", **ORDER)
    assert desk.look()["proposal"] is None


def test_routes_avoid_a_full_shelter_and_needs_stay_with_staff(desk, ask, client):
    tower = Facility.objects.get(name="塔").pk
    for status, kind in [("open", "refuge"), ("full", "high_ground"), ("closed", "high_ground")]:
        desk.act("shelter-status", shelter=tower, status=status, evacuees=40, needs="毛布")
        assert ask("evacuation/route", **at(1), level_m=4)["destination"]["kind"] == kind
    public = json.dumps(
        [ask("shelter-status"), client.get("/ogc/collections/shelter-status/items").json()],
        ensure_ascii=False,
    )
    assert (public.count('"evacuees": 40'), "毛布" in public, desk.look()["shelters"][0]["needs"]) == (
        2,
        False,
        "毛布",
    )


def test_nothing_of_a_drill_is_real(desk, ask, client):
    bulletins.receive(telegram("major", status="訓練"), "test")
    assert desk.look(drill="true")["draft"]["summary"]["warning_class"] == "major"
    desk.act("drills", jurisdiction=CITY)
    desk.act("orders", **ORDER, drill=True)
    desk.act("shelter-status", shelter=Facility.objects.get(name="塔").pk, status="full", drill=True)
    assert desk.act("broadcasts", jurisdiction=CITY, key="b", text="逃げて", drill=True)["text"].startswith(
        "訓練"
    )
    drilled, real = desk.look(drill="true"), desk.look()
    assert (drilled["order"]["action"], drilled["warnings"]["results"][0]["class"]) == ("issue", "advisory")
    assert (real["order"], real["draft"], real["broadcasts"], Notice.objects.count()) == (None, None, [], 0)
    for name in ("warnings", "orders", "shelter-status"):
        assert ask(name)["results"] == client.get(f"/ogc/collections/{name}/items").json()["features"] == []
    assert ask("evacuation/route", **at(1), level_m=4)["destination"]["name"] == "塔"


def test_a_replay_lets_its_telegrams_take_effect_as_its_clock_passes_them(desk):
    sequence = [telegram("warning", 600), telegram("advisory")]
    for speed, expected in [(1, "advisory"), (1e9, "warning")]:
        bulletins.replay(sequence, speed, "test")
        assert desk.look("warnings", drill="true")["results"][0]["class"] == expected


@pytest.fixture
def plans(db):
    for plan in regions.plans():
        regions.load(plan, Console(file=io.StringIO()))


@needs_data
def test_tonga_takes_kuji_through_advisory_warning_advisory_and_lifted(plans, load, ask):
    seen = []
    for path in sorted((DATA / "jma" / "2022-01-16_tonga").glob("*.xml")):
        load.file("bulletin", path)
        now = [row["class"] for row in ask("warnings", jurisdiction="03207")["results"]]
        seen += [now] * (seen[-1:] != [now])
    assert seen == [["advisory"], ["warning"], ["advisory"], []]


@needs_data
def test_the_nankai_drill_gives_kobe_an_order(real, ask):
    for path in sorted((DATA / "jma" / "official").glob("32-39_12_0*.xml")):
        assert import_files("bulletin", [path], {}).applied
    desk = Desk("admin")
    kobe = desk.look(jurisdiction="28100", drill="true")
    summary = kobe["draft"]["summary"]
    assert (summary["warning_class"], sorted(summary["planned"]["zones"])) == (
        "major",
        ["kobe-caution", "kobe-shore", "kobe-target"],
    )
    assert summary["drill"]
    assert (summary["planned"]["population"] >= 108_284, len(summary["exceeded"])) == (True, 2)
    assert ask("warnings", jurisdiction="28100")["results"] == []


def test_kobes_plan_by_class(plans):
    asked = [
        draft(Jurisdiction.objects.find("28100"), Alert("521", "", level, 1))["summary"]["planned"]
        for level in CLASSES
    ]
    assert [(each["zones"], each["cautioned"]) for each in asked] == [
        (["kobe-shore"], []),
        (["kobe-shore", "kobe-target"], ["kobe-caution"]),
        (["kobe-caution", "kobe-shore", "kobe-target"], []),
    ]


def test_routes_follow_the_last_of_two_reports_that_were_begun_together(desk):
    first, second = (Facility.objects.get(name="塔") for _ in range(2))
    report_shelter(first, None, "sato", status="full")
    report_shelter(second, None, "suzuki", status="standby")
    assert Facility.objects.get(name="塔").status == "standby"
    assert Notice.objects.filter(kind="shelter").latest("id").ended
