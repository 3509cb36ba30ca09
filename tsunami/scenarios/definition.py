"""Creates or updates a scenario, and redraws its outline when the terrain changes."""

from collections.abc import Iterator
from typing import Any

import shapely
from django.contrib.gis.geos import MultiPolygon, Polygon
from django.db.models import Q
from rest_framework import serializers

from geo.api.fields import Number, Query, SlugOf
from geo.db import sql
from geo.errors import BadParameter
from geo.geometry import shapes
from geo.imports.declarations import declaration
from geo.imports.engine import EnsuredJurisdiction
from geo.models import Jurisdiction, Source, Town
from geo.text import say
from tsunami.fields import BasisField, LevelField
from tsunami.models import FloodedTown, MappedCoast, Scenario
from tsunami.people.shares import count_inside
from tsunami.scenarios import coverage, editions
from tsunami.scenarios.level_outline import trace
from tsunami.scenarios.map_layers import LATEST_MIN
from tsunami.terrain import lookup
from tsunami.zones import definition as zones

PATCHES = "SELECT ST_AsBinary(geom) AS wkb FROM tsunami_depthpatch WHERE scenario_id = %(scenario)s"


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
        scenario.geom, scenario.complete = land_below(scenario.jurisdiction, scenario.level_m, scenario.basis)
    scenario.save(update_fields=["geom", "complete"])
    for zone in scenario.zones.all():
        zones.redraw(zone)


def _join_patches(scenario: Scenario) -> None:
    editions.keep_the_newest(scenario)
    rows = sql.rows(PATCHES, {"scenario": scenario.pk})
    patches = shapely.make_valid(shapely.from_wkb([bytes(row["wkb"]) for row in rows]))
    outline = shapes.union(patches)
    scenario.geom = shapes.to_model(outline)
    scenario.complete = True
    FloodedTown.objects.bulk_create(
        FloodedTown(scenario=scenario, town_id=code, share=share) for code, share in _town_shares(outline)
    )
    count_inside(scenario.towns.all(), scenario.geom)
    coverage.survey(scenario)


def _town_shares(outline: shapely.MultiPolygon) -> Iterator[tuple[str, float]]:
    """Each town meets only its own part of an outline that may have millions of vertices."""
    if outline.is_empty:
        return
    parts = shapely.STRtree(shapely.get_parts(outline))
    towns = Town.objects.filter(geom__bboverlaps=Polygon.from_bbox(outline.bounds))
    for code, geom in towns.values_list("code", "geom"):
        town = shapes.to_shape(geom)
        near = parts.geometries[parts.query(town)]
        if len(near):
            clipped = shapely.intersection(near, town.envelope.buffer(2e-3))
            if share := zones.share_inside(town, shapes.union(clipped)):
                yield code, share


class CoastFacts(Query):
    scenario = SlugOf(Scenario.objects.official().defer("geom"), help_text="The official map.")
    jurisdiction = EnsuredJurisdiction(help_text="A municipality, a ward, or the prefecture for them all.")
    level_m = LevelField(required=False, help_text="The coastal height above T.P. that it was drawn for.")
    arrival_min = Number(0, LATEST_MIN, required=False, help_text="From the earthquake to the first wave.")


@declaration("map", CoastFacts)
def state_coast(
    scenario: Scenario, jurisdiction: Jurisdiction, source: Source | None = None, **stated: float
) -> MappedCoast:
    """State the coastal height that an official map was drawn for, and its arrival time."""
    if jurisdiction.code not in scenario.jurisdiction.codes:
        raise BadParameter(
            "jurisdiction",
            say(
                f"{scenario} is not a map of {jurisdiction}.",
                f"「{scenario}」は{jurisdiction}の浸水想定ではありません。",
            ),
        )
    coast, _ = MappedCoast.objects.update_or_create(
        scenario=scenario, jurisdiction=jurisdiction, defaults=stated
    )
    scenario.save(update_fields=["complete"])
    return coast


def land_below(place: Jurisdiction, level_m: float, basis: str) -> tuple[MultiPolygon | None, bool]:
    """Its outline, or None where that is unknown, and whether every town could be judged."""
    area = Jurisdiction.objects.get(pk=place.pk).geom
    towns = Town.objects.filter(jurisdiction__in=place.codes)
    unjudged = Q(profiles=None) | Q(profiles__partly_covered=True)
    if basis == "connected":
        unjudged |= Q(profiles__onset_cm=None)
    complete = towns.exists() and not towns.filter(unjudged).exists()
    if area and (found := lookup.under(area)):
        with lookup.opened(found) as grids:
            outline = trace(shapes.to_shape(area), grids, level_m, basis)  # type: ignore[arg-type]
        if complete or not outline.is_empty:
            return shapes.to_model(outline), complete
    return None, complete
