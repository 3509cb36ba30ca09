"""Deadlines, with Kobe's times worked out from its 震災消防計画."""

from datetime import datetime

import pytest

from geo.errors import BadParameter
from geo.imports.declarations import declare
from geo.models import Jurisdiction
from geo.text import speaking
from incidents.jma.state import Alert, Quake, State, fold
from incidents.jma.telegrams import parse
from incidents.plan_rules.deadlines import deadlines, withdrawal
from tests.real import DATA, needs_data

KOBE, KOBE_CHUO, SANUKI = "28100", "28110", "37206"

pytestmark = pytest.mark.usefixtures("plans")


def at(clock):
    return clock and datetime.fromisoformat(f"2026-03-01T{clock}:00+09:00")


def alert(quake="12:00", arrival="13:30", level="warning", **more):
    return Alert(
        "521", "沿岸", level, 3, arrival=at(arrival), origin_time=at(quake), issued=at("12:03"), **more
    )


def due(code, *alerts, state=None):
    return deadlines(Jurisdiction.objects.ensure(code), list(alerts), state)


def times(rows):
    return {row["slug"]: row["at"] and row["at"][11:16] for row in rows}


@pytest.mark.parametrize("code", [KOBE, KOBE_CHUO])
@pytest.mark.parametrize(
    ("arrival", "expected"), [("13:30", "13:00"), ("13:10", "13:00"), ("12:50", "12:40")]
)
def test_kobes_crews_withdraw_an_hour_after_the_quake_or_ten_minutes_before_arrival(code, arrival, expected):
    assert withdrawal(due(code, alert(arrival=arrival))) == at(expected).isoformat()


def test_a_government_that_declares_no_withdrawal_leaves_ten_minutes_before_the_first_arrival():
    assert times(due(SANUKI, alert(), alert(arrival="13:15"))) == {"withdrawal": "13:05"}


def test_a_declared_withdrawal_that_does_not_apply_to_an_advisory_leaves_the_default():
    facts = {"slug": "withdrawal", "name": "退避", "before_arrival_min": 30, "tsunami": "warning"}
    declare("deadline", {"jurisdiction": SANUKI, **facts})
    assert times(due(SANUKI, alert())) == {"withdrawal": "13:00"}
    assert times(due(SANUKI, alert(level="advisory"))) == {"withdrawal": "13:20"}


def test_kobe_reports_within_15_minutes_and_acts_within_the_hour_under_a_warning():
    assert list(times(due(KOBE, alert())).items()) == [
        ("first-report", "12:15"),
        ("vehicles", "13:00"),
        ("patrols", "13:00"),
        ("lookouts", "13:00"),
        ("withdrawal", "13:00"),
    ]


def test_under_an_advisory_kobe_patrols_and_moves_no_vehicles():
    assert list(times(due(KOBE, alert(level="advisory")))) == ["patrols", "withdrawal"]


def test_with_no_warning_and_no_shaking_nothing_is_due():
    assert due(KOBE) == due(SANUKI) == []


@pytest.mark.parametrize(("felt", "expected"), [("4", {}), ("5-", {"first-report": "12:15"})])
def test_shaking_alone_starts_kobes_first_report(felt, expected):
    quakes = [Quake({"28219": felt}, origin_time=at("12:00")), Quake({"28110": "2"}, origin_time=at("12:09"))]
    assert times(due(KOBE_CHUO, state=State({}, [], {}, {}, None, quakes))) == expected


def test_a_deadline_whose_time_is_unknown_is_listed_first_as_unknown():
    rows = due(KOBE, alert(quake=None))
    assert (rows[0]["slug"], rows[0]["at"], rows[0]["complete"]) == ("first-report", None, False)
    assert rows[0]["basis"] == "15 min after the earthquake (time not known)."
    assert times(due(SANUKI, alert(arrival=None))) == {"withdrawal": None}


@pytest.mark.parametrize(("unknown", "latest"), [("quake", "13:20"), ("arrival", "13:00")])
def test_with_one_of_two_times_unknown_the_other_is_said_to_be_the_latest(unknown, latest):
    row = due(KOBE, alert(**{unknown: None}))[-1]
    assert (row["at"], row["complete"]) == (at(latest).isoformat(), False)
    assert "may be sooner" in row["basis"]


@pytest.mark.parametrize("come", [{"arriving": True}, {"arrival_state": "imminent"}])
def test_crews_are_not_given_the_rest_of_their_hour_once_the_wave_is_here(come):
    assert withdrawal(due(KOBE, alert(arrival=None, **come))) <= at("12:03").isoformat()


def test_the_basis_names_both_times():
    with speaking("ja"):
        basis = due(KOBE, alert())[-1]["basis"]
    assert basis == "地震発生（12:00）の60分後と、津波到達（13:30）の10分前の早いほうです。"


def test_declaring_a_deadline_again_replaces_it_whole():
    declare(
        "deadline", {"jurisdiction": KOBE, "slug": "withdrawal", "name": "退避", "before_arrival_min": 20}
    )
    assert withdrawal(due(KOBE, alert())) == at("13:10").isoformat()


@pytest.mark.parametrize(
    ("facts", "wrong"),
    [
        ({}, "after_quake_min"),
        ({"after_quake_min": -5}, "after_quake_min"),
        ({"before_arrival_min": 10**12}, "before_arrival_min"),
        ({"after_quake_min": 5, "neighbours": "三田市"}, "neighbours"),
        ({"after_quake_min": 5, "neighbours": "28999"}, "neighbours"),
    ],
)
def test_a_bad_declaration_names_its_fault(facts, wrong):
    with pytest.raises(BadParameter) as refused:
        declare("deadline", {"jurisdiction": KOBE, "slug": "gates", "name": "水門", **facts})
    assert refused.value.parameter == wrong


@needs_data
def test_a_first_intensity_report_times_a_deadline_from_when_the_shaking_was_detected():
    nanao = "17202"
    declare(
        "deadline",
        {"jurisdiction": nanao, "slug": "report", "name": "第一報", "after_quake_min": 15, "intensity": "5-"},
    )
    report = parse((DATA / "jma/2024-01-01_noto/20240101071341_VXSE51.xml").read_bytes())
    state = fold([report], datetime.fromisoformat(report["control_time"]))
    # The Noto earthquake struck at 16:10.
    assert times(due(nanao, state=state)) == {"report": "16:25"}
