"""Tells the residents' questions, `place` and `route`, which warning and orders are in force."""

from datetime import datetime

from geo.models import Jurisdiction
from incidents.jma import bulletins
from incidents.jma.state import Alert
from incidents.models import Drill
from incidents.orders.situation import alerts_for, situation_of
from incidents.orders.steps import areas_in_force
from incidents.practice import practised
from tsunami.hazards.in_force import CoastWarning, InForce


def read_in_force(place: Jurisdiction, practice: str | None) -> InForce:
    return in_force_for(place, practised(practice, place) if practice else None)


def in_force_for(place: Jurisdiction, drill: Drill | None) -> InForce:
    state = bulletins.current(drill)
    now = bulletins.clock(drill)
    situation = situation_of(place, drill)

    def warning_at(where: Jurisdiction) -> CoastWarning | None:
        return _gravest(alerts_for(where, state), now) if state.alerts else None

    return InForce(
        warning=_gravest(situation.alerts, now),
        orders=areas_in_force(place.code, drill),
        known=situation.known,
        outdated=situation.outdated,
        practice=bool(drill),
        warning_at=warning_at,
    )


def _gravest(alerts: list[Alert], now: datetime) -> CoastWarning | None:
    """Of a municipality's coasts, given the gravest first: the highest wave, and the soonest."""
    if not alerts:
        return None
    timed = [(left_s, alert) for alert in alerts if (left_s := _time_left_s(alert, now)) is not None]
    time_left_s, soonest = min(timed, key=lambda pair: pair[0]) if timed else (None, alerts[0])
    gravest = alerts[0]
    return CoastWarning(
        level=gravest.level,
        name=gravest.name,
        wave_m=max(alert.wave_m for alert in alerts),
        wave_text=gravest.wave_text,
        lower_bound=any(alert.lower_bound for alert in alerts),
        arrival=soonest.arrival,
        arrival_state=soonest.arrival_state,
        time_left_s=time_left_s,
    )


def _time_left_s(alert: Alert, now: datetime) -> float | None:
    if alert.arrival and not alert.arriving:
        return max((alert.arrival - now).total_seconds(), 0)
    return 0 if alert.arrival_state else None
