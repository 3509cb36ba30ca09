"""Builds the public responses for warnings and evacuation orders.

Given a drill, they show what that drill's staff see.
"""

from typing import Any, Literal, TypedDict, cast

from django.utils import timezone

from geo.api.timestamps import stamp
from geo.models import Jurisdiction
from geo.provenance import Provenance, provenance
from geo.text import Text, say
from incidents.drills import DRILL
from incidents.jma import bulletins, feed_watcher
from incidents.jma.areas import area_name
from incidents.jma.state import ArrivalState, Class
from incidents.models import Drill
from incidents.orders import steps as orders
from incidents.orders.situation import alerts_for
from incidents.orders.steps import OrderRow

RELAY = Text(
    "Takadai relays JMA's warnings, and forecasts nothing.",
    "気象庁の発表を伝えるもので、Takadai は予報を行いません。",
)
JMA = {"title": "津波警報・注意報", "credit": "気象庁", "date": None, "accuracy": None, "note": None}

WarningRow = TypedDict(
    "WarningRow",
    {
        "area_code": str,
        "name": str,
        "class": Class,
        "wave_m": float,
        "wave_text": str | None,
        "lower_bound": bool,
        "arrival": str | None,
        "arriving": bool,
        "arrival_state": ArrivalState | None,
        "issued": str | None,
        "origin_time": str | None,
        "unconfirmed": bool,
    },
)


class Silence(TypedDict):
    name: str
    reason: Literal["feed", "database"]
    note: str


class WarningsSummary(TypedDict):
    drill: bool
    warnings: int | None
    known: bool
    known_until: str | None
    areas: list[str]
    area_names: list[str]
    areas_confirmed: bool


class Warnings(Provenance):
    summary: WarningsSummary
    results: list[WarningRow]
    unknown: list[Silence]


class Listed(TypedDict):
    drill: bool


class Orders(Provenance):
    summary: Listed
    results: list[OrderRow]
    unknown: list[Silence]


def about(place: Jurisdiction | None, drill: Drill | None, *caveats: Text) -> Provenance:
    return provenance([], [DRILL, *caveats] if drill else list(caveats), place)


def warnings(place: Jurisdiction | None, drill: Drill | None) -> Warnings:
    alerts = alerts_for(place, bulletins.current(drill))
    until = feed_watcher.known_until()
    known = bool(drill) or feed_watcher.is_known(until)
    areas, confirmed = bulletins.areas_of(place) if place else ([], False)
    since = until and timezone.localtime(until).strftime("%m/%d %H:%M")
    note = (
        say(f"Warnings are not known since {since}.", f"{since} 以降の警報の状況は不明です。")
        if since
        else say(
            "JMA's feed has never been received, so warnings are not known.",
            "気象庁の情報を受信していないため、警報の状況は不明です。",
        )
    )
    return {
        "summary": {
            "drill": bool(drill),
            "warnings": len(alerts) if alerts or known else None,
            "known": known,
            "known_until": stamp(until) if until else None,
            "areas": areas,
            "area_names": [area_name(area) for area in areas],
            "areas_confirmed": confirmed,
        },
        "results": [cast(WarningRow, bulletins.described(alert)) for alert in alerts],
        "unknown": [] if known else [{"name": "JMA", "reason": "feed", "note": note}],
        **about(place, drill, RELAY),
        "sources": cast(Any, [JMA]),
    }


def listed_orders(place: Jurisdiction | None, drill: Drill | None, history: bool = False) -> Orders:
    found = orders.history(place, drill)[:1000] if history else orders.in_force(place, drill)
    return {
        "summary": {"drill": bool(drill)},
        "results": [orders.row(order) for order in found],
        "unknown": [],
        **about(place, drill),
    }
