"""Stores and replays JMA telegrams, and returns the current warning state."""

import hashlib
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from geo.db import revisions
from geo.db.locks import Lock
from geo.models import Jurisdiction
from incidents import drills, webhooks
from incidents.jma import state, telegrams
from incidents.jma.areas import bundled_areas, forecast_areas
from incidents.jma.state import Alert, State
from incidents.jma.telegrams import Telegram
from incidents.models import AreaWarning, Bulletin, Coast, Drill

# Tsunami telegrams count for ever. Others are looked at only this far back, since they are many.
LOOK_BACK = timedelta(days=14)
TSUNAMI = ("warning", "information")


class Received(NamedTuple):
    outcome: Literal["created", "unchanged", "skipped"]
    telegram: Telegram
    drill: Drill | None


def areas_of(place: Jurisdiction) -> tuple[list[str], bool]:
    """Its forecast areas, and whether it has confirmed any. Confirming adds to the bundled ones, and removes none."""
    own = [place.code]
    if place.kind == Jurisdiction.Kind.GROUP:
        own = [code for code in place.codes if code != place.code]
    areas = {area for code in own for area in bundled_areas(code)}
    added = _added_areas()
    confirmed = [added[code] for code in (*place.lineage, *own) if code in added]
    return sorted(areas.union(*confirmed)), bool(confirmed)


@revisions.remembered("incidents_coast", size=1)
def _added_areas() -> dict[str, list[str]]:
    return dict(Coast.objects.values_list("jurisdiction", "areas"))


@transaction.atomic
def receive(content: bytes, who: str, drill: Drill | None = None) -> Received:
    telegram = telegrams.parse(content)
    if telegram["kind"] is None:
        return Received("skipped", telegram, drill)
    if telegram["status"] != "通常":
        drill = drill or drills.current(None)
    Lock.BULLETIN.take()
    facts = {
        "who": who,
        "kind": telegram["kind"],
        "sent_at": telegrams.moment(telegram["control_time"]),
        "original": content,
        "facts": telegram,
    }
    _, new = Bulletin.objects.get_or_create(
        digest=hashlib.sha256(content).hexdigest(), drill=drill, defaults=facts
    )
    if new and drill is None and telegram["kind"] in TSUNAMI:
        _publish_changes()
    return Received("created" if new else "unchanged", telegram, drill)


@transaction.atomic
def replay(contents: Sequence[bytes], speed: float, who: str, place: Jurisdiction | None = None) -> Drill:
    """A new drill whose clock starts at the first telegram."""
    first = min(telegrams.moment(telegrams.parse(content)["control_time"]) for content in contents)
    drill = Drill.objects.create(jurisdiction=place, started_at=timezone.now(), clock_from=first, speed=speed)
    for content in contents:
        receive(content, who, drill)
    return drill


def clock(drill: Drill | None) -> datetime:
    """A drill's time runs from its replay's start, or else from its latest telegram."""
    now = timezone.now()
    if drill is None or drill.clock_from:
        return (drill and drill.clock(now)) or now
    latest = Bulletin.objects.filter(drill=drill).order_by("sent_at").values_list("sent_at", "at").last()
    return latest[0] + (now - latest[1]) if latest else now


def current(drill: Drill | None) -> State:
    now = clock(drill)
    counted = Bulletin.objects.filter(Q(kind__in=TSUNAMI) | Q(sent_at__gt=now - LOOK_BACK), drill=drill)
    if drill and drill.clock_from:
        counted = counted.filter(sent_at__lte=now)
    return _folded(
        tuple(counted.order_by("digest").values_list("digest", flat=True)),
        now.replace(second=0, microsecond=0),
    )


@lru_cache(maxsize=16)
def _folded(digests: tuple[str, ...], minute: datetime) -> State:
    return state.fold(Bulletin.objects.filter(digest__in=digests).values_list("facts", flat=True), minute)


def described(alert: Alert) -> dict[str, Any]:
    stamps = {
        name: when and timezone.localtime(when).isoformat()
        for name, when in (
            ("arrival", alert.arrival),
            ("issued", alert.issued),
            ("origin_time", alert.origin_time),
        )
    }
    plain = {
        name: getattr(alert, name)
        for name in ("area_code", "name", "wave_m", "wave_text", "lower_bound", "arriving", "unconfirmed")
    }
    return {**plain, "class": alert.level, **stamps, "arrival_state": alert.arrival_state}


def _publish_changes() -> None:
    before = {each.area_code: each.facts for each in AreaWarning.objects.all()}
    after = {code: described(alert) for code, alert in current(None).alerts.items()}
    AreaWarning.objects.all().delete()
    AreaWarning.objects.bulk_create(
        AreaWarning(code, forecast_areas().get(code, []), facts) for code, facts in after.items()
    )
    concerned = prefectures_concerned()
    for code in sorted(before.keys() | after.keys()):
        was, now = (
            [
                facts.get(code, {}).get(key)
                for key in ("class", "wave_m", "lower_bound", "arrival", "arrival_state")
            ]
            for facts in (before, after)
        )
        if was != now and code in concerned:
            facts = after.get(code) or before[code]
            webhooks.publish("warning", code, facts, code not in after, min(concerned[code]))


def prefectures_concerned() -> dict[str, set[str]]:
    """For each area, the prefectures of the loaded governments that it concerns."""
    loaded = Jurisdiction.objects.exclude(kind=Jurisdiction.Kind.GROUP).values_list("code", "coast__areas")
    concerned: dict[str, set[str]] = {}
    for code, confirmed in loaded:
        for area in bundled_areas(code) + (confirmed or []):
            concerned.setdefault(area, set()).add(code[:2])
    return concerned
