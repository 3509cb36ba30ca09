from incidents.jma import bulletins
from incidents.models import Acknowledgement
from tests.build import CITY
from tests.incidents.desk import Desk
from tests.incidents.telegrams import telegram
from tests.staff import NEIGHBOUR


def sounding(desk, **asked):
    return [each["alarm"] for each in desk.look("alarms", **asked)["alarms"] if not each["acknowledged_by"]]


def test_each_office_acknowledges_for_itself(desk):
    bulletins.receive(telegram("warning"), "test")
    desk.act("alarms", alarms=sounding(desk))
    assert desk.look("alarms")["alarms"][0]["acknowledged_by"] == f"staff-{CITY}"
    assert [len(sounding(Desk(code))) for code in (CITY, NEIGHBOUR, "14", "admin")] == [0, 1, 1, 1]
    [row] = [row for row in Desk("14", "14").look()["board"] if row["code"] == CITY]
    assert row["seen_at"]


def test_another_coasts_warning_wakes_nobody_here(desk):
    bulletins.receive(telegram("major", area="521"), "test")
    assert sounding(desk) == sounding(Desk("admin")) == []


def test_a_warning_that_was_not_shown_cannot_be_acknowledged(desk):
    bulletins.receive(telegram("advisory"), "test")
    shown = sounding(desk)
    bulletins.receive(telegram("major", 1), "test")
    desk.act("alarms", alarms=shown)
    assert (len(sounding(desk)), Acknowledgement.objects.count()) == (1, 0)


def test_acknowledging_a_drill_silences_nothing_real(desk):
    for status in ("通常", "訓練"):
        bulletins.receive(telegram("major", status=status), "test")
    desk.act("alarms", alarms=sounding(desk, drill="true"), drill=True, jurisdiction=CITY)
    assert (sounding(desk, drill="true"), len(sounding(desk))) == ([], 1)
