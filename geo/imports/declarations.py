"""The registry of declarations: facts that are stated, such as a tide level, not read from a file.

`takadai set` and a region file declare them alike.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

from django.db import transaction
from rest_framework import serializers

from geo.accounts import change_log
from geo.api.fields import Number, Query, Words
from geo.boundaries import outlines
from geo.errors import BadParameter, BadValue
from geo.imports import engine
from geo.models import Jurisdiction, Source
from geo.text import say

F = TypeVar("F", bound=Callable[..., Any])


class Declaration(NamedTuple):
    facts: type[Query]
    apply: Callable[..., Any]


_declarations: dict[str, Declaration] = {}


def declaration(kind: str, facts: type[Query]) -> Callable[[F], F]:
    def register(apply: F) -> F:
        _declarations[kind] = Declaration(facts, apply)
        return apply

    return register


def declarations() -> dict[str, Declaration]:
    return _declarations


@transaction.atomic
def declare(kind: str, given: Mapping[str, Any], source: Source | None = None) -> Any:
    engine.take_turn()
    facts, apply = _declarations[kind]
    facts.refuse_strangers(given, kind)
    checked = facts.check(given)
    with change_log.watching() as earlier:
        record = apply(**checked, source=source)
    change_log.write(
        change_log.COMMAND_LINE, record, earlier.get((type(record), record.pk)), change_log.state(record)
    )
    return record


class SiteField(serializers.URLField):
    def to_internal_value(self, data: Any) -> str:
        """The resident's page may be given for the site that holds it."""
        text = super().to_internal_value(data)
        if not text.startswith(("http://", "https://")) or {"?", "#"} & set(text):
            raise serializers.ValidationError(
                say(
                    "Give an address such as https://bousai.example.jp.",
                    "https://bousai.example.jp のようなアドレスを入力してください。",
                )
            )
        return text.rstrip("/").removesuffix("/go")


def _figure(low: float, high: float, help_text: str) -> Number:
    return Number(low, high, required=False, allow_null=True, help_text=help_text)


class PlanningFacts(Query):
    tide_m = _figure(-5, 5, "High tide, in metres above Tokyo Peil.")
    arrival_min = _figure(0, 600, "Minutes from the earthquake to the wave, by its plan.")
    speed_mps = _figure(0.1, 5, "Walking speed.")
    delay_min = _figure(0, 180, "Minutes before people set out.")
    speaker_radius_m = _figure(10, 5000, "How far a speaker is heard, unless its own row says.")
    site_url = SiteField(
        required=False, allow_blank=True, max_length=200, help_text="The address that residents reach."
    )


class TideFacts(PlanningFacts):
    code = engine.EnsuredJurisdiction(help_text="The municipality.")


@declaration("jurisdiction", TideFacts)
def set_tide(
    code: Jurisdiction, tide_m: float | None = None, source: Source | None = None, **figures: Any
) -> Jurisdiction:
    """Set a municipality's high-tide level and planning figures."""
    if tide_m is not None:
        figures["tide_m"] = tide_m
    if not figures:
        raise BadParameter("tide_m", say("Give it, or another figure.", "設定する値を指定してください。"))
    engine.assign(code, figures)
    code.save(update_fields=list(figures))
    return code


class GroupFacts(Query):
    slug = serializers.RegexField(r"^[a-z][a-z0-9-]*$", max_length=50)
    name = serializers.CharField()
    members = Words(help_text="The municipalities' codes, separated by commas.")


@declaration("group", GroupFacts)
def set_group(slug: str, name: str, members: list[str], source: Source | None) -> Jurisdiction:
    """Name a group of municipalities of one prefecture."""
    try:
        found = [engine.EnsuredJurisdiction().find(code) for code in members]
    except BadValue as error:
        raise BadParameter("members", str(error)) from None
    prefectures = {member.code[:2] for member in found}
    if len(prefectures) != 1 or any(member.kind not in ("municipality", "ward") for member in found):
        raise BadParameter(
            "members",
            say("Give municipalities of one prefecture.", "同じ都道府県の市区町村を指定してください。"),
        )
    facts = {
        "kind": "group",
        "name": name,
        "full_name": name,
        "parent_id": prefectures.pop(),
        "source": source,
    }
    group, _ = Jurisdiction.objects.update_or_create(code=slug, defaults=facts)
    group.members.set(found)
    outlines.redraw([slug])
    return group
