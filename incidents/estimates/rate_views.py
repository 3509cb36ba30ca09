"""API views and query serializers for the estimates that look up dated rates."""

from collections.abc import Mapping
from datetime import date
from typing import Any, TypedDict

from django.utils import timezone
from rest_framework import serializers

from geo.api.fields import JurisdictionField, Number, Query
from geo.api.questions import ObjectQuestion, Question
from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.text import Text, say
from incidents.estimates import rate_answers
from incidents.estimates.rates import GRANT, RELIEF
from incidents.estimates.views import Choice, Count, OneOf

MOST_PERSONS = 100
MOST_HOURS = 24 * 365


class Offered(Choice):
    hint: str


class RateChoices(TypedDict):
    items: list[Offered]
    goods_damages: list[Choice]
    grant_damages: list[Choice]
    rebuildings: list[Choice]
    counts: list[Choice]
    flags: list[Choice]


def _choices(names: Mapping[str, list[str]]) -> list[Choice]:
    return [{"value": key, "name": str(Text(*name))} for key, name in names.items()]


class RateChoicesView(ObjectQuestion):
    """The items, cases and facts that the relief ceilings and the rebuilding grant tell apart."""

    def ask(self) -> RateChoices:
        facts = GRANT.data["facts"]
        return {
            "items": [
                {"value": key, "name": str(Text(*item["name"])), "hint": str(Text(*item["per"]))}
                for key, item in RELIEF.data["items"].items()
            ],
            "goods_damages": _choices(RELIEF.data["damages"]),
            "grant_damages": _choices(GRANT.data["damages"]),
            "rebuildings": _choices(GRANT.data["rebuildings"]),
            "counts": _choices({key: fact["name"] for key, fact in facts.items() if fact.get("count")}),
            "flags": _choices({key: fact["name"] for key, fact in facts.items() if not fact.get("count")}),
        }


class DatedQuery(Query):
    date = serializers.DateField(
        required=False, help_text="The day of the disaster, which picks the rates. Default: today."
    )


def _day(asked: dict[str, Any]) -> date:
    return asked.pop("date", None) or timezone.localdate()


def _persons(asked: dict[str, Any]) -> int:
    if not asked.get("persons"):
        raise BadParameter(
            "persons", say("Enter how many the household has.", "世帯の人数を入力してください。")
        )
    return int(asked["persons"])


class ReliefQuery(DatedQuery):
    damage = OneOf(list(RELIEF.data["damages"]), required=False, help_text="For a household's necessities.")
    persons = Count("The size of the household.", MOST_PERSONS)
    households = Count("How many such households. Default: 1.")
    season = OneOf(list(RELIEF.data["seasons"]), required=False, help_text="Default: that of the date.")

    def get_fields(self) -> dict[str, Any]:
        items = {
            key: Count(f"{item['name'][0]}: {item['per'][0]}.") for key, item in RELIEF.data["items"].items()
        }
        return super().get_fields() | items


class ReliefView(Question):
    """The Disaster Relief Act's ceilings, for these quantities and households."""

    query = ReliefQuery

    def ask(self, **asked: Any) -> rate_answers.Relief:
        quantities = {key: asked[key] for key in RELIEF.data["items"] if key in asked}
        households = None
        if "damage" in asked:
            households = rate_answers.Households(asked["damage"], _persons(asked), asked.get("households", 1))
        elif not quantities or asked.keys() & {"persons", "households"}:
            raise BadParameter(
                "damage",
                say(
                    "Choose the household's damage, or give only quantities.",
                    "住家の被害を選ぶか、救助の数量だけを入力してください。",
                ),
            )
        return rate_answers.relief(_day(asked), asked.get("season"), quantities, households)


class GrantQuery(DatedQuery):
    damage = OneOf(list(GRANT.data["damages"]), required=False, help_text="For one household's grant.")
    rebuilding = OneOf(list(GRANT.data["rebuildings"]), required=False)
    persons = Count("The size of the household. Default: two or more.", MOST_PERSONS)
    jurisdiction = JurisdictionField(required=False, help_text="Its records give the population.")

    def get_fields(self) -> dict[str, Any]:
        facts = {
            key: Count(fact["name"][0])
            if fact.get("count")
            else OneOf(["true", "false"], required=False, help_text=fact["name"][0])
            for key, fact in GRANT.data["facts"].items()
        }
        return super().get_fields() | facts


class GrantView(Question):
    """A household's grant for rebuilding (被災者生活再建支援金), and whether a municipality qualifies."""

    query = GrantQuery

    def ask(self, jurisdiction: Jurisdiction | None = None, **asked: Any) -> rate_answers.Grant:
        facts = {
            key: asked[key] if fact.get("count") else int(asked[key] == "true")
            for key, fact in GRANT.data["facts"].items()
            if key in asked
        }
        household = None
        if "damage" in asked:
            single = "persons" in asked and _persons(asked) == 1
            household = rate_answers.Household(asked["damage"], asked.get("rebuilding"), single)
        elif not facts or asked.keys() & {"rebuilding", "persons"}:
            raise BadParameter(
                "damage",
                say(
                    "Give a household's damage, or the municipality's.",
                    "世帯か市区町村の被害を入力してください。",
                ),
            )
        if facts and jurisdiction and jurisdiction.kind != Jurisdiction.Kind.MUNICIPALITY:
            raise BadParameter(
                "jurisdiction", say("Give one municipality.", "市区町村を一つ指定してください。")
            )
        return rate_answers.grant(_day(asked), household, jurisdiction, facts)


class OwnFiguresQuery(DatedQuery):
    jurisdiction = JurisdictionField(
        required=False, help_text="Whose figures. Default: the latest of anyone's."
    )


class MonthsView(Question):
    """The months that it takes to supply so many temporary homes."""

    class query(OwnFiguresQuery):
        need = Count("The homes needed in the whole prefecture.", required=True)

    def ask(self, need: int, jurisdiction: Jurisdiction | None = None, **asked: Any) -> rate_answers.Months:
        return rate_answers.housing_months(_day(asked), jurisdiction, need)


class StaffView(Question):
    """The staff who are at work so many hours after an earthquake."""

    class query(OwnFiguresQuery):
        hours = Number(0, MOST_HOURS, help_text="Since the earthquake.")
        working_hours = serializers.BooleanField(
            default=False, help_text="Whether it struck in working hours."
        )

    def ask(
        self, hours: float, working_hours: bool, jurisdiction: Jurisdiction | None = None, **asked: Any
    ) -> rate_answers.Staff:
        return rate_answers.staff(_day(asked), jurisdiction, hours, working_hours)
