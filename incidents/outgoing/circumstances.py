"""What is so now, for one government: all that an announcement may say, and is checked against."""

import unicodedata
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise

from django.utils import timezone

from geo.models import Jurisdiction
from incidents.jma import bulletins, feed_watcher, history
from incidents.jma.state import CLASSES, Alert, Class, severity
from incidents.models import Drill, Order
from incidents.orders import districts

WARNINGS = {"advisory": "津波注意報", "warning": "津波警報", "major": "大津波警報"}
ARRIVED = {"imminent": "ただちに来襲", "arriving": "到達中と推測", "arrived": "到達を確認"}
NAMED_AT_MOST = 12
# How long a lift or a downgrade is still news.
RECENT = timedelta(hours=24)
EARLIER_STEPS = 20


@dataclass(frozen=True)
class Circumstances:
    place: Jurisdiction
    # JMA's, the gravest first. A class that an officer only assumes is never among them.
    alerts: list[Alert]
    # Whether JMA's feed is being received.
    known: bool
    # The class that stood before the present one, or before the lift.
    former: Class | None
    changed_at: datetime | None
    # The arrival times that JMA gives for the place's coasts and tide stations.
    arrivals: list[datetime]
    # The order to announce: the place's own, or for a ward its city's.
    order: Order | None
    # The latest steps that concern the place, the newest first.
    steps: list[Order]

    @property
    def alert(self) -> Alert | None:
        return self.alerts[0] if self.alerts else None

    @property
    def soonest(self) -> Alert | None:
        """Of two coasts, the one that the wave reaches first."""
        told = [alert for alert in self.alerts if alert.arrival or alert.arrival_state]
        return min(told, key=_arrives, default=None)

    @property
    def downgraded(self) -> bool:
        return bool(
            self.alert and self.former and CLASSES.index(self.former) > CLASSES.index(self.alert.level)
        )

    @property
    def warning_lifted(self) -> bool:
        return bool(self.known and self.former and not self.alerts)

    @property
    def in_force(self) -> list[Order]:
        """A city's and its wards' orders can stand together."""
        latest = {step.jurisdiction_id: step for step in reversed(self.steps)}
        return [step for step in latest.values() if step.action != "lift"]

    @property
    def lifted(self) -> Order | None:
        """The recent lift that left the place with no order, unless a warning has come since."""
        if self.order or self.in_force or not self.steps:
            return None
        lift = self.steps[0]
        warned_again = self.alert and not self.downgraded and not self.is_news(lift)
        return lift if timezone.now() - lift.at < RECENT and not warned_again else None

    def is_news(self, step: Order) -> bool:
        """Whether it was taken since the warning's class last changed."""
        return self.changed_at is None or step.at > self.changed_at

    @cached_property
    def facts(self) -> dict[str, str]:
        """In the words that announcements use. An empty one is not so, or not known."""
        soonest = self.soonest
        state = soonest.arrival_state if soonest else None
        return {
            "warning": WARNINGS[self.alert.level] if self.alert else "",
            "wave": spoken_height(self.alert.wave_text) if self.alert else "",
            "time": spoken_time(soonest.arrival)
            if soonest and soonest.arrival and not soonest.arriving
            else "",
            "arrival_state": ARRIVED.get(state or "", ""),
            "order": Order.Kind(self.order.kind).label if self.order else "",
            "districts": districts.of_order(self.place, self.order, NAMED_AT_MOST) if self.order else "",
            "step": str(self.steps[0].pk) if self.steps else "",
        }


def _arrives(alert: Alert) -> tuple[bool, bool, float]:
    seconds = alert.arrival.timestamp() if alert.arrival else 0
    return not alert.arriving, alert.arrival_state != "imminent", seconds


def spoken_height(wave_text: str | None) -> str:
    """JMA's １０ｍ超 is read 10メートル超. 巨大 and 高い stay as they are."""
    return unicodedata.normalize("NFKC", wave_text or "").replace("m", "メートル")


def spoken_time(when: datetime) -> str:
    local = timezone.localtime(when)
    half = "午前" if local.hour < 12 else "午後"
    minutes = f"{local.minute}分" if local.minute else ""
    return f"{half}{local.hour % 12}時{minutes}"


def present(place: Jurisdiction, drill: Drill | None) -> Circumstances:
    areas = bulletins.areas_of(place)[0]
    state = bulletins.current(drill)
    alerts = _on_coasts(state.alerts, areas)
    stations = [
        datetime.fromisoformat(gauge["arrival"])
        for gauge in state.gauges
        if gauge["area_code"] in areas and gauge["arrival"]
    ]
    steps = _steps(place, drill)
    latest = {step.jurisdiction_id: step for step in reversed(steps)}
    standing = [latest[code] for code in place.lineage if code in latest and latest[code].action != "lift"]
    former, changed_at = _last_change(drill, areas, alerts[0].level if alerts else None)
    return Circumstances(
        place=place,
        alerts=alerts,
        known=bool(drill) or feed_watcher.is_known(feed_watcher.known_until()),
        former=former,
        changed_at=changed_at,
        arrivals=[alert.arrival for alert in alerts if alert.arrival] + stations,
        order=standing[0] if standing else None,
        steps=steps,
    )


def _on_coasts(alerts: dict[str, Alert], areas: list[str]) -> list[Alert]:
    return sorted((alerts[area] for area in areas if area in alerts), key=severity, reverse=True)


def _last_change(
    drill: Drill | None, areas: list[str], level: Class | None
) -> tuple[Class | None, datetime | None]:
    """The class before this one and when it changed, if that was recent."""
    moments = history.moments(drill)
    since = timezone.now() - RECENT
    for before, after in reversed(list(pairwise(moments))):
        if after.at < since:
            break
        # Information only repeats the warnings, and is many times as frequent.
        if after.kind == "warning":
            alerts = _on_coasts(before.alerts, areas)
            if (was := alerts[0].level if alerts else None) != level:
                return was, after.at
    return None, None


def _steps(place: Jurisdiction, drill: Drill | None) -> list[Order]:
    """Each government's latest step, however old, and the last few besides."""
    if place.kind not in (Jurisdiction.Kind.MUNICIPALITY, Jurisdiction.Kind.WARD):
        return []
    orders = Order.objects.filter(drill=drill, jurisdiction__in=[*place.codes, *place.lineage]).defer("geom")
    latest = orders.order_by("jurisdiction_id", "-id").distinct("jurisdiction_id").values("pk")
    recent = orders.order_by("-id").values("pk")[:EARLIER_STEPS]
    steps = list((orders.filter(pk__in=latest) | orders.filter(pk__in=recent)).order_by("-id"))
    # A city's order is a ward's concern only while it reaches into that ward.
    last_of_city = next((step for step in steps if step.jurisdiction_id not in place.codes), None)
    if last_of_city and not _reaches(last_of_city, place):
        return [step for step in steps if step.jurisdiction_id in place.codes]
    return steps


def _reaches(order: Order, ward: Jurisdiction) -> bool:
    """An order with no towns on record may reach anywhere."""
    towns = districts.ordered_towns(order)
    return order.whole == "city" or not towns or any(code.startswith(ward.code) for code in towns)
