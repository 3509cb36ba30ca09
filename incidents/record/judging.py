"""Judges entries by the national criteria, with what JMA has said as well as what the officer typed."""

from collections.abc import Iterable
from datetime import timedelta

from django.utils import timezone

from geo import codes
from geo.errors import NotFound
from geo.models import Jurisdiction
from incidents import drills
from incidents.jma import bulletins
from incidents.national import criteria
from incidents.plan_rules import triggers
from incidents.record.models import Disaster, Entry

# A warning bears on what was noticed up to this long before it, and shaking on what is noticed this long after.
SAME_DISASTER = timedelta(hours=24)
TO_THE_MINUTE = timedelta(minutes=1)
LEAST_INTENSITY = "5-"


def assess(entry: Entry) -> criteria.Assessment | None:
    if entry.category not in criteria.categories():
        return None
    area = (entry.special_area or "?") if entry.in_special_area else None
    located = entry.in_special_area is not None
    return criteria.assess(entry.category, entry.facts, area, located, entry.known or {})


def is_due(entry: Entry, assessment: criteria.Assessment | None) -> bool:
    """Once an agency has reported the warning itself, that warning starts no further countdown."""
    if not assessment or entry.reported_at:
        return False
    return any(not (entry.follow_up and each.standing) for each in assessment.met)


def place_of(code: str) -> Jurisdiction:
    """An agency reports whether or not its map is loaded."""
    try:
        return Jurisdiction.objects.find(code)
    except NotFound:
        place = Jurisdiction(code=code, parent_id=codes.parent_of(code) or None)
        place.codes = [code]
        return place


class Knowledge:
    """What JMA has said of one agency's place: in a disaster's chronology or, with no disaster, now."""

    def __init__(self, disaster: Disaster | None, agency: str) -> None:
        place = place_of(agency)
        areas = bulletins.areas_of(place)[0]
        practice = bool(disaster and disaster.drill)
        drill = drills.latest(place) if practice else None
        state = None if practice and not drill else bulletins.current(drill)
        felt = triggers.shaken(place, state, LEAST_INTENSITY, ()) if state else []
        self.intensity = felt[0].intensity if felt else None
        self.warnings = []
        self.reported: dict[str, str] = {}
        if disaster:
            entries = Entry.objects.filter(disaster=disaster)
            warnings = entries.filter(
                kind="warning",
                agency__in=[disaster.host_id, *place.lineage, *place.codes],
                facts__area__in=areas,
            )
            self.warnings = list(warnings.values_list("noticed_at", "facts__tsunami_warning"))
            sent = entries.filter(agency=agency).exclude(reported_at=None)
            self.reported = criteria.gravest(*filter(None, sent.values_list("known", flat=True)))
        elif state:
            self.warnings = [
                (timezone.now(), state.alerts[area].level) for area in areas if area in state.alerts
            ]

    def judge(self, entry: Entry) -> None:
        """Sets `known`, `follow_up` and `due`. Nothing is saved."""
        if entry.kind == "warning":
            said = [entry.facts]
        else:
            until = entry.noticed_at + SAME_DISASTER
            # A report that has gone cannot have told of a later warning.
            told_by = min(until, entry.reported_at + TO_THE_MINUTE) if entry.reported_at else until
            said = [{"tsunami_warning": level} for at, level in self.warnings if at <= told_by]
            # Takadai keeps an intensity for a day, and the entry for good.
            said.append({"intensity": (entry.known or {}).get("intensity")})
            if timezone.now() < until:
                said.append({"intensity": self.intensity})
        entry.known = criteria.gravest(*said) or None
        entry.follow_up = bool(entry.known and criteria.gravest(entry.known, self.reported) == self.reported)
        entry.due = is_due(entry, assess(entry))


def judge(entry: Entry) -> None:
    if entry.category and entry.agency:
        Knowledge(entry.disaster, entry.agency).judge(entry)
    else:
        entry.due = is_due(entry, assess(entry))


def judge_again(disaster: Disaster, agencies: Iterable[str] | None = None) -> None:
    """Every entry whose first report has yet to go, after JMA has said more or an agency has reported."""
    unreported = Entry.objects.filter(disaster=disaster, reported_at=None).exclude(category="")
    for agency in agencies or set(unreported.values_list("agency", flat=True)):
        knowledge = Knowledge(disaster, agency)
        changed = []
        for entry in unreported.filter(agency=agency).defer("words", "text"):
            before = (entry.known, entry.follow_up, entry.due)
            knowledge.judge(entry)
            if (entry.known, entry.follow_up, entry.due) != before:
                changed.append(entry)
        Entry.objects.bulk_update(changed, ["known", "follow_up", "due"], batch_size=500)
