"""Serializer fields for the parameters that requests, commands and region files share."""

import math
import re
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from rest_framework import serializers

from geo.api.problems import first_fault
from geo.errors import BadParameter, BadValue, NotFound
from geo.geometry.japan import in_japan
from geo.models import Jurisdiction
from geo.text import say

M = TypeVar("M", bound=Model)


class Query(serializers.Serializer[Any]):
    @classmethod
    def check(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """The validated values, or BadParameter for the first that is wrong."""
        try:
            return dict(
                _instance(cls).run_validation(
                    {key: value for key, value in given.items() if value not in (None, "")}
                )
            )
        except serializers.ValidationError as error:
            raise first_fault(error.detail) from None

    @classmethod
    def refuse_strangers(cls, given: Mapping[str, Any], kind: str) -> None:
        """A misspelt option must not pass unnoticed."""
        if strangers := {key for key, value in given.items() if value is not None} - set(cls().fields):
            raise BadParameter(
                min(strangers), say(f"It does not apply to {kind}.", f"{kind} には指定できません。")
            )


@cache
def _instance(query: type[Query]) -> Query:
    """Building a serializer's fields costs more than validating with them."""
    return query()


class Number(serializers.FloatField):
    """A finite number within bounds."""

    def __init__(self, low: float, high: float, **options: Any) -> None:
        super().__init__(min_value=low, max_value=high, **options)
        self.low, self.high = low, high

    def to_internal_value(self, data: Any) -> float:
        try:
            value = math.nan if isinstance(data, bool) else float(data)
        except (TypeError, ValueError, OverflowError):
            value = math.nan
        if not self.low <= value <= self.high:
            raise serializers.ValidationError(
                say(
                    f"{str(data)[:40]} is not a number from {self.low:g} to {self.high:g}.",
                    f"{str(data)[:40]} は {self.low:g} から {self.high:g} までの数ではありません。",
                )
            )
        return value


class Named(serializers.CharField):
    """Text that names something, and validates to the thing."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        text = super().run_validation(data)
        try:
            return self.find(text) if text else None
        except BadValue as error:
            raise serializers.ValidationError(str(error)) from None

    def find(self, text: str) -> Any:
        raise NotImplementedError


class JurisdictionField(Named):
    def __init__(self, **options: Any) -> None:
        options.setdefault("help_text", "A code of 2, 5 or 6 digits, or a group's slug.")
        super().__init__(**options)

    def find(self, text: str) -> Jurisdiction:
        return Jurisdiction.objects.find(text, self.field_name or "jurisdiction")


def one_place(place: Jurisdiction | None) -> Jurisdiction:
    if place is None or place.kind not in (Jurisdiction.Kind.MUNICIPALITY, Jurisdiction.Kind.WARD):
        raise BadParameter(
            "jurisdiction", say("Give one municipality or ward.", "市区町村を一つ指定してください。")
        )
    return place


class SlugOf(Named):
    def __init__(self, records: QuerySet[Any], **options: Any) -> None:
        super().__init__(**options)
        self.records = records

    def find(self, text: str) -> Any:
        return by_slug(self.records, text, self.field_name or "slug")


class Words(serializers.CharField):
    """Some of a set of words, as a list or separated by commas."""

    def __init__(self, choices: Any = None, **options: Any) -> None:
        if choices:
            options.setdefault("help_text", f"Any of {', '.join(choices)}, separated by commas.")
        super().__init__(**options)
        self.choices = choices

    def run_validation(self, data: Any = serializers.empty) -> Any:
        if data == []:
            return []
        text = super().run_validation(",".join(map(str, data)) if isinstance(data, list) else data)
        words = list(dict.fromkeys(filter(None, re.split(r"[,\s]+", text))))
        if self.choices and (wrong := [word for word in words if word not in self.choices]):
            choices = ", ".join(self.choices)
            raise serializers.ValidationError(
                say(f"{wrong[0]} is not one of {choices}.", f"{wrong[0]} は {choices} のどれでもありません。")
            )
        return words


class PointQuery(Query):
    lon = Number(-180, 180, help_text="Longitude, in Japan.")
    lat = Number(-180, 180, help_text="Latitude, in Japan.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        check_position(attrs["lon"], attrs["lat"])
        return super().validate(attrs)


def check_position(lon: float, lat: float) -> None:
    if in_japan(lon, lat):
        return
    hint = say(" They look swapped.", "経度と緯度が逆のようです。") if in_japan(lat, lon) else ""
    raise BadParameter(
        "lat" if 122 <= lon <= 154 else "lon",
        say(f"lon {lon:g}, lat {lat:g} is outside Japan.", f"経度 {lon:g}、緯度 {lat:g} は日本の外です。")
        + hint,
    )


def by_slug(records: QuerySet[M], slug: str, parameter: str = "slug") -> M:
    if found := "\0" not in slug and records.filter(slug=slug).first():
        return found
    what = records.model._meta.verbose_name
    raise NotFound(parameter, say(f"There is no {what} {slug}.", f"{slug} は登録されていません。"))


JSON_TYPES = {
    serializers.BooleanField: "boolean",
    serializers.IntegerField: "integer",
    serializers.FloatField: "number",
    serializers.DictField: "object",
}


def field_schemas(fields: Mapping[str, Any]) -> dict[str, Any]:
    def schema(field: Any) -> dict[str, Any]:
        named = next((name for kind, name in JSON_TYPES.items() if isinstance(field, kind)), "string")
        choices = {"enum": list(field.choices)} if isinstance(field, serializers.ChoiceField) else {}
        return {"type": named, "nullable": field.allow_null, "description": field.help_text or "", **choices}

    return {name: schema(field) for name, field in fields.items()}
