"""The warning that an officer acts under, and the check that it has not changed since they looked."""

import re
from typing import NamedTuple, cast

from geo.errors import Conflict
from geo.models import Jurisdiction
from geo.text import say
from incidents.jma import bulletins, feed_watcher
from incidents.jma.state import CLASSES, LEAST_M, TOP_M, Alert, Class, State, gravity, severity
from incidents.models import Drill
from tsunami.hazards.levels import CLASS_NAMES

NO_WARNING = "none"
TOKEN = re.compile(rf"^({'|'.join(CLASSES)}):([0-9.]+)(\+?)$|^{NO_WARNING}$")


class Situation(NamedTuple):
    # The gravest first.
    alerts: list[Alert]
    known: bool
    # The feed was followed and has fallen silent. Where it never was, staff enter each telegram themselves.
    outdated: bool

    @property
    def alert(self) -> Alert | None:
        return self.alerts[0] if self.alerts else None

    @property
    def token(self) -> str:
        """What a confirmation quotes. It changes with the class and the height, not with each telegram."""
        return gravity(self.alert) if self.alert else NO_WARNING


def alerts_for(place: Jurisdiction | None, state: State) -> list[Alert]:
    """The gravest first."""
    areas = bulletins.areas_of(place)[0] if place else state.alerts
    return sorted(
        (alert for code, alert in state.alerts.items() if code in areas), key=severity, reverse=True
    )


def situation_of(place: Jurisdiction, drill: Drill | None) -> Situation:
    until = feed_watcher.known_until()
    known = bool(drill) or feed_watcher.is_known(until)
    state = bulletins.current(drill)
    return Situation(alerts_for(place, state) if state.alerts else [], known, not known and until is not None)


def gravest(alerts: list[Alert], assume: Class | None) -> Alert | None:
    """`assume` stands in for a telegram, after strong or long shaking. It can only raise the class."""
    if assume and not (alerts and CLASSES.index(alerts[0].level) >= CLASSES.index(assume)):
        unlimited = assume == "major"
        return Alert("", "", assume, TOP_M if unlimited else LEAST_M[assume], lower_bound=unlimited)
    return alerts[0] if alerts else None


def in_words(token: str) -> str:
    found = TOKEN.match(token)
    if not found or not found[1]:
        return say("no warning on record", "警報・注意報の受信なし")
    level, wave_m, unlimited = found.groups()
    name = CLASS_NAMES[level]
    if unlimited:
        return say(f"{name.en} (over {wave_m} m, or huge)", f"{name.ja}（{wave_m} m 超・巨大）")
    return say(f"{name.en} ({wave_m} m)", f"{name.ja}（{wave_m} m）")


def require_unchanged(now: Situation, seen: str | None, seen_class: Class | None) -> None:
    """A program may quote only the class that it answers. That is out of date once the class has risen."""
    if seen is not None and seen != now.token:
        raise _changed(in_words(seen), now)
    if seen_class and now.alert and CLASSES.index(seen_class) < CLASSES.index(now.alert.level):
        raise _changed(str(CLASS_NAMES[seen_class]), now)


def _changed(was: str, now: Situation) -> Conflict:
    return Conflict(
        say(
            f"Nothing was done, because the warning has changed: {was} → {in_words(now.token)}.",
            f"警報が変わったため、操作は実行していません。{was} → {in_words(now.token)}",
        )
    )


def require_named(now: Situation, despite: str | None) -> None:
    """Before a lift."""
    if now.alert and despite != now.alert.level:
        name = in_words(now.token)
        raise Conflict(
            say(
                f"{name} is still in force. To lift the order all the same, send despite={now.alert.level}.",
                f"{name}が継続中です。それでも解除するには、despite={now.alert.level} を指定してください。",
            )
        )


def class_to_record(now: Situation, stated: str | None) -> Class | None:
    """JMA's own. The sender's word counts only where Takadai cannot know."""
    if now.alert:
        return now.alert.level
    return None if now.known else cast(Class | None, stated)
