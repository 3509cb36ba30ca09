"""What a government's plan says must be done by when, timed from the earthquake or the wave's arrival."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple, TypedDict

from django.utils import timezone
from rest_framework import serializers

from geo.api.timestamps import stamp
from geo.errors import BadParameter
from geo.imports.declarations import declaration
from geo.imports.engine import EnsuredJurisdiction
from geo.models import Jurisdiction, Source
from geo.text import say
from incidents.jma.state import Alert, State
from incidents.models import Deadline
from incidents.plan_rules import triggers

# The slug of the deadline at which crews start to leave the area that may flood.
WITHDRAWAL = "withdrawal"
DEFAULT_WITHDRAWAL_MIN = 10
WEEK_MIN = 7 * 24 * 60


class DeadlineFacts(triggers.Triggers):
    jurisdiction = EnsuredJurisdiction(help_text="The government.")
    slug = serializers.RegexField(
        r"^[a-z][a-z0-9-]*$", max_length=50, help_text=f"`{WITHDRAWAL}` is the crews' withdrawal."
    )
    name = serializers.CharField()
    action = serializers.CharField(default="", help_text="Who must do what.")
    after_quake_min = serializers.IntegerField(
        min_value=0, max_value=WEEK_MIN, default=None, help_text="Minutes after the earthquake."
    )
    before_arrival_min = serializers.IntegerField(
        min_value=0,
        max_value=WEEK_MIN,
        default=None,
        help_text="Minutes before the wave arrives. Given both times, the sooner counts.",
    )


@declaration("deadline", DeadlineFacts)
def set_deadline(jurisdiction: Jurisdiction, slug: str, source: Source | None, **facts: Any) -> Deadline:
    """Declare something that a government must do by a time."""
    if facts["after_quake_min"] is None and facts["before_arrival_min"] is None:
        raise BadParameter(
            "after_quake_min",
            say(
                "Give the minutes after the earthquake, the minutes before arrival, or both.",
                "地震発生から何分後か、津波到達の何分前か、またはその両方を指定してください。",
            ),
        )
    if not facts["tsunami"] and not facts["intensity"]:
        facts["tsunami"] = "advisory"
    return Deadline.objects.update_or_create(
        jurisdiction=jurisdiction, slug=slug, defaults={"neighbours": [], **facts}
    )[0]


class DeadlineRow(TypedDict):
    slug: str
    name: str
    action: str
    at: str | None
    # False while a time that it counts from is unknown. Any `at` is then the latest that it can be.
    complete: bool
    basis: str


class Limit(NamedTuple):
    """One of a deadline's times, and the sentence that explains it."""

    at: datetime | None
    basis: str


def deadlines(place: Jurisdiction, alerts: list[Alert], state: State | None = None) -> list[DeadlineRow]:
    """Those that apply now: the unknown first, then the soonest. Without `state`, shaking sets off none."""
    rows: dict[str, DeadlineRow] = {}
    for rule in _rules(place):
        if rule.slug in rows:
            continue
        warned = triggers.warned(alerts, rule.tsunami)
        shaken = triggers.shaken(rule.jurisdiction, state, rule.intensity, rule.neighbours) if state else []
        if warned or shaken:
            rows[rule.slug] = _row(rule, _origin_time(warned, shaken), alerts)
    return sorted(rows.values(), key=lambda row: row["at"] or "")


def withdrawal(rows: list[DeadlineRow]) -> str | None:
    """When crews start to withdraw, if that is known."""
    return next((row["at"] for row in rows if row["slug"] == WITHDRAWAL), None)


def _rules(place: Jurisdiction) -> list[Deadline]:
    """Of those with one slug, the first that applies counts."""
    declared = [
        rule
        for government in triggers.rule_makers(place)
        for rule in government.deadline_set.order_by("pk")  # In the order of the plan.
    ]
    default = Deadline(
        jurisdiction=place,
        slug=WITHDRAWAL,
        name=say("Crews withdraw", "活動隊の退避"),
        action=say(
            "All crews leave the area that may flood.",
            "すべての活動隊は、浸水のおそれのある区域から退避してください。",
        ),
        before_arrival_min=DEFAULT_WITHDRAWAL_MIN,
        tsunami="advisory",
    )
    return [*declared, default]


def _origin_time(warned: list[Alert], shaken: list[triggers.Shaking]) -> datetime | None:
    """Of the earthquake behind the warning, else of the latest that shook the place hard enough."""
    if behind_warning := [alert.origin_time for alert in warned if alert.origin_time]:
        return min(behind_warning)
    return max((shaking.origin_time for shaking in shaken if shaking.origin_time), default=None)


def _row(rule: Deadline, origin_time: datetime | None, alerts: list[Alert]) -> DeadlineRow:
    limits = []
    if rule.after_quake_min is not None:
        limits.append(_after_quake(rule.after_quake_min, origin_time))
    if rule.before_arrival_min is not None:
        limits.append(_before_arrival(rule.before_arrival_min, alerts))
    times = [limit.at for limit in limits if limit.at]
    complete = len(times) == len(limits)
    return {
        "slug": rule.slug,
        "name": rule.name,
        "action": rule.action,
        "at": stamp(min(times)) if times else None,
        "complete": complete,
        "basis": _basis(limits, may_be_sooner=bool(times) and not complete),
    }


def _after_quake(minutes: int, origin_time: datetime | None) -> Limit:
    when = _clock(origin_time)
    return Limit(
        origin_time + timedelta(minutes=minutes) if origin_time else None,
        say(f"{minutes} min after the earthquake ({when})", f"地震発生（{when}）の{minutes}分後"),
    )


def _before_arrival(minutes: int, alerts: list[Alert]) -> Limit:
    arrivals = [(alert.arrival, _clock(alert.arrival)) for alert in alerts if alert.arrival]
    # JMA gives no time for a wave that has come or is about to. The deadline has passed, and is not unknown.
    for alert in alerts:
        if alert.issued and alert.arriving:
            arrivals.append((alert.issued, say("already here", "すでに到達")))
        elif alert.issued and alert.arrival_state == "imminent" and not alert.arrival:
            arrivals.append((alert.issued, say("imminent", "ただちに来襲")))
    arrival, when = min(arrivals) if arrivals else (None, _clock(None))
    return Limit(
        arrival - timedelta(minutes=minutes) if arrival else None,
        say(f"{minutes} min before the wave arrives ({when})", f"津波到達（{when}）の{minutes}分前"),
    )


def _clock(when: datetime | None) -> str:
    return f"{timezone.localtime(when):%H:%M}" if when else say("time not known", "時刻不明")


def _basis(limits: list[Limit], may_be_sooner: bool) -> str:
    if len(limits) == 1:
        return say(f"{limits[0].basis}.", f"{limits[0].basis}です。")
    first, second = (limit.basis for limit in limits)
    sentence = say(f"The sooner of {first} and {second}.", f"{first}と、{second}の早いほうです。")
    if may_be_sooner:
        sentence += say(" It may be sooner than shown.", "表示より早まるおそれがあります。")
    return sentence
