"""The kinds of chronology entry, and validation of their form fields."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, Literal

from django.utils import timezone
from rest_framework import serializers

from geo.api.fields import Number
from geo.api.problems import first_fault
from geo.errors import BadParameter
from geo.text import Text, say
from incidents import form_fields
from incidents.form_fields import Blank
from incidents.national import criteria

LARGEST = 10**12


@dataclass(frozen=True)
class Kind:
    key: str
    label: Text
    hint: Text | None
    statuses: dict[str, Text]
    blanks: dict[str, Blank]
    categorised: bool = False
    kept: Literal["with_disaster", "either", "apart"] = "with_disaster"
    draws_on: str = ""
    request: Literal["", "ordinary", "urgent"] = ""
    automatic: bool = False

    def blanks_of(self, category: str) -> dict[str, Blank]:
        known = criteria.categories().get(category)
        return self.blanks | (known.blanks if known else {})


@cache
def rules() -> dict[str, Any]:
    return form_fields.read("record")


@cache
def kinds() -> dict[str, Kind]:
    def read(table: Mapping[str, Any]) -> Kind:
        worded = {
            "label": Text(*table["label"]),
            "hint": Text(*table["hint"]) if "hint" in table else None,
            "statuses": _texts(table.get("statuses", {})),
            "blanks": form_fields.blanks(table.get("blanks", [])),
        }
        return Kind(**{**table, **worded})

    return {table["key"]: read(table) for table in rules()["kind"]}


def importances() -> dict[str, Text]:
    return _texts(rules()["importance"])


def _texts(table: Mapping[str, list[str]]) -> dict[str, Text]:
    return {key: Text(*label) for key, label in table.items()}


class Moment(serializers.DateTimeField):
    """Japan's time, unless it names its offset."""

    def to_internal_value(self, value: Any) -> datetime:
        with suppress(OverflowError):
            if 1900 < (moment := super().to_internal_value(value)).year < 2200:
                return moment
        raise serializers.ValidationError(say("Check the year.", "年を確認してください。"))


def _field(blank: Blank) -> serializers.Field[Any, Any, Any, Any]:
    match blank.type:
        case "count":
            return serializers.IntegerField(min_value=0, max_value=LARGEST)
        case "number":
            return Number(0, LARGEST)
        case "flag":
            return serializers.BooleanField()
        case "choice":
            return serializers.ChoiceField(list(blank.choices))
        case "time":
            return Moment()
    return serializers.CharField(max_length=2000)


def filled(blanks: Mapping[str, Blank], given: Mapping[str, Any], parameter: str) -> dict[str, Any]:
    """A blank left empty is left out: it is unknown."""
    if strangers := given.keys() - blanks.keys():
        raise BadParameter(
            f"{parameter}.{min(strangers)}", say("The form has no such item.", "この項目はありません。")
        )
    values = {}
    for key, blank in blanks.items():
        if not blank.required and given.get(key) in (None, ""):
            continue
        try:
            value = _field(blank).run_validation(given.get(key) if given.get(key) != "" else None)
        except serializers.ValidationError as error:
            raise BadParameter(f"{parameter}.{key}", f"{blank.label}: {first_fault(error.detail)}") from None
        values[key] = timezone.localtime(value).isoformat() if isinstance(value, datetime) else value
    return values


def worded(blank: Blank, value: Any) -> str:
    match blank.type:
        case "flag":
            return say("yes", "はい") if value else say("no", "いいえ")
        case "choice":
            return str(blank.choices.get(value, value))
        case "time":
            return f"{datetime.fromisoformat(value):%F %R}"
        case "text":
            return str(value)
    return f"{value:,} {blank.unit or ''}".strip()
