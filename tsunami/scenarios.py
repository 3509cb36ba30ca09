"""Declaring a scenario, and keeping its outline in step with the terrain."""

from typing import Any

from django.db.models import Q
from rest_framework import serializers

from geo import shapes
from geo.api.fields import Query
from geo.declarations import declaration
from geo.importing import EnsuredJurisdiction
from geo.models import Town
from tsunami import terrains, zones
from tsunami.fields import BasisField, LevelField
from tsunami.models import Scenario
from tsunami.tracing import trace


class ScenarioFacts(Query):
    slug = serializers.SlugField(max_length=80)
    name = serializers.CharField()
    jurisdiction = EnsuredJurisdiction()
    level_m = LevelField()
    basis = BasisField()


@declaration("scenario", ScenarioFacts)
def declare(slug: str, **facts: Any) -> Scenario:
    """Name a level for a jurisdiction."""
    scenario, _ = Scenario.objects.update_or_create(slug=slug, defaults=facts)
    redraw(scenario)
    return scenario


def redraw(scenario: Scenario) -> None:
    area = scenario.jurisdiction.geom
    towns = Town.objects.filter(jurisdiction__in=scenario.jurisdiction.codes)
    unjudged = Q(profiles=None) | Q(profiles__partly_covered=True)
    if scenario.basis == "connected":
        unjudged |= Q(profiles__onset_cm=None)
    scenario.geom, scenario.complete = None, towns.exists() and not towns.filter(unjudged).exists()
    if area and (found := terrains.under(area)):
        with terrains.opened(found) as grids:
            outline = trace(shapes.to_shape(area), grids, scenario.level_m, scenario.basis)  # type: ignore[arg-type]
        if scenario.complete or not outline.is_empty:
            scenario.geom = shapes.to_model(outline)
    scenario.save(update_fields=["geom", "complete"])
    for zone in scenario.zones.all():
        zone.level_m = scenario.level_m
        zones.redraw(zone)
