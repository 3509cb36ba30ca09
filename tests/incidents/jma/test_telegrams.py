import json
import random
from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geo.errors import BadFile, BadValue
from incidents.jma.state import fold
from incidents.jma.telegrams import parse
from incidents.models import Bulletin
from tests.fuzz.seeds import TELEGRAMS
from tests.incidents.telegrams import START, STEPS, telegram
from tests.real import DATA, needs_data


def read(pattern):
    found = [parse(path.read_bytes()) for path in sorted((DATA / "jma").glob(pattern))]
    assert found
    return found


def classes(telegrams):
    return {code: alert.level for code, alert in fold(telegrams, START).alerts.items()}


@needs_data
def test_every_warning_telegram_parses_to_the_expected_values():
    expected = json.loads((DATA / "expected" / "jma_bulletins.json").read_bytes())
    assert len(expected) == 21
    for name, facts in expected.items():
        parsed = parse((DATA / name).read_bytes())
        assert {key: parsed[key] for key in facts} == facts, name


@needs_data
@pytest.mark.parametrize(
    "pattern",
    [
        "2022*/*",
        "2024*/*",
        "official/32-39_11_*",
        "official/32-39_12_*",
        "official/32-39_13_*",
        "official/38-39_*",
    ],
)
def test_any_shuffle_or_repetition_of_a_sequence_ends_in_the_same_state(pattern):
    sequence, shuffler = read(pattern), random.Random(1)
    for length in range(1, len(sequence) + 1):
        mixed = sequence[:length] + shuffler.choices(sequence[:length], k=3)
        shuffler.shuffle(mixed)
        assert fold(mixed, START) == fold(sequence[:length], START)


@given(
    st.lists(
        st.tuples(
            st.sampled_from(list(STEPS)),
            st.integers(0, 5),
            st.sampled_from(["330", "312"]),
            st.sampled_from(["A", "B", "A B"]),
        )
    ),
    st.randoms(),
)
def test_the_order_of_arrival_never_matters(steps, shuffler):
    sequence = [parse(telegram(*step)) for step in steps]
    assert fold(shuffler.sample(sequence * 2, 2 * len(sequence)), START) == fold(sequence, START)


@needs_data
def test_an_advisory_issued_as_one_event_is_lifted_as_two():
    issued, lifted = read("official/38-39_02_0?_*VTSE41.xml")
    assert (set(classes([issued]).values()), classes([issued, lifted])) == ({"advisory"}, {})


@needs_data
def test_a_cancellation_withdraws_only_its_own_kind():
    [of_warning], [of_information] = read("official/38-39_03_01_*"), read("official/38-39_03_02_*")
    for cancellation, left in [(of_warning, {}), (of_information, {"330": "warning"})]:
        issued = parse(
            telegram("warning", event=cancellation["event_id"], start=START.replace(year=2021, month=1))
        )
        assert (cancellation["info_type"], classes([issued, cancellation])) == ("取消", left)


def test_another_events_telegram_lifts_nothing_and_an_area_left_out_is_kept_and_flagged():
    warned = parse(telegram("warning"))
    assert classes([warned, parse(telegram("lift", 5, event="B"))]) == {"330": "warning"}
    assert fold([warned, parse(telegram("advisory", 5, area="312"))], START).alerts["330"].unconfirmed


@pytest.mark.parametrize(
    ("first_height", "state", "arriving", "timed"),
    [
        ("{time}", "expected", False, True),
        ("{time}<Condition>ただちに津波来襲と予測</Condition>", "imminent", False, True),
        ("<Condition>津波到達中と推測</Condition>", "arriving", True, False),
        ("<Condition>既に津波到達と推測</Condition>", "arriving", True, False),
        ("<Condition>第１波の到達を確認</Condition>", "arrived", True, False),
        ("", None, False, False),
    ],
)
def test_only_a_wave_that_has_come_is_arriving(first_height, state, arriving, timed):
    time = "<ArrivalTime>2026-03-01T03:40:00+09:00</ArrivalTime>"
    content = telegram("warning").decode().replace(time, first_height.format(time=time))
    alert = fold([parse(content.encode())], START).alerts["330"]
    assert (alert.arrival_state, alert.arriving, bool(alert.arrival)) == (state, arriving, timed)


@needs_data
def test_heights_in_words_tides_observations_intensity_weather_and_nankai():
    first = fold(read("official/32-39_11_0[23]_*"), START)
    assert [(first.alerts[code].wave_m, first.alerts[code].lower_bound) for code in ("210", "101")] == [
        (10, True),
        (3, False),
    ]
    assert first.alerts["210"].arriving
    assert (
        next(gauge["high_tide"] for gauge in first.gauges if gauge["name"] == "宮古")
        == "2011-03-11T19:43:00+09:00"
    )
    assert any(
        alert.lower_bound and "超" in alert.wave_text
        for alert in fold(read("official/32-39_11_11_*"), START).alerts.values()
    )
    noto = fold(read("2024*/20240101*"), START.replace(year=2024, month=1, day=1, hour=17))
    assert (
        noto.intensities["17384"],
        {"富山": "０．５ｍ"}.items()
        <= {g["name"]: g["height"] for g in noto.gauges if g["observed"]}.items(),
    ) == ("7", True)
    assert fold(read("official/74_01_04_*"), START).nankai == "120"
    assert "レベル４大雨危険警報" in fold(read("official/15_16_03_*"), START).weather["01214"]


@needs_data
def test_an_imminent_wave_keeps_its_time_and_its_earthquakes():
    alert = fold(read("official/32-39_12_02_*"), START).alerts["590"]
    assert (alert.arrival_state, alert.arriving) == ("imminent", False)
    assert alert.arrival == datetime.fromisoformat("2016-09-01T07:20+09:00")
    assert alert.origin_time == datetime.fromisoformat("2016-09-01T07:10+09:00")


def test_the_origin_time_is_the_first_earthquakes_and_outlasts_a_telegram_without_one():
    quakes = "".join(
        f"<Earthquake><OriginTime>2026-03-01T{time}:00+09:00</OriginTime></Earthquake>"
        for time in ("02:58", "02:31")
    )
    first = parse(telegram("advisory").replace(b"</Body>", f"{quakes}</Body>".encode()))
    alert = fold([first, parse(telegram("warning", 5))], START).alerts["330"]
    assert (alert.level, alert.origin_time) == ("warning", START - timedelta(minutes=29))


@needs_data
def test_an_unreported_municipality_is_presumed_to_have_5_lower_until_it_reports():
    kanegasaki, ugo, okura = "03381", "05463", "06365"
    first, second = read("official/32-35_06_0[34]_*")
    now = datetime.fromisoformat(second["control_time"])
    state = fold([first], now)
    assert state.quakes[0].presumed == {kanegasaki, ugo, okura}
    assert {state.intensities[code] for code in state.quakes[0].presumed} == {"5-"}
    assert fold([first, second], now).quakes[0].presumed == {kanegasaki, okura}


@needs_data
def test_offshore_observations_are_kept_apart_and_change_no_warning():
    warning, offshore = read("official/32-39_12_0[25]_*")
    cancelled = offshore | {"info_type": "取消", "gauges": [], "control_time": "2016-09-02T00:00:00Z"}
    alone, state = fold([warning], START), fold([warning, offshore], START)
    assert (state.alerts, state.gauges) == (alone.alerts, alone.gauges)
    estimate, *stations = state.offshore["610"]
    assert [estimate[key] for key in ("name", "arrival", "height")] == [
        "高知県",
        "2016-09-01T07:20:00+09:00",
        "巨大 重要",
    ]
    assert stations and all(station["observed"] for station in stations)
    assert fold([warning, offshore, cancelled], START) == alone


@needs_data
def test_the_subsequent_quake_advisory_counts_for_a_week_and_is_not_nankai_information():
    advisory = read("official/80_01_01_*")
    issued = datetime.fromisoformat("2024-07-18T16:30+09:00")
    during, after = (fold(advisory, issued + timedelta(days=days)) for days in (6.9, 7.1))
    assert (during.subsequent_quake, during.nankai, after.subsequent_quake) == (issued, None, None)


def test_a_telegram_as_the_first_release_stored_it_still_folds():
    forecast = {
        "name": "香川県",
        "kind_code": "51",
        "last_kind_code": "00",
        "height_text": "３ｍ",
        "height_value": "3",
        "height_condition": None,
        "arrival_time": "2026-03-01T03:10:00+09:00",
        "arrival_condition": "ただちに津波来襲と予測",
    }
    warning = {
        "kind": "warning",
        "title": "津波警報・注意報・予報a",
        "status": "通常",
        "info_type": "発表",
        "event_id": "A",
        "serial": "",
        "control_time": "2026-02-28T18:00:00Z",
        "report_time": "2026-03-01T03:00:00+09:00",
        "valid_time": None,
        "areas": {"590": forecast},
        "gauges": [],
        "intensities": {},
        "weather": {},
        "nankai": None,
    }
    shaking = warning | {"kind": "intensity", "title": "震度速報", "areas": {}, "intensities": {"37": "5-"}}
    state = fold([warning, shaking], START)
    alert = state.alerts["590"]
    assert (alert.level, alert.arrival_state, alert.arriving) == ("warning", "imminent", False)
    assert (alert.origin_time, state.intensities, state.quakes[0].presumed) == (None, {"37": "5-"}, set())


@needs_data
def test_every_sample_is_taken_or_skipped_with_a_note(load):
    for path in sorted((DATA / "jma" / "official").glob("*.xml")):
        report = load.file("bulletin", path, drill=True)
        used = path.stem[-6:] not in ("VGSK60", "VXSE42")
        assert (report.skipped, bool(report.warnings)) == (not used, not used), path.name
    assert not Bulletin.objects.filter(drill=None).exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (telegram("warning")[:200], "well-formed"),
        (b'<!DOCTYPE r [<!ENTITY a "b">]><r>&a;</r>', "DTD"),
        (b"<html/>", "not a JMA telegram"),
        (b" " * (6 << 20), "over 5 MB"),
        (telegram("warning").replace(b"+09:00", b""), "not a time"),
    ],
    ids=range(5),
)
def test_bad_xml_is_refused_clearly(load, tmp_path, content, cause):
    (tmp_path / "t.xml").write_bytes(content)
    with pytest.raises(BadFile, match=f"t.xml.*{cause}"):
        load.file("bulletin", tmp_path / "t.xml")


@given(st.integers(0, 700), st.binary(max_size=4))
def test_a_damaged_telegram_gives_a_state_or_a_clear_error(position, junk):
    content = telegram("warning")
    try:
        parsed = parse(content[:position] + junk + content[position + 2 :])
    except BadValue as error:
        assert str(error)
    else:
        assert all(alert.wave_m >= 0 for alert in fold([parsed], START).alerts.values())


def test_stations_are_read_in_one_pass_however_many_there_are():
    item = "<Item>" + "<Station/>" * 5000 + "<Area><Code>330</Code></Area></Item>"
    content = TELEGRAMS[0].replace("<Observation>", "<Observation>" + "<Item/>" * 20_000 + item)
    gauges = parse(content.encode())["gauges"]
    assert [(gauge["area_code"], gauge["observed"]) for gauge in gauges] == [("330", False)] + [
        ("330", True)
    ] * 5001
