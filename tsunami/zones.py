"""Declaring a zone, and working out the ground and the towns that it covers."""

from typing import Any

import shapely
from rest_framework import serializers

from geo import shapes
from geo.api.fields import Query, SlugOf, Words
from geo.declarations import declaration
from geo.errors import BadParameter
from geo.models import Town
from geo.text import say
from tsunami.models import Scenario, WarningClass, Zone, ZoneTown

# Two outlines of one boundary differ by a few metres, which must not draw a neighbour into a zone.
SLIVER_DEG, SLIVER_SHARE = 2.5e-5, 0.02


class ZoneFacts(Query):
    slug = serializers.SlugField(max_length=80, help_text="The zone's name in addresses: kobe-caution.")
    name = serializers.CharField(required=False)
    purpose = serializers.ChoiceField(Zone.Purpose.choices, required=False, help_text="Default: target.")
    classes = Words(WarningClass.values, required=False)
    plan_date = serializers.DateField(required=False, help_text="The date of its plan: 2025-04-01.")


class ScenarioZoneFacts(ZoneFacts):
    scenario = SlugOf(Scenario.objects.all(), help_text="The scenario whose outline it follows.")


@declaration("zone", ScenarioZoneFacts)
def from_scenario(slug: str, scenario: Scenario, **facts: Any) -> Zone:
    """Declare a scenario's outline as a zone."""
    zone = claim(slug, scenario.jurisdiction_id, scenario.name)
    for name, value in {**facts, "scenario": scenario, "level_m": scenario.level_m, "drawn": None}.items():
        setattr(zone, name, value)
    redraw(zone)
    return zone


def claim(slug: str, code: str, name: str) -> Zone:
    """The jurisdiction's zone of this slug, new if need be."""
    zone = Zone.objects.filter(slug=slug).first() or Zone(slug=slug, jurisdiction_id=code, name=name)
    if zone.jurisdiction_id != code:
        raise BadParameter(
            "slug",
            say(f"{slug} is a zone of {zone.jurisdiction}.", f"{slug} は{zone.jurisdiction}の区域です。"),
        )
    return zone


def redraw(zone: Zone) -> None:
    zone.geom = zone.scenario.geom if zone.scenario else zone.drawn
    zone.save()
    zone.towns.all().delete()
    if zone.geom:
        area = shapes.to_shape(zone.geom)
        towns = Town.objects.filter(geom__intersects=zone.geom).only("geom")
        shares = {town: share_inside(shapes.to_shape(town.geom), area) for town in towns}
        ZoneTown.objects.bulk_create(
            ZoneTown(zone=zone, town=town, share=share) for town, share in shares.items() if share
        )


def share_inside(town: shapely.Geometry, area: shapely.Geometry) -> float:
    """0 for a mere sliver, and 1 where only a sliver is left out."""
    nearby = shapes.polygons(
        shapely.make_valid(shapely.clip_by_rect(area, *town.envelope.buffer(1e-3).bounds))
    )

    def is_sliver(part: shapely.Geometry) -> bool:
        return part.area < SLIVER_SHARE * town.area and part.buffer(-SLIVER_DEG).is_empty

    inside = town.intersection(nearby)
    if is_sliver(inside):
        return 0.0
    return 1.0 if is_sliver(town.difference(nearby)) else float(inside.area / town.area)
