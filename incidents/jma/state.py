"""Reduces a set of JMA telegrams to the warnings in force.

The result does not depend on the telegrams' order or on repeats.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from incidents.jma.areas import area_name
from incidents.jma.telegrams import INTENSITIES, Forecast, Gauge, Kind, Telegram, moment

Class = Literal["advisory", "warning", "major"]
ArrivalState = Literal["expected", "imminent", "arriving", "arrived"]
CLASSES: tuple[Class, ...] = ("advisory", "warning", "major")
IN_FORCE: dict[str, Class] = {"62": "advisory", "51": "warning", "52": "major", "53": "major"}
NOT_IN_FORCE = {"00", "50", "60", "71", "72", "73"}
# The least height that each class stands for, and the top of JMA's scale.
LEAST_M: dict[Class, float] = {"advisory": 1, "warning": 3, "major": 5}
TOP_M = 10.0
SHAKING_COUNTS_FOR = timedelta(hours=24)
# 北海道・三陸沖後発地震注意情報 asks for a week of readiness, and no telegram ends it.
SUBSEQUENT_QUAKE_COUNTS_FOR = timedelta(days=7)


class Alert(NamedTuple):
    area_code: str
    name: str
    level: Class
    wave_m: float
    wave_text: str | None = None
    # 巨大 and 10 m超 have no upper limit.
    lower_bound: bool = False
    arrival: datetime | None = None
    # Whether the wave has come, by JMA's inference or observation.
    arriving: bool = False
    issued: datetime | None = None
    # A later warning telegram left this area out, which may or may not mean a lift.
    unconfirmed: bool = False
    arrival_state: ArrivalState | None = None
    # When the earthquake struck.
    origin_time: datetime | None = None
    # Names the telegram that last raised it, so it changes exactly when staff must be woken again.
    alarm: str = ""


class Quake(NamedTuple):
    # By prefecture, municipality or ward code.
    intensities: dict[str, str]
    # The codes whose intensity is presumed, not measured.
    presumed: frozenset[str] = frozenset()
    origin_time: datetime | None = None


class State(NamedTuple):
    alerts: dict[str, Alert]
    gauges: list[Gauge]
    intensities: dict[str, str]
    weather: dict[str, set[str]]
    nankai: str | None
    # The recent earthquakes. `intensities` has the strongest of them at each code.
    quakes: Sequence[Quake] = ()
    # For each area in force, JMA's estimate for its coast and the offshore stations.
    offshore: Mapping[str, list[Gauge]] = {}
    # When 北海道・三陸沖後発地震注意情報 was issued, while it counts.
    subsequent_quake: datetime | None = None


def severity(alert: Alert) -> tuple[int, float, bool]:
    return CLASSES.index(alert.level), alert.wave_m, alert.lower_bound


def gravity(alert: Alert) -> str:
    """The class and the height as one word: warning:3, or major:10+ for a height with no upper limit."""
    return f"{alert.level}:{alert.wave_m:g}{'+' if alert.lower_bound else ''}"


def fold(telegrams: Iterable[Telegram], now: datetime) -> State:
    """`now` only decides which earthquake reports are recent. A warning never times out."""
    # Within one second, a warning outranks the information that repeats it, and a cancellation comes last.
    ordered = sorted(
        telegrams,
        key=lambda each: (
            moment(each["control_time"]),
            each["info_type"] == "取消",
            each["kind"] == "warning",
            repr(each),
        ),
    )
    alerts: dict[str, Alert] = {}
    gauges = []
    offshore: dict[str, list[Gauge]] = {}
    for series in _series(
        [each for each in ordered if each["kind"] in ("warning", "information", "offshore")]
    ):
        found = _alerts(series)
        gauges += [gauge for gauge in _gauges(series, "information") if gauge["area_code"] in found]
        for gauge in _gauges(series, "offshore"):
            for code in found:
                if gauge["area_code"] in (code, ""):
                    offshore.setdefault(code, []).append(gauge)
        alerts |= {code: max([alert, alerts.get(code, alert)], key=severity) for code, alert in found.items()}
    nankai = [
        each["nankai"]
        for each in _standing([each for each in ordered if each["kind"] == "nankai"])
        if each["nankai"]
    ]
    recent = [
        each
        for each in ordered
        if each["kind"] == "intensity" and now - moment(each["control_time"]) < SHAKING_COUNTS_FOR
    ]
    quakes = [_quake(series) for series in _series(recent)]
    return State(
        alerts=alerts,
        gauges=gauges,
        intensities=_strongest(quake.intensities for quake in quakes),
        weather=_weather(ordered),
        nankai=nankai[-1] if nankai else None,
        quakes=quakes,
        offshore=offshore,
        subsequent_quake=_subsequent_quake(ordered, now),
    )


def _series(telegrams: list[Telegram]) -> list[list[Telegram]]:
    """An EventID is a list that can grow, so telegrams that share any of it are one series."""
    groups: list[set[str]] = []
    for events in (set(each["event_id"].split() or [""]) for each in telegrams):
        groups = [group for group in groups if not group & events] + [
            events.union(*(group for group in groups if group & events))
        ]
    return [
        [each for each in telegrams if (each["event_id"].split() or [""])[0] in group] for group in groups
    ]


def _standing(telegrams: list[Telegram]) -> list[Telegram]:
    """Those after the last cancellation."""
    return telegrams[
        max((index + 1 for index, each in enumerate(telegrams) if each["info_type"] == "取消"), default=0) :
    ]


def _alerts(series: list[Telegram]) -> dict[str, Alert]:
    alerts: dict[str, Alert] = {}
    origin_time = None
    # Cancelling information leaves the warning that it repeated.
    for telegram in _standing(
        [each for each in series if each["kind"] == "warning" or each["info_type"] != "取消"]
    ):
        if stamp := telegram.get("origin_time"):
            origin_time = moment(stamp)
        if telegram["kind"] == "warning":
            alerts = {code: alert._replace(unconfirmed=True) for code, alert in alerts.items()}
        for code, forecast in telegram["areas"].items():
            if forecast["kind_code"] in IN_FORCE:
                alert = _alert(code, forecast, moment(telegram["report_time"]))
                alerts[code] = alert._replace(alarm=_alarm(alert, alerts.get(code), telegram))
            elif forecast["kind_code"] in NOT_IN_FORCE:
                alerts.pop(code, None)
    return {code: alert._replace(origin_time=origin_time) for code, alert in alerts.items()}


def _alarm(alert: Alert, before: Alert | None, telegram: Telegram) -> str:
    if before and severity(alert) <= severity(before):
        return before.alarm
    return f"{alert.area_code}/{gravity(alert)}/{moment(telegram['control_time']).timestamp():.0f}"


def _alert(code: str, forecast: Forecast, issued: datetime) -> Alert:
    level = IN_FORCE[forecast["kind_code"]]
    said = forecast["height_text"] or ""
    try:
        wave_m = float(forecast["height_value"] or "nan")
    except ValueError:
        wave_m = math.nan
    unlimited = "超" in said or "巨大" in said or (level == "major" and math.isnan(wave_m))
    wave_m = TOP_M if unlimited else LEAST_M[level] if math.isnan(wave_m) else min(max(wave_m, 0), 40)
    arrival = moment(forecast["arrival_time"]) if forecast["arrival_time"] else None
    arrival_state = _arrival_state(forecast)
    return Alert(
        area_code=code,
        name=forecast["name"] or area_name(code),
        level=level,
        wave_m=wave_m,
        wave_text=said or None,
        lower_bound=unlimited,
        arrival=arrival,
        arriving=arrival_state in ("arriving", "arrived"),
        issued=issued,
        arrival_state=arrival_state,
    )


def _arrival_state(forecast: Forecast) -> ArrivalState | None:
    condition = forecast["arrival_condition"]
    if not condition:
        return "expected" if forecast["arrival_time"] else None
    if "到達を確認" in condition:
        return "arrived"
    # Older telegrams say 既に津波到達と推測.
    if "到達中" in condition or "既に" in condition:
        return "arriving"
    # ただちに津波来襲と予測. New wording counts as this too: urgent, with no claim that the wave has come.
    return "imminent"


def _gauges(series: list[Telegram], kind: Kind) -> list[Gauge]:
    information = _standing([each for each in series if each["kind"] == kind])
    return list(
        {
            (gauge["observed"], gauge["name"]): gauge for each in information for gauge in each["gauges"]
        }.values()
    )


def _quake(series: list[Telegram]) -> Quake:
    """From the latest report of each title."""
    latest = []
    for title in {each["title"] for each in series}:
        latest += _standing([each for each in series if each["title"] == title])[-1:]
    intensities = _strongest(each["intensities"] for each in latest)
    measured = {
        (code, felt)
        for each in latest
        for code, felt in each["intensities"].items()
        if code not in each.get("presumed", [])
    }
    return Quake(
        intensities=intensities,
        presumed=frozenset(code for code, felt in intensities.items() if (code, felt) not in measured),
        origin_time=min(
            (moment(stamp) for each in latest if (stamp := each.get("origin_time"))), default=None
        ),
    )


def _strongest(reports: Iterable[dict[str, str]]) -> dict[str, str]:
    strongest: dict[str, str] = {}
    for intensities in reports:
        for code, felt in intensities.items():
            strongest[code] = max(felt, strongest.get(code, felt), key=INTENSITIES.index)
    return strongest


def _subsequent_quake(telegrams: list[Telegram], now: datetime) -> datetime | None:
    standing = _standing([each for each in telegrams if each["kind"] == "subsequent_quake"])
    if not standing:
        return None
    issued = moment(standing[-1]["report_time"])
    return issued if now - issued < SUBSEQUENT_QUAKE_COUNTS_FOR else None


def _weather(telegrams: list[Telegram]) -> dict[str, set[str]]:
    latest = {(each["title"], code): names for each in telegrams for code, names in each["weather"].items()}
    found: dict[str, set[str]] = {}
    for (_, code), names in latest.items():
        found.setdefault(code, set()).update(names)
    return found
