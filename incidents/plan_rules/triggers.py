"""What sets off a rule of a plan: a tsunami warning, shaking, a weather warning or Nankai Trough information."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from rest_framework import serializers

from geo import codes
from geo.api.fields import Query, Words
from geo.errors import BadValue
from geo.models import Jurisdiction
from geo.text import say
from incidents.jma.state import CLASSES, Alert, Quake, State
from incidents.jma.telegrams import INTENSITIES
from tsunami.hazards.levels import CLASS_NAMES


class Triggers(Query):
    tsunami = serializers.ChoiceField(CLASSES, default="", help_text="Applies from this class up.")
    intensity = serializers.ChoiceField(INTENSITIES, default="", help_text="Applies from this intensity up.")
    neighbours = Words(required=False, help_text="Municipalities whose intensity counts too: 28215,28219.")

    def validate_neighbours(self, given: list[str]) -> list[str]:
        try:
            found = [codes.normalise(code) for code in given]
        except BadValue as error:
            raise serializers.ValidationError(str(error)) from None
        for code in found:
            if len(code) == 2 or code not in codes.governments():
                raise serializers.ValidationError(
                    say(f"No municipality has the code {code}.", f"コード {code} の市区町村はありません。")
                )
        return found


class Shaking(NamedTuple):
    """How hard one earthquake shook a place."""

    intensity: str
    reason: str
    origin_time: datetime | None


def rule_makers(place: Jurisdiction) -> list[Jurisdiction]:
    """Whose rules a place follows, the nearest first: its own, then for a ward its city's."""
    if place.kind == Jurisdiction.Kind.WARD and place.parent:
        return [place, place.parent]
    return [place]


def warned(alerts: list[Alert], tsunami: str) -> list[Alert]:
    """Those of this class or higher."""
    return [alert for alert in alerts if tsunami in CLASSES[: CLASSES.index(alert.level) + 1]]


def shaken(place: Jurisdiction, state: State, intensity: str, neighbours: Sequence[str]) -> list[Shaking]:
    """The recent earthquakes that reached this intensity in the place or its neighbours, the strongest first."""
    if intensity not in INTENSITIES:
        return []
    quakes = state.quakes or [Quake(state.intensities)]
    felt = [shaking for quake in quakes if (shaking := _shaking(place, quake, neighbours))]
    felt.sort(key=lambda shaking: INTENSITIES.index(shaking.intensity), reverse=True)
    return [each for each in felt if INTENSITIES.index(each.intensity) >= INTENSITIES.index(intensity)]


def reasons(
    place: Jurisdiction,
    state: State,
    alerts: list[Alert],
    tsunami: str = "",
    intensity: str = "",
    weather: str = "",
    nankai: Sequence[str] = (),
    neighbours: Sequence[str] = (),
) -> dict[str, list[str]]:
    """Those of these triggers that are met in a place, each with what meets it."""
    words = [word for word in weather.split("|") if word]
    met = {
        "tsunami": [f"{CLASS_NAMES[alert.level]} ({alert.name})" for alert in warned(alerts, tsunami)],
        "intensity": [shaking.reason for shaking in shaken(place, state, intensity, neighbours)[:1]],
        "weather": [name for name in _weather(place, state) if any(word in name for word in words)],
        "nankai": [],
    }
    if state.nankai in nankai:
        met["nankai"] = [say("Nankai Trough information", "南海トラフ地震臨時情報")]
    return {trigger: why for trigger, why in met.items() if why}


def _lies_in(code: str, governments: Sequence[str]) -> bool:
    """By the national table, since JMA reports on wards and municipalities that may not be loaded."""
    return code in governments or code[:2] in governments or codes.parent_of(code) in governments


def _weather(place: Jurisdiction, state: State) -> list[str]:
    """JMA warns some designated cities as a whole, and others by ward."""
    found: set[str] = set()
    for code, names in state.weather.items():
        if _lies_in(code, place.codes) or code == place.parent_id:
            found |= names
    return sorted(found)


def _shaking(place: Jurisdiction, quake: Quake, neighbours: Sequence[str]) -> Shaking | None:
    prefecture = place.lineage[-1]
    counted = [code for code in quake.intensities if _lies_in(code, [*place.codes, *neighbours])]
    # A first report names only prefectures. Until the municipalities follow, the prefecture's intensity counts.
    located = any(len(code) == 5 and code[:2] == prefecture for code in quake.intensities)
    if not located and prefecture in quake.intensities:
        counted.append(prefecture)
    if not counted:
        return None

    def strength(code: str) -> tuple[int, bool, bool]:
        """Among equals, a measured intensity is named before a presumed one, and its own before a neighbour's."""
        measured = code not in quake.presumed
        return INTENSITIES.index(quake.intensities[code]), measured, _lies_in(code, place.codes)

    code = max(counted, key=strength)
    felt = quake.intensities[code]
    reason = _intensity_name(felt, code in quake.presumed)
    if not _lies_in(code, place.codes):
        where = codes.governments()[code].name if code in codes.governments() else code
        reason = say(f"{reason} in {where}", f"{where}で{reason}")
    return Shaking(felt, reason, quake.origin_time)


def _intensity_name(felt: str, presumed: bool) -> str:
    name = "震度" + felt.replace("-", "弱").replace("+", "強")
    if presumed:
        return say(f"intensity {felt} or more presumed, with no report", f"{name}以上と推定（未入電）")
    return say(f"intensity {felt}", name)
