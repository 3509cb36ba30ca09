"""A government's forecast areas and staffing levels, and the level that current warnings call for."""

from collections.abc import Sequence
from typing import Any, TypedDict

from rest_framework import serializers

from geo.api.fields import Query, Words
from geo.errors import BadParameter
from geo.imports.declarations import declaration
from geo.imports.engine import EnsuredJurisdiction
from geo.models import Jurisdiction, Source
from geo.text import say
from incidents.jma.areas import area_name, bundled_areas
from incidents.jma.state import CLASSES, Alert, State
from incidents.jma.telegrams import INTENSITIES
from incidents.models import Coast, StaffingLevel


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


class StaffingFacts(Query):
    code = EnsuredJurisdiction(help_text="The government.")
    rank = serializers.IntegerField(min_value=1, max_value=99, help_text="The highest that applies is shown.")
    name = serializers.CharField()
    staff = serializers.IntegerField(min_value=0, max_value=10**6, default=None)
    tsunami = serializers.ChoiceField(CLASSES, default="", help_text="Applies from this class up.")
    intensity = serializers.ChoiceField(INTENSITIES, default="", help_text="Applies from this intensity up.")
    weather = serializers.RegexField(
        r"^[\w|]*$", default="", help_text="Applies to a weather warning with any of these words: 大雨|高潮."
    )
    nankai = Words(required=False, help_text="Applies to these Nankai Trough codes: 120,130.")
    note = serializers.CharField(default="", help_text="What else calls for it.")


@declaration("staffing", StaffingFacts)
def set_staffing(code: Jurisdiction, rank: int, source: Source | None, **facts: Any) -> StaffingLevel:
    """Declare one of a government's staffing levels."""
    return StaffingLevel.objects.update_or_create(
        jurisdiction=code, rank=rank, defaults={"nankai": [], **facts}
    )[0]


class Staffing(TypedDict):
    name: str
    staff: int | None
    because: list[str]
    next_note: str


def _shaking(felt: str, presumed: bool) -> str:
    name = "震度" + felt.replace("-", "弱").replace("+", "強")
    if presumed:
        return say(f"intensity {felt} or more presumed, with no report", f"{name}以上と推定（未入電）")
    return say(f"intensity {felt}", name)


def reasons(
    place: Jurisdiction,
    state: State,
    alerts: list[Alert],
    tsunami: str = "",
    intensity: str = "",
    weather: str = "",
    nankai: Sequence[str] = (),
) -> dict[str, list[str]]:
    """Those of these triggers that are met in a place, each with what meets it."""

    def own(code: str) -> bool:
        return code in place.codes or code[:2] == place.code

    felt = max(
        (value for code, value in state.intensities.items() if own(code)), key=INTENSITIES.index, default=None
    )
    # A first intensity report names only prefectures, and until the municipalities follow, its prefecture's counts.
    if felt is None and not any(
        len(code) == 5 and code[:2] == place.lineage[-1] for code in state.intensities
    ):
        felt = state.intensities.get(place.lineage[-1])
    hardest_hit = {code for code, value in state.intensities.items() if own(code) and value == felt}
    presumed = bool(hardest_hit) and hardest_hit <= state.presumed
    warned = sorted({name for code, names in state.weather.items() if own(code) for name in names})
    met = {
        "tsunami": [alert.name for alert in alerts if tsunami in CLASSES[: CLASSES.index(alert.level) + 1]],
        "intensity": [_shaking(felt, presumed)]
        if felt and intensity in INTENSITIES[: INTENSITIES.index(felt) + 1]
        else [],
        "weather": [name for name in warned if weather and any(word in name for word in weather.split("|"))],
        "nankai": [say("Nankai Trough information", "南海トラフ地震臨時情報")]
        if state.nankai in nankai
        else [],
    }
    return {trigger: why for trigger, why in met.items() if why}


def staffing(place: Jurisdiction, state: State, alerts: list[Alert]) -> tuple[bool, Staffing | None]:
    """Whether the government has rules on record, and the level that they call for."""
    levels = list(StaffingLevel.objects.filter(jurisdiction=place).order_by("-rank"))
    for index, level in enumerate(levels):
        if met := reasons(place, state, alerts, level.tsunami, level.intensity, level.weather, level.nankai):
            above = levels[index - 1] if index else None
            next_note = f"{above.name}: {above.note}" if above and above.note else ""
            because = [each for why in met.values() for each in why]
            return True, Staffing(name=level.name, staff=level.staff, because=because, next_note=next_note)
    return bool(levels), None
