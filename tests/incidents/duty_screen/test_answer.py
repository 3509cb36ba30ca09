"""What the duty screen takes from JMA's other telegrams."""

import pytest

from geo.imports.declarations import declare
from geo.models import Jurisdiction
from incidents.duty_screen import answer as duty_screen
from incidents.jma import bulletins
from incidents.models import Drill
from tests.real import DATA, needs_data

pytestmark = needs_data


@pytest.fixture
def duty(db):
    def duty(code, pattern):
        drill = Drill.objects.create(started_at="2026-03-01T00:00Z")
        for path in (DATA / "jma" / "official").glob(pattern):
            bulletins.receive(path.read_bytes(), "test", drill)
        return duty_screen.duty(Jurisdiction.objects.ensure(code), drill)

    return duty


def test_an_imminent_wave_keeps_its_countdown(duty):
    sanuki = duty("37206", "32-39_12_02_*")
    assert (sanuki["arriving"], sanuki["arrival"]) == (False, "2016-09-01T07:20:00+09:00")
    assert sanuki["warnings"]["results"][0]["origin_time"] == "2016-09-01T07:10:00+09:00"


def test_only_the_estimate_for_its_own_coast_comes_with_the_offshore_stations(duty):
    offshore = duty("39201", "32-39_12_0[25]_*")["offshore"]
    assert [gauge["name"] for gauge in offshore if not gauge["observed"]] == ["高知県"]
    assert offshore[-1]["observed"]


def test_an_unreported_intensity_calls_out_staff_and_is_said_to_be_presumed(duty):
    declare("staffing", {"code": "03381", "rank": 1, "name": "警戒配備", "intensity": "5-"})
    [reason] = duty("03381", "32-35_06_03_*")["staffing"]["because"]
    assert "presumed" in reason


def test_the_subsequent_quake_advisory_shows_in_kuji_and_not_in_kobe(duty):
    issued = [duty(code, "80_01_01_*")["subsequent_quake"] for code in ("03207", "28100")]
    assert issued == ["2024-07-18T16:30:00+09:00", None]
