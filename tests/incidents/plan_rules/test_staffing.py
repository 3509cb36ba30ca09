"""Staffing levels, with the expected levels read from each government's plan."""

import io
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from rich.console import Console

from geo.imports.declarations import declare
from geo.models import Jurisdiction
from incidents.in_force import alerts_for
from incidents.jma.state import Alert, Quake, State, fold
from incidents.jma.telegrams import parse
from incidents.plan_rules.staffing import staffing
from takadai import regions
from tests.real import DATA, needs_data

KANAGAWA, KOBE, KOBE_KITA, SANUKI = "14", "28100", "28109", "37206"
QUIET = State({}, [], {}, {}, None)
# 神奈川県職員の配備体制別配備人員一覧表
WATCH, RESPONSE_1, RESPONSE_2 = ("警戒体制", 77), ("第1次応急体制", 539), ("第2次応急体制", 1987)
HEADQUARTERS_1, HEADQUARTERS_2 = ("第1次本部体制", 3552), ("第2次本部体制", 8466)
KOBE_ALL, SANUKI_ALL = ("全市防災指令第3号", None), ("第3次配備", 433)

pytestmark = pytest.mark.usefixtures("plans")


def tsunami(area, level):
    return QUIET._replace(alerts={area: Alert(area, "沿岸", level, 3)})


def shaking(code, felt):
    return QUIET._replace(quakes=[Quake({code[:2]: felt, code: felt})])


def weather(name, code="14203"):
    return QUIET._replace(weather={code: {name}})


def called(code, state):
    place = Jurisdiction.objects.ensure(code)
    return staffing(place, state, alerts_for(place, state))[1]


def level(code, state):
    found = called(code, state)
    return found and (found["name"], found["staff"])


def samples(pattern):
    found = [parse(path.read_bytes()) for path in sorted((DATA / "jma").glob(pattern))]
    return fold(found, datetime.fromisoformat(found[-1]["control_time"]))


def test_kanagawa_follows_the_earthquake_table_of_its_schedule_2():
    table = [
        (QUIET, None),
        (tsunami("330", "advisory"), WATCH),
        (tsunami("312", "warning"), RESPONSE_1),
        (tsunami("330", "major"), HEADQUARTERS_2),
        (tsunami("380", "major"), None),
        (shaking("14203", "4"), None),
        (shaking("14203", "5-"), RESPONSE_1),
        (shaking("14101", "5+"), RESPONSE_2),
        (shaking("14203", "6-"), HEADQUARTERS_2),
        (shaking("14203", "7"), HEADQUARTERS_2),
        (shaking("13101", "7"), None),
        (QUIET._replace(nankai="111"), None),
        (QUIET._replace(nankai="130"), RESPONSE_1),
        (QUIET._replace(nankai="120"), HEADQUARTERS_1),
    ]
    assert [level(KANAGAWA, state) for state, _ in table] == [expected for _, expected in table]


def test_kanagawa_follows_the_weather_table_of_its_schedule_2():
    table = {
        WATCH: "大雨警報 洪水警報 暴風警報 暴風雪警報 大雪警報 高潮警報 レベル３土砂災害警報 レベル４土砂災害危険警報",
        HEADQUARTERS_1: "大雨特別警報 暴風特別警報 暴風雪特別警報 大雪特別警報 高潮特別警報 レベル５土砂災害特別警報",
        None: "波浪警報 波浪特別警報",
    }
    for expected, names in table.items():
        assert {name: level(KANAGAWA, weather(name)) for name in names.split()} == dict.fromkeys(
            names.split(), expected
        )


@pytest.mark.parametrize("code", [KOBE, KOBE_KITA])
def test_kobe_and_its_wards_call_everyone_at_5_lower_counting_sanda_and_miki_or_at_a_warning(code):
    higashinada, miki, sanda, akashi = "28101", "28215", "28219", "28203"
    table = [
        (shaking(higashinada, "4"), None),
        (shaking(higashinada, "5-"), KOBE_ALL),
        (shaking(miki, "5-"), KOBE_ALL),
        (shaking(sanda, "6+"), KOBE_ALL),
        (shaking(akashi, "6+"), None),
        (tsunami("521", "advisory"), ("非常招集を検討", None)),
        (tsunami("521", "warning"), KOBE_ALL),
        (tsunami("521", "major"), KOBE_ALL),
        (tsunami("520", "major"), None),
    ]
    assert [level(code, state) for state, _ in table] == [expected for _, expected in table]


def test_sanuki_calls_all_433_staff_at_6_lower_or_at_a_warning():
    table = [
        (shaking(SANUKI, "5+"), None),
        (shaking(SANUKI, "6-"), SANUKI_ALL),
        (shaking("37201", "7"), None),
        (tsunami("590", "advisory"), None),
        (tsunami("590", "warning"), SANUKI_ALL),
        (tsunami("590", "major"), SANUKI_ALL),
    ]
    assert [level(SANUKI, state) for state, _ in table] == [expected for _, expected in table]


def test_an_intensity_from_elsewhere_is_not_passed_off_as_the_citys_own():
    assert called(KOBE, shaking("28101", "5+"))["because"] == ["intensity 5+"]
    assert called(KOBE, shaking("28219", "5+"))["because"] == ["intensity 5+ in 三田市"]
    assert called(KOBE, shaking("28", "5+"))["because"] == ["intensity 5+ in 兵庫県"]


def test_a_ward_is_called_out_with_its_city_when_another_wards_coast_is_warned():
    kitakyushu, wakamatsu, suo_nada = "40100", "40103", "710"
    declare("staffing", {"code": kitakyushu, "rank": 1, "name": "第1配備", "tsunami": "warning"})
    state = tsunami(suo_nada, "warning")
    assert alerts_for(Jurisdiction.objects.ensure(wakamatsu), state) == []
    assert level(wakamatsu, state) == ("第1配備", None)


def test_a_weather_warning_for_a_ward_counts_for_its_city_and_the_reverse():
    for code in (KOBE, KOBE_KITA):
        declare("staffing", {"code": code, "rank": 9, "name": "水防", "weather": "大雨|"})
    assert level(KOBE, weather("大雨警報", "28101")) == ("水防", None)
    assert level(KOBE_KITA, weather("大雨警報", KOBE)) == ("水防", None)
    assert level(KOBE_KITA, weather("大雨警報", "28101")) is None
    assert level(KOBE, weather("波浪警報", KOBE)) is None


def test_an_installation_with_the_older_rules_gets_the_corrected_ones_when_it_loads_again(plans):
    [plan] = [plan for plan in plans if plan.path.parent.name == "kanagawa"]
    released = [
        {"code": "14", "rank": 2, "name": "第1次応急体制", "staff": 539, "weather": "特別警報"},
        {"code": "14", "rank": 4, "name": "第1次本部体制", "staff": 3552},
    ]
    older = replace(plan, steps=[regions.Step(plan.name, "staffing", facts) for facts in released])
    seen = []
    for region in (older, plan):
        regions.load(region, Console(file=io.StringIO()))
        seen.append([level(KANAGAWA, weather(name)) for name in ("大雨特別警報", "波浪特別警報")])
    assert seen == [[RESPONSE_1, RESPONSE_1], [HEADQUARTERS_1, None]]


@needs_data
def test_the_nankai_drill_gives_kanagawa_its_highest_staffing():
    assert level(KANAGAWA, samples("official/32-39_12_0*.xml")) == HEADQUARTERS_2


@needs_data
def test_a_foreshock_does_not_hide_the_first_report_of_the_main_shock():
    nanao = "17202"
    declare("staffing", {"code": nanao, "rank": 1, "name": "全員", "intensity": "6-"})
    first = parse((DATA / "jma/2024-01-01_noto/20240101071341_VXSE51.xml").read_bytes())
    now = datetime.fromisoformat(first["control_time"])
    foreshock = first | {
        "title": "震源・震度に関する情報",
        "event_id": "earlier",
        "control_time": (now - timedelta(minutes=4)).isoformat(),
        "intensities": {"17": "3", nanao: "3"},
    }
    assert level(nanao, fold([foreshock, first], now)) == ("全員", None)
