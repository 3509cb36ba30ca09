"""Editors that validate and save staff changes to facilities and special areas."""

from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar

from rest_framework import serializers

from facilities import kinds
from facilities.kinds import KINDS, Attribute
from facilities.lists import listings
from facilities.models import Facility, SpecialArea
from facilities.special_areas import extent as special_areas
from facilities.special_areas import lots
from geo.accounts import change_log
from geo.api.fields import Number, Query
from geo.errors import BadParameter, BadValue
from geo.models import Jurisdiction
from geo.text import say
from geo.writing.editor import Editor, OwnedFacts

LARGEST = 100_000_000


def _field(attribute: Attribute) -> Any:
    """Null makes a value unknown."""
    options: dict[str, Any] = {"required": False, "allow_null": True, "help_text": attribute.label.en}
    if attribute.form is kinds.FLAG:
        return serializers.ChoiceField(kinds.FITNESS, **options)
    if attribute.key == "role":
        return serializers.ChoiceField(sorted(set(kinds.RADIO_ROLES.values())), **options)
    if attribute.form.type is bool:
        return serializers.BooleanField(**options)
    if attribute.form.type is int:
        return serializers.IntegerField(min_value=1, max_value=LARGEST, **options)
    if attribute.form.type is float:
        return Number(0.001, LARGEST, **options)
    return serializers.CharField(max_length=2000, allow_blank=True, **options)


class FacilityFacts(OwnedFacts):
    kind = serializers.ChoiceField(list(KINDS), required=False)
    address = serializers.CharField(max_length=500, required=False, allow_blank=True)


@cache
def facts_of(kind: str) -> type[Query]:
    return type("Facts", (FacilityFacts,), {each.key: _field(each) for each in KINDS[kind].attributes})


class FacilityEditor(Editor[Facility]):
    model = Facility
    geometry = "Point"
    facts = facts_of("other")
    kind: ClassVar[str | None] = None

    def facts_for(self, record: Facility | None, given: Mapping[str, Any]) -> type[Query]:
        kind = record.kind if record else self.kind or given.get("kind")
        if kind not in list(KINDS) or given.get("kind", kind) != kind:
            choices = kind if record or self.kind else ", ".join(KINDS)
            raise BadParameter("kind", say(f"It must be {choices}.", f"指定できるのは {choices} です。"))
        return facts_of(str(kind))

    def owner_of_new(self, jurisdiction: Jurisdiction) -> str:
        return listings.lister(jurisdiction)

    def add(self, jurisdiction: Jurisdiction, facts: dict[str, Any]) -> Facility:
        if "lon" not in facts and not facts.get("address"):
            raise BadParameter(
                "geometry", say("Give a point or an address.", "位置か住所を指定してください。")
            )
        return listings.add(jurisdiction, facts.get("kind") or self.kind or "", _changes(facts))

    def change(self, facility: Facility, facts: dict[str, Any]) -> None:
        listings.correct(facility, _changes(facts))

    def remove(self, facility: Facility) -> None:
        listings.withdraw(facility)


def _changes(facts: dict[str, Any]) -> dict[str, Any]:
    return {
        key: None if value == "" and key != "address" else value
        for key, value in facts.items()
        if key != "kind"
    }


class ShelterEditor(FacilityEditor):
    kind = "shelter"
    facts = facts_of("shelter")


class RadioStationEditor(FacilityEditor):
    kind = "radio_station"
    facts = facts_of("radio_station")


class SpecialAreaEditor(Editor[SpecialArea]):
    model = SpecialArea
    geometry = "Polygon"

    class facts(OwnedFacts):
        notice = serializers.CharField(required=False, help_text="Its lots, as the notice lists them.")

    def change(self, area: SpecialArea, facts: dict[str, Any]) -> None:
        area.name = facts.get("name", area.name)
        outline = facts.get("geometry")
        if SpecialArea.objects.filter(jurisdiction=area.jurisdiction_id, name=area.name).exclude(pk=area.pk):
            raise BadParameter("name", say(f"{area} exists already.", f"{area} はすでにあります。"))
        if not (area.pk or outline or "notice" in facts):
            raise BadParameter(
                "geometry", say("Give a polygon or a notice.", "範囲か告示の文面を指定してください。")
            )
        if "notice" in facts:
            try:
                area.lots = [list(lot) for lot in lots.parse_notice(facts["notice"])]
            except BadValue as error:
                raise BadParameter("notice", str(error)) from None
            area.parcels = None
            area.mapped_lots = []
            special_areas.redraw(area)
        if outline:
            area.geom = outline
            area.approximate = False
            area.parcels = outline if area.lots else None
            area.mapped_lots = area.lots
        area.save()


@change_log.state.register
def _facility(facility: Facility) -> change_log.State:
    lon, lat = facility.geom.coords if facility.geom else (None, None)
    stated = change_log.values(facility, "kind", "name", "address", "precision")
    return stated | {"lon": lon, "lat": lat} | facility.details
