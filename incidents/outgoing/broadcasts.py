"""Announcements over the outdoor speakers, and the radio log. Takadai keys no transmitter."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, TypedDict

from django.contrib.gis.geos import GEOSGeometry
from django.db import transaction

from evacuation.analyses import hearing
from geo.api.timestamps import stamp
from geo.db.locks import Lock
from geo.errors import BadParameter, Conflict
from geo.models import Jurisdiction
from geo.text import Text, say
from incidents.jma.state import Alert
from incidents.models import Broadcast, Drill, Order, Template
from incidents.outgoing import circumstances, claims, wording
from incidents.outgoing.circumstances import Circumstances
from incidents.outgoing.wording import Wording

DRILL_CALL = "訓練、訓練。これは訓練放送です。"
FACTS = {
    "warning": Text("Warning", "警報"),
    "wave": Text("Height", "高さ"),
    "time": Text("Arrival", "到達予想"),
    "arrival_state": Text("The wave", "津波の到達"),
    "order": Text("Order", "発令"),
    "districts": Text("Districts", "対象地区"),
}


class Area(NamedTuple):
    name: str
    geom: GEOSGeometry | None


class Announcement(TypedDict):
    name: str
    template: str
    text: str
    # The text before it is repeated.
    once: str
    # The sentences of a saved template that are not so now, and were left out.
    left_out: list[str]
    facts: dict[str, str]


class BroadcastRow(TypedDict):
    id: int
    priority: int
    text: str
    urgent: bool
    districts: str | None
    stations: list[str]
    asked_at: str
    asked_by: str
    sent_at: str | None
    sent_by: str | None
    withdrawn_at: str | None
    withdrawn_by: str | None
    outdated: bool
    changes: list[str]


def announcements(
    place: Jurisdiction, alert: Alert | None, order: Order | None, drill: Drill | None = None
) -> list[Announcement]:
    """The templates that fit, the best first, then the other saved ones. An alert with no area is shaking alone."""
    stored = circumstances.present(place, drill)
    now = replace(stored, order=order or stored.order)
    shaking = bool(alert and not alert.area_code)
    if alert and not shaking:
        now = replace(
            now,
            alerts=[alert, *(each for each in now.alerts if each.area_code != alert.area_code)],
            arrivals=[*now.arrivals, alert.arrival] if alert.arrival else now.arrivals,
        )
    saved = dict(Template.objects.filter(jurisdiction=place).order_by("id").values_list("name", "text"))
    templates = {name: wording.phrases()["templates"][name] for name in wording.fitting(now, shaking)} | saved
    found: list[Announcement] = []
    for name, template in templates.items():
        words = Wording(now, shaking or name == "強い揺れ")
        once, left_out = words.refresh(template) if name in saved else (words.fill(template), [])
        found.append(
            {
                "name": name,
                "template": template,
                "text": wording.repeated(once) if claims.depends_on_facts(once) else once,
                "once": once,
                "left_out": left_out,
                "facts": stored.facts,
            }
        )
    return found


def changes(before: Mapping[str, str], now: Circumstances) -> list[str]:
    """What differs from the facts as they were, in words."""
    nothing = say("none", "なし")
    changed = {key for key, value in now.facts.items() if before.get(key, "") != value}
    said = [
        f"{label}: {before.get(key) or nothing} → {now.facts[key] or nothing}"
        for key, label in FACTS.items()
        if key in changed
    ]
    if "step" in changed and not changed & {"order", "districts"}:
        said.append(say("The order has been changed", "発令の内容が更新されました"))
    return said


def _is_waiting(broadcast: Broadcast) -> bool:
    return not (broadcast.sent_at or broadcast.withdrawn_at)


def _changes_since(broadcast: Broadcast, now: Circumstances | None) -> list[str]:
    if not (_is_waiting(broadcast) and claims.depends_on_facts(broadcast.text)):
        return []
    now = now or circumstances.present(broadcast.jurisdiction, broadcast.drill)
    if broadcast.facts is None:
        return list(dict.fromkeys(each.reason for each in claims.untruths(broadcast.text, now)))
    return changes(broadcast.facts, now)


def row(broadcast: Broadcast, now: Circumstances | None = None) -> BroadcastRow:
    """Hiratsuka's order of priority: urgent before ordinary, and within each, all-city before by district."""
    changed = _changes_since(broadcast, now)
    return {
        "id": broadcast.pk,
        "priority": (1 if broadcast.urgent else 3) + (1 if broadcast.districts else 0),
        "text": broadcast.text,
        "urgent": broadcast.urgent,
        "districts": broadcast.districts or None,
        "stations": broadcast.stations,
        "asked_at": stamp(broadcast.at),
        "asked_by": broadcast.who,
        "sent_at": stamp(broadcast.sent_at) if broadcast.sent_at else None,
        "sent_by": broadcast.sent_by or None,
        "withdrawn_at": stamp(broadcast.withdrawn_at) if broadcast.withdrawn_at else None,
        "withdrawn_by": broadcast.withdrawn_by or None,
        "outdated": bool(changed),
        "changes": changed,
    }


def log(place: Jurisdiction, drill: Drill | None) -> list[BroadcastRow]:
    """Those waiting, in the order to send them; then the outdated; then the sent and withdrawn, the latest first."""
    latest = list(Broadcast.objects.filter(jurisdiction=place, drill=drill).order_by("-id")[:1000])
    now = circumstances.present(place, drill) if any(map(_is_waiting, latest)) else None
    waiting = [row(each, now) for each in latest if _is_waiting(each)]
    waiting.sort(key=lambda each: (each["outdated"], each["priority"], each["id"]))
    return waiting + [row(each) for each in latest if not _is_waiting(each)]


@transaction.atomic
def queue(
    place: Jurisdiction,
    drill: Drill | None,
    who: str,
    key: str,
    text: str,
    urgent: bool,
    area: Area | None,
    seen: Mapping[str, str] | None = None,
    repeat: bool = False,
    heard_elsewhere: bool = False,
) -> Broadcast:
    """`seen` are the facts that the text was written for."""
    Lock.ORDER.take(place.code)
    if earlier := Broadcast.objects.filter(jurisdiction=place, drill=drill, key=key).first():
        return earlier
    now = circumstances.present(place, drill)
    text = Wording(now).fill(text)
    if not text.strip():
        raise BadParameter(
            "text",
            say("None of its facts is known now.", "文例に入れる情報がまだないため、放送文を作れません。"),
        )
    _require_true(text, now, seen, heard_elsewhere)
    if drill:
        text = DRILL_CALL + text
    return Broadcast.objects.create(
        jurisdiction=place,
        drill=drill,
        key=key,
        who=who,
        text=wording.repeated(text) if repeat else text,
        urgent=urgent,
        districts=area.name if area else "",
        stations=_stations(place, area),
        facts=now.facts,
    )


def _require_true(
    text: str, now: Circumstances, seen: Mapping[str, str] | None, heard_elsewhere: bool
) -> None:
    if seen is not None and claims.depends_on_facts(text) and (changed := changes(seen, now)):
        listed = say("; ", "、").join(changed)
        raise Conflict(
            say(
                f"Things have changed since this was written ({listed}). Read it again before you queue it.",
                f"放送文を作った後に状況が変わりました（{listed}）。読み直してから、もう一度放送待ちに入れてください。",
            )
        )
    untruths = claims.untruths(text, now)
    # Without the feed, an officer who has JMA's word by another route knows more than Takadai does.
    if heard_elsewhere and not now.known:
        untruths = [each for each in untruths if each.subject == "ordered"]
    if untruths:
        sentence = untruths[0].sentence.strip()
        reasons = " ".join(dict.fromkeys(each.reason for each in untruths))
        raise Conflict(
            say(
                f"“{sentence}” does not match what is on record. {reasons}",
                f"「{sentence}」は、現在の状況と合いません。{reasons}",
            )
        )


def _stations(place: Jurisdiction, area: Area | None) -> list[str]:
    """A ward shares its city's stations, and uses those that are heard in it."""
    if area:
        return [each["name"] for each in hearing.broadcast(place, area.geom)["results"]]
    if place.kind == Jurisdiction.Kind.WARD and place.geom:
        return _stations(place, Area(place.name, place.geom))
    return [each.facility.name for each in hearing.speakers_of(place)]
