"""API views and query serializers for the planning estimates."""

from typing import Any, TypedDict

from rest_framework import serializers

from geo.api.fields import JurisdictionField, Number, Query
from geo.api.questions import ObjectQuestion, Question
from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.text import say
from incidents.estimates import answers
from incidents.estimates.methods import ERAS, IGNITION, RATIOS, SEASONS, SHARE_PERCENT

MOST = 200_000_000


class Count(serializers.IntegerField):
    """A whole number from 0."""

    def __init__(self, help_text: str, most: int = MOST, required: bool = False) -> None:
        super().__init__(min_value=0, max_value=most, required=required, help_text=help_text)
        self.most = most

    def to_internal_value(self, data: Any) -> int:
        text = str(data).strip()
        if text.isdecimal() and len(text) < 20 and int(text) <= self.most:
            return int(text)
        raise serializers.ValidationError(
            say(
                f"{text[:40]} is not a whole number from 0 to {self.most:,}.",
                f"{text[:40]} は 0 から {self.most:,} までの整数ではありません。",
            )
        )


class OneOf(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> str:
        if data in self.choices:
            return str(data)
        text = str(data)[:40]
        choices = ", ".join(self.choices)
        raise serializers.ValidationError(
            say(f"{text} is not one of {choices}.", f"{text} は {choices} のどれでもありません。")
        )


class Choice(TypedDict):
    value: str
    name: str


class Choices(TypedDict):
    eras: list[Choice]
    seasons: list[Choice]
    hours: list[Choice]
    season: str
    hour: str
    share_percent: float


class ChoicesView(ObjectQuestion):
    """The building years, seasons and hours that the estimates tell apart, and their defaults."""

    def ask(self) -> Choices:
        return {
            "eras": [{"value": era.key, "name": str(era.name)} for era in ERAS],
            "seasons": [{"value": key, "name": str(name)} for key, name in SEASONS.items()],
            "hours": [
                {
                    "value": str(band.start),
                    "name": say(f"{band.start}:00–{band.end}:00", f"{band.start}〜{band.end}時"),
                }
                for band in IGNITION.hours
            ],
            "season": IGNITION.base_season,
            "hour": str(IGNITION.band(IGNITION.base_hour).start),
            "share_percent": SHARE_PERCENT,
        }


class GradeQuery(Query):
    floor_percent = Number(0, 100, required=False, help_text="The damaged share of the floor area.")
    loss_percent = Number(0, 100, required=False, help_text="The loss as a share of the house's value.")


class GradeView(Question):
    """A house's damage grade, from either ratio or both."""

    query = GradeQuery

    def ask(self, **percents: float) -> answers.DamageGrade:
        if not percents:
            raise BadParameter(
                RATIOS[0], say("Enter one of the two ratios.", "どちらかの割合を入力してください。")
            )
        return answers.damage_grade(percents)


class PlaceQuery(Query):
    jurisdiction = JurisdictionField(required=False, help_text="Its records fill in what is not given.")


class HousingQuery(PlaceQuery):
    damaged = Count("Houses destroyed or half destroyed.")
    share_percent = Number(0, 100, default=SHARE_PERCENT, help_text="The share of them that needs a home.")
    room = Count("Homes that the sites can hold.")


class HousingView(Question):
    """The temporary homes needed, against the room on the sites."""

    query = HousingQuery

    def ask(
        self,
        share_percent: float,
        jurisdiction: Jurisdiction | None = None,
        damaged: int | None = None,
        room: int | None = None,
    ) -> answers.Housing:
        return answers.housing(jurisdiction, damaged, share_percent, room)


class CollapsesQuery(Query):
    def get_fields(self) -> dict[str, Any]:
        return {era.key: Count(f"{era.name.en}: the number of buildings.") for era in ERAS}


class CollapsesView(Question):
    """The buildings lost under intensity 7, from their numbers by building year."""

    query = CollapsesQuery

    def ask(self, **buildings: int) -> answers.Collapses:
        if not buildings:
            raise BadParameter(
                ERAS[0].key,
                say(
                    "Enter the buildings of at least one period.", "いずれかの年代の棟数を入力してください。"
                ),
            )
        return answers.collapses(buildings)


class IgnitionsQuery(PlaceQuery):
    collapsed = Count("Buildings lost in one area, about the size of a ward.")
    season = OneOf(list(SEASONS), default=IGNITION.base_season)
    hour = Count(f"The hour of the earthquake; {IGNITION.base_hour} unless given.", most=23)


class IgnitionsView(Question):
    """The fires that break out just after an earthquake, by season and hour."""

    query = IgnitionsQuery

    def ask(
        self,
        season: str,
        hour: int = IGNITION.base_hour,
        jurisdiction: Jurisdiction | None = None,
        collapsed: int | None = None,
    ) -> answers.Ignitions:
        return answers.ignitions(jurisdiction, collapsed, season, hour)


class UnitsQuery(PlaceQuery):
    fires = Count("Fires that are spreading.")
    population = Count("People in the area of intensity 7.")
    ambulances = Count("Ambulance units stationed in the area of intensity 7.")


class UnitsView(Question):
    """The fire, rescue and ambulance units to request."""

    query = UnitsQuery

    def ask(
        self,
        jurisdiction: Jurisdiction | None = None,
        fires: int | None = None,
        population: int | None = None,
        ambulances: int | None = None,
    ) -> answers.Units:
        return answers.units(jurisdiction, fires, population, ambulances)
