"""A government's forecast areas and staffing levels, and the level that current warnings call for."""

from typing import Any, TypedDict

from rest_framework import serializers

from geo.api.fields import Query, Words
from geo.errors import BadParameter
from geo.imports.declarations import declaration
from geo.imports.engine import EnsuredJurisdiction
from geo.models import Jurisdiction, Source
from geo.text import say
from incidents.jma import bulletins
from incidents.jma.areas import area_name, bundled_areas
from incidents.jma.state import Alert, State
from incidents.models import Coast, StaffingLevel
from incidents.plan_rules.triggers import Triggers, reasons, rule_makers


class CoastFacts(Query):
    code = EnsuredJurisdiction(help_text="The municipality.")
    areas = Words(help_text="JMA's forecast areas, separated by commas: 521.")


@declaration("coast", CoastFacts)
def set_coast(code: Jurisdiction, areas: list[str], source: Source | None = None) -> Coast:
    """Add tsunami forecast areas to those that are bundled for a municipality."""
    if code.kind != Jurisdiction.Kind.MUNICIPALITY:
        raise BadParameter("areas", say("Only a municipality does this.", "市町村を指定してください。"))
    choices = sorted({*bundled_areas(code.code), *bundled_areas(code.lineage[-1])})
    if not areas or set(areas) - set(choices):
        listed = ", ".join(f"{area} ({area_name(area)})" for area in choices)
        raise BadParameter("areas", say(f"Choose from {listed}.", f"{listed} から選んでください。"))
    return Coast.objects.update_or_create(jurisdiction=code, defaults={"areas": areas})[0]


class StaffingFacts(Triggers):
    code = EnsuredJurisdiction(help_text="The government.")
    rank = serializers.IntegerField(min_value=1, max_value=99, help_text="The highest that applies is shown.")
    name = serializers.CharField()
    staff = serializers.IntegerField(min_value=0, max_value=10**6, default=None)
    weather = serializers.RegexField(
        r"^[\w|]*$", default="", help_text="Applies to a weather warning with any of these words: 大雨|高潮."
    )
    nankai = Words(required=False, help_text="Applies to these Nankai Trough codes: 120,130.")
    note = serializers.CharField(default="", help_text="What else calls for it.")


@declaration("staffing", StaffingFacts)
def set_staffing(code: Jurisdiction, rank: int, source: Source | None, **facts: Any) -> StaffingLevel:
    """Declare one of a government's staffing levels."""
    return StaffingLevel.objects.update_or_create(
        jurisdiction=code, rank=rank, defaults={"nankai": [], "neighbours": [], **facts}
    )[0]


class Staffing(TypedDict):
    name: str
    staff: int | None
    because: list[str]
    next_note: str


def staffing(place: Jurisdiction, state: State, alerts: list[Alert]) -> tuple[bool, Staffing | None]:
    """Whether the government has rules on record, and the level that they call for."""
    for government in rule_makers(place):
        if levels := list(StaffingLevel.objects.filter(jurisdiction=government).order_by("-rank")):
            if government != place:
                # A city calls out the staff of all its wards, whichever of its coasts is warned.
                areas = set(bulletins.areas_of(government)[0]) - {alert.area_code for alert in alerts}
                alerts = alerts + [alert for code, alert in state.alerts.items() if code in areas]
            return True, _highest_met(government, levels, state, alerts)
    return False, None


def _highest_met(
    government: Jurisdiction, levels: list[StaffingLevel], state: State, alerts: list[Alert]
) -> Staffing | None:
    """`levels` has the highest first."""
    for index, level in enumerate(levels):
        met = reasons(
            government,
            state,
            alerts,
            level.tsunami,
            level.intensity,
            level.weather,
            level.nankai,
            level.neighbours,
        )
        if met:
            above = levels[index - 1] if index else None
            next_note = f"{above.name}: {above.note}" if above and above.note else ""
            because = [each for why in met.values() for each in why]
            return Staffing(name=level.name, staff=level.staff, because=because, next_note=next_note)
    return None
