"""Creates or updates a scenario, and redraws its outline when the terrain changes."""

from typing import Any

import shapely
from django.db.models import Q
from rest_framework import serializers

from geo.api.fields import Query
from geo.errors import BadParameter
from geo.geometry import shapes
from geo.imports.declarations import declaration
from geo.imports.engine import EnsuredJurisdiction
from geo.models import Town
from geo.text import say
from tsunami.fields import BasisField, LevelField
from tsunami.models import FloodedTown, Scenario
from tsunami.scenarios.level_outline import trace
from tsunami.terrain import lookup
from tsunami.zones import definition as zones


class ScenarioFacts(Query):
    slug = serializers.SlugField(max_length=80)
    name = serializers.CharField()
    jurisdiction = EnsuredJurisdiction()
    level_m = LevelField()
    basis = BasisField()


@declaration("scenario", ScenarioFacts)
def declare(slug: str, **facts: Any) -> Scenario:
    """Name a level for a jurisdiction."""
    if (
        Scenario.objects.filter(slug=slug)
        .exclude(jurisdiction=facts["jurisdiction"], level_m__isnull=False)
        .exists()
    ):
        raise BadParameter(
            "slug", say(f"{slug} is another scenario's.", f"{slug} は別の想定が使っています。")
        )
    scenario, _ = Scenario.objects.update_or_create(slug=slug, defaults=facts)
    redraw(scenario)
    return scenario


def redraw(scenario: Scenario) -> None:
    scenario.towns.all().delete()
    if scenario.level_m is None:
        _join_patches(scenario)
    else:
        _trace(scenario, scenario.level_m)
    scenario.save(update_fields=["geom", "complete"])
    for zone in scenario.zones.all():
        zones.redraw(zone)


def _join_patches(scenario: Scenario) -> None:
    outline = shapes.union(
        shapely.make_valid([shapes.to_shape(patch.geom) for patch in scenario.patches.all()])
    )
    scenario.geom = shapes.to_model(outline)
    scenario.complete = True
    shares = zones.town_shares(scenario.geom).items()
    FloodedTown.objects.bulk_create(
        FloodedTown(scenario=scenario, town_id=code, share=share) for code, share in shares
    )


def _trace(scenario: Scenario, level_m: float) -> None:
    area = scenario.jurisdiction.geom
    towns = Town.objects.filter(jurisdiction__in=scenario.jurisdiction.codes)
    unjudged = Q(profiles=None) | Q(profiles__partly_covered=True)
    if scenario.basis == "connected":
        unjudged |= Q(profiles__onset_cm=None)
    scenario.geom = None
    scenario.complete = towns.exists() and not towns.filter(unjudged).exists()
    if area and (found := lookup.under(area)):
        with lookup.opened(found) as grids:
            outline = trace(shapes.to_shape(area), grids, level_m, scenario.basis)  # type: ignore[arg-type]
        if scenario.complete or not outline.is_empty:
            scenario.geom = shapes.to_model(outline)
