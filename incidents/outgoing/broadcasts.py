"""Announcements over the outdoor speakers, and the radio log. Takadai keys no transmitter."""

import re
import tomllib
from typing import NamedTuple, TypedDict

from django.conf import settings
from django.contrib.gis.geos import GEOSGeometry
from django.db import transaction

from evacuation.analyses import hearing
from geo.api.timestamps import stamp
from geo.db.locks import Lock
from geo.models import Jurisdiction
from incidents.jma.state import Alert
from incidents.models import Broadcast, Drill, Order, Template

WARNINGS = {"advisory": "津波注意報", "warning": "津波警報", "major": "大津波警報"}
DRILL_CALL = "訓練、訓練。これは訓練放送です。"
NAMED_AT_MOST = 6


class Area(NamedTuple):
    name: str
    geom: GEOSGeometry | None


class Announcement(TypedDict):
    name: str
    template: str
    text: str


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


def announcements(
    place: Jurisdiction, alert: Alert | None, order: Order | None, drill: Drill | None = None
) -> list[Announcement]:
    templates = tomllib.loads((settings.BUNDLED_DATA / "announcements.toml").read_text(encoding="utf-8"))
    templates |= dict(Template.objects.filter(jurisdiction=place).values_list("name", "text"))
    names = [*order.zones.values(), *order.towns.values()] if order else []
    districts = "、".join(dict.fromkeys(names[:NAMED_AT_MOST]))
    if len(names) > NAMED_AT_MOST:
        districts += "など"
    words = {
        "city": place.name,
        "warning": WARNINGS[alert.level] if alert else "（警報の種類）",
        "districts": districts or "（対象の地区）",
        "order": Order.Kind(order.kind if order else "evacuate").label,
    }
    return [
        {
            "name": name,
            "template": text,
            "text": re.sub(r"\{(\w+)\}", lambda found: words.get(found[1], found[0]), text),
        }
        for name, text in templates.items()
    ]


def row(broadcast: Broadcast) -> BroadcastRow:
    """Hiratsuka's order of priority: urgent before ordinary, and within each, all-city before by district."""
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
    }


def log(place: Jurisdiction, drill: Drill | None) -> list[BroadcastRow]:
    """Those waiting, in the order to send them; then those sent, the latest first."""
    rows = [
        row(each) for each in Broadcast.objects.filter(jurisdiction=place, drill=drill).order_by("-id")[:1000]
    ]
    return sorted(
        rows, key=lambda each: (5, -each["id"]) if each["sent_at"] else (each["priority"], each["id"])
    )


@transaction.atomic
def queue(
    place: Jurisdiction, drill: Drill | None, who: str, key: str, text: str, urgent: bool, area: Area | None
) -> Broadcast:
    Lock.ORDER.take(place.code)
    used = hearing.broadcast(place, area.geom)["results"] if area else None
    stations = (
        [each.facility.name for each in hearing.speakers_of(place)]
        if used is None
        else [each["name"] for each in used]
    )
    facts = {
        "who": who,
        "text": DRILL_CALL + text if drill else text,
        "urgent": urgent,
        "districts": area.name if area else "",
        "stations": stations,
    }
    return Broadcast.objects.get_or_create(jurisdiction=place, drill=drill, key=key, defaults=facts)[0]
