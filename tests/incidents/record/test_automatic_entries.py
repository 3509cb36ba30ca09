"""Warnings and orders enter the chronology, and settle the criteria that hinge on them."""

from datetime import datetime, timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from incidents.jma import bulletins
from incidents.models import Bulletin, Drill
from incidents.national.criteria import categories
from incidents.record.models import Entry
from tests.incidents.outgoing.office import BEACH, Desk, hear
from tests.incidents.record.offices import CHIGASAKI, HIRATSUKA, Office

WASHED_AWAY = "家屋流失、20人孤立"


def national(office, entry):
    return office.read(f"entries/{entry}")["national"]


def clauses(found):
    return {each["clause"] for each in found["met"]}


def mark_sent(office, entry, at):
    version = office.read(f"entries/{entry}")["version"]
    office.submit(f"entries/{entry}", version=version, changes={"reported_at": at and at.isoformat()})


def test_warnings_and_orders_enter_once_each_in_their_order_even_from_before_the_opening(
    load, prefecture, city
):
    load.coast()
    hear("advisory")
    hear("major", area="100")
    Desk().order("issue", towns=[BEACH])
    quake = prefecture.submit("disasters", name="津波")
    hear("major")
    hear("major")
    city.enter(quake, title=WASHED_AWAY)
    hear("lift")
    Desk().order("lift")
    expected = [
        "津波注意報を発表（沿岸）",
        "避難指示を発令（浜）",
        "津波注意報を大津波警報に切り替え（沿岸）",
        WASHED_AWAY,
        "大津波警報を解除（沿岸）",
        "避難指示を解除（浜）",
    ]
    assert city.titles(quake)[::-1] == prefecture.titles(quake)[::-1] == expected
    lift = prefecture.read("entries", disaster=quake, kind="order")["results"][0]
    assert (lift["agency"], lift["who"], lift["automatic"]) == (HIRATSUKA, "staff-14203", True)


def test_an_old_warning_enters_only_if_it_still_stands_and_bears_its_own_time(city):
    hear("warning")
    Bulletin.objects.update(at=F("at") - timedelta(days=3))
    (standing,) = city.read("entries", disaster=city.submit("disasters", name="津波"))["results"]
    assert timezone.now() - datetime.fromisoformat(standing["at"]) > timedelta(days=2)
    hear("lift")
    Bulletin.objects.update(at=F("at") - timedelta(days=3))
    assert city.titles(city.submit("disasters", name="大雨")) == []


def test_a_drill_and_the_real_thing_keep_to_their_own_records(prefecture, city):
    real, drill = (prefecture.submit("disasters", name="津波", drill=drill) for drill in (False, True))
    city.act("drills", jurisdiction=HIRATSUKA)
    assert (len(city.titles(drill)), city.titles(real)) == (1, [])
    assert national(city, city.enter(real))["met"] == []
    neighbour = Office(CHIGASAKI)
    assert national(neighbour, neighbour.enter(drill))["met"] == []
    hear("warning")
    Drill.objects.update(started_at=F("started_at") - timedelta(minutes=4))
    assert [title.partition("（")[0] for title in city.titles(drill)] == [
        "津波警報を大津波警報に切り替え",
        "津波注意報を津波警報に切り替え",
        "件名",
        "津波注意報を発表",
    ]


def test_under_a_major_warning_no_event_of_any_category_meets_no_criterion(city, quake):
    hear("major")
    for category in categories():
        checked = city.act("entries/check", disaster=quake, category=category)["national"]
        saved = national(city, city.enter(quake, title=WASHED_AWAY, category=category))
        for found in (checked, saved):
            assert found["verdict"] == "due"
            assert {"第2 4(1)エ", "第2 4(2)イ(ア)"} <= clauses(found)
            assert "第4号様式" in found["forms"]
    assert city.act("entries/check")["national"]["verdict"] == "due"


def test_an_officers_lower_answer_does_not_outrank_jma(city, quake):
    hear("major")
    entry = city.enter(quake, category="tsunami", facts={"tsunami_warning": "none"})
    assert "第2 4(1)エ" in clauses(national(city, entry))


def test_an_earlier_event_is_judged_again_when_the_warning_comes_and_stays_so_after_the_lift(city, quake):
    entry = city.enter(quake, title=WASHED_AWAY)
    last_week = city.enter(quake, noticed_at=(timezone.now() - timedelta(days=7)).isoformat())
    assert not national(city, entry)["judged"]
    hear("major")
    hear("lift")
    assert WASHED_AWAY in city.titles(quake, due=True)
    assert national(city, entry)["verdict"] == national(city, city.enter(quake))["verdict"] == "due"
    assert national(city, last_week)["met"] == []


def test_another_coasts_warning_settles_nothing(city, quake):
    hear("major", area="312")
    assert len(city.titles(quake)) == 1
    assert national(city, city.enter(quake))["met"] == []


def test_one_first_report_covers_the_warning_until_it_rises(city):
    hear("warning")
    quake = city.submit("disasters", name="津波")
    (warning,) = city.read("entries", disaster=quake, due=True)["results"]
    road = city.enter(quake, title="通行止め", category="transport")
    city.enter(quake, title="死者", category="tsunami", facts={"dead": 1})
    mark_sent(city, warning["id"], timezone.now())
    assert city.titles(quake, due=True) == ["死者"]
    assert (national(city, road)["verdict"], national(city, road)["follow_up"]) == ("undecided", True)
    mark_sent(city, warning["id"], None)
    assert len(city.titles(quake, due=True)) == 3
    mark_sent(city, warning["id"], timezone.now())
    hear("major")
    assert city.titles(quake, due=True) == ["津波警報を大津波警報に切り替え（沿岸）", "死者", "通行止め"]


def test_strong_shaking_makes_the_report_direct(city, quake):
    now = timezone.now().isoformat(timespec="seconds")
    bulletins.receive(
        (
            '<Report xmlns="http://xml.kishou.go.jp/jmaxml1/"><Control><Title>震度速報</Title>'
            f"<DateTime>{now}</DateTime><Status>通常</Status></Control><Head><ReportDateTime>{now}</ReportDateTime>"
            "<EventID>Q</EventID><InfoType>発表</InfoType></Head><Body><Intensity><Observation>"
            "<Pref><Code>14</Code><MaxInt>6-</MaxInt></Pref></Observation></Intensity></Body></Report>"
        ).encode(),
        "test",
    )
    found = national(city, city.enter(quake, title="家屋倒壊"))
    assert (found["verdict"], found["direct"]) == ("due", True)
    assert "第3 4(1)" in clauses(found)


@pytest.mark.parametrize("kind", ["warning", "order"])
def test_nobody_can_write_or_correct_what_enters_by_itself(prefecture, quake, kind):
    assert prefecture.enter(quake, 400, kind=kind)["parameter"] == "kind"
    hear("major")
    (entry,) = prefecture.read("entries", disaster=quake)["results"]
    prefecture.submit(f"entries/{entry['id']}", 400, version=1, changes={"title": "津波注意報"})
    prefecture.submit(f"entries/{entry['id']}", text="知事に連絡")


def test_a_closed_record_takes_nothing_more(city):
    quake = city.submit("disasters", name="津波")
    city.report(quake, final=True, dead=0)
    hear("advisory")
    city.step(quake, "close")
    hear("major")
    assert city.titles(quake) == ["津波注意報を発表（沿岸）"]
    assert Entry.objects.count() == 1
