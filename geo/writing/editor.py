"""The Editor base class, which validates, authorises, saves and logs a change to one record.

The API and the admin both write through an Editor.
"""

import secrets
from collections.abc import Mapping
from typing import Any, ClassVar, Generic, Literal, TypeVar

from django.db import transaction
from django.db.models import Model, ProtectedError
from rest_framework import serializers

from geo.accounts import change_log, permissions
from geo.accounts.change_log import Actor
from geo.api.fields import JurisdictionField, Query
from geo.api.problems import first_fault
from geo.errors import BadParameter, NotFound
from geo.imports import engine
from geo.models import Jurisdiction
from geo.text import say
from geo.writing import geometry_input

M = TypeVar("M", bound=Model)


class OwnedFacts(Query):
    jurisdiction = JurisdictionField(required=False, help_text="Default: the account's own.")
    name = serializers.CharField(max_length=200)


class Editor(Generic[M]):
    """A subclass says what can be set, and stores it. Validation, scope, locking and the log are here."""

    model: type[M]
    facts: ClassVar[type[Query]]
    geometry: ClassVar[Literal["Point", "Polygon"] | None] = None
    # Whether records are also added and removed by hand.
    creates: ClassVar[bool] = True

    def __init__(self, actor: Actor) -> None:
        self.actor = actor
        self.warnings: list[str] = []

    def facts_for(self, record: M | None, given: Mapping[str, Any]) -> type[Query]:
        return self.facts

    def owner_of_new(self, jurisdiction: Jurisdiction) -> str:
        return jurisdiction.code

    def add(self, jurisdiction: Jurisdiction, facts: dict[str, Any]) -> M:
        record = self.model(jurisdiction=jurisdiction)
        self.change(record, facts)
        return record

    def change(self, record: M, facts: dict[str, Any]) -> None:
        engine.assign(record, facts)
        record.save(update_fields=list(facts))

    def remove(self, record: M) -> None:
        record.delete()

    @transaction.atomic
    def create(self, given: Mapping[str, Any]) -> M:
        engine.take_turn()
        officer = self.actor.officer
        asked = {"jurisdiction": given.get("jurisdiction") or (officer and officer.jurisdiction_id)}
        jurisdiction = Whose.check(asked)["jurisdiction"]
        code = self.owner_of_new(jurisdiction)
        self.actor.require(code)
        record = self.add(jurisdiction, self._checked(None, code, given))
        change_log.write(self.actor, record, None, change_log.state(record))
        return record

    @transaction.atomic
    def update(self, pk: Any, given: Mapping[str, Any]) -> M:
        record = self._claim(pk)
        code = change_log.owner(record)
        before = change_log.state(record)
        if given.get("jurisdiction", code) != code:
            raise BadParameter(
                "jurisdiction", say("A record stays with its government.", "所属する団体は変更できません。")
            )
        if facts := self._checked(record, code, given):
            self.change(record, facts)
        change_log.write(self.actor, record, before, change_log.state(record))
        return record

    @transaction.atomic
    def delete(self, pk: Any) -> None:
        record = self._claim(pk)
        entry = change_log.entry(self.actor, record, change_log.state(record), None)
        try:
            self.remove(record)
        except ProtectedError as error:
            users = engine.some(sorted(map(str, error.protected_objects)))
            raise BadParameter(
                "",
                say(
                    f"It is used by {users}. Change those first.",
                    f"{users} で使われています。先にそちらを変更してください。",
                ),
            ) from None
        entry.save()

    def _claim(self, pk: Any) -> M:
        """Read afresh once other writers are done, so that nothing of theirs is written over."""
        engine.take_turn()
        record = self.model._default_manager.filter(pk=pk).first()
        if record is None:
            raise NotFound("id", say("It has been removed.", "すでに削除されています。"))
        self.actor.require(change_log.owner(record))
        return record

    def _checked(self, record: M | None, code: str, given: Mapping[str, Any]) -> dict[str, Any]:
        values = {key: value for key, value in given.items() if key != "jurisdiction"}
        geometry = values.pop("geometry", None) if self.geometry else None
        form = self.facts_for(record, values)(data=values, partial=record is not None)
        if strangers := values.keys() - form.fields.keys():
            raise BadParameter(min(strangers), say("It cannot be set here.", "この項目は変更できません。"))
        if not form.is_valid():
            raise first_fault(form.errors)
        facts = dict(form.validated_data)
        if "slug" in form.fields:
            self._settle_slug(record, code, facts)
        if geometry is not None and self.geometry == "Point":
            facts["lon"], facts["lat"] = geometry_input.position(geometry)
        elif geometry is not None:
            facts["geometry"] = geometry_input.outline(geometry)
            permissions.require_touching(code, facts["geometry"])
        return facts

    def _settle_slug(self, record: M | None, code: str, facts: dict[str, Any]) -> None:
        if not (slug := facts.pop("slug", None)):
            facts |= {} if record else {"slug": f"{code}-{secrets.token_hex(4)}"}
            return
        if officer := self.actor.officer:
            permissions.require_slug(officer, slug)
        if self.model._default_manager.filter(slug=slug).exclude(pk=record and record.pk).exists():
            raise BadParameter("slug", say(f"{slug} is taken.", f"{slug} はすでに使われています。"))
        facts["slug"] = slug


class Whose(Query):
    jurisdiction = JurisdictionField()
