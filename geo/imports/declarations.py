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


class TideFacts(Query):
    code = engine.EnsuredJurisdiction(help_text="The municipality.")
    tide_m = Number(-5, 5, help_text="Its high tide, in metres above Tokyo Peil.")


@declaration("jurisdiction", TideFacts)
def set_tide(code: Jurisdiction, tide_m: float, source: Source | None) -> Jurisdiction:
    """Set a municipality's high-tide level."""
    code.tide_m = tide_m
    code.save(update_fields=["tide_m"])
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
