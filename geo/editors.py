"""Editors that validate and save staff changes to jurisdictions and towns."""

from rest_framework import serializers

from geo.api.fields import Query
from geo.imports.declarations import PlanningFacts
from geo.models import Jurisdiction, Town
from geo.writing.editor import Editor

MOST_PEOPLE = 10_000_000


class JurisdictionEditor(Editor[Jurisdiction]):
    model = Jurisdiction
    creates = False
    facts = PlanningFacts


class TownEditor(Editor[Town]):
    model = Town
    creates = False

    class facts(Query):
        needing_help = serializers.IntegerField(
            min_value=0, max_value=MOST_PEOPLE, allow_null=True, help_text="People who need help to leave."
        )
        visitors = serializers.IntegerField(
            min_value=0, max_value=MOST_PEOPLE, allow_null=True, help_text="Daytime visitors."
        )
