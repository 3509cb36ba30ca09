"""Creates or updates a zone, and computes its outline and the towns that it covers."""

from collections.abc import Sequence
from typing import Any

import shapely
from django.contrib.gis.geos import MultiPolygon
from rest_framework import serializers

from geo.api.fields import Number, Query, SlugOf, Words
from geo.errors import BadParameter, BadValue
from geo.geometry import shapes
from geo.imports.declarations import declaration
from geo.imports.engine import assign
from geo.models import Town
from geo.text import say
from tsunami.fields import LevelField
from tsunami.models import Scenario, WarningClass, Zone, ZoneEntry, ZoneTown
from tsunami.people.shares import count_inside
from tsunami.zones import district_lists

# Two outlines of one boundary differ by a few metres, which must not draw a neighbour into a zone.
SLIVER_DEG = 2.5e-5
SLIVER_SHARE = 0.02


class ZoneFacts(Query):
    """What is stated about a zone. The API, the admin, an import and `takadai set` all check it here."""

    slug = serializers.SlugField(max_length=80, help_text="The zone's name in addresses: kobe-caution.")
    name = serializers.CharField(max_length=200, required=False)
    purpose = serializers.ChoiceField(Zone.Purpose.choices, required=False, help_text="Default: target.")
    classes = Words(
        WarningClass.values,
        required=False,
        allow_blank=True,
        help_text="The warning classes at which it applies.",
    )
    cautioned = Words(
        WarningClass.values,
        required=False,
        allow_blank=True,
        help_text="Those of its classes at which it is only cautioned.",
    )
    plan_date = serializers.DateField(
        required=False, allow_null=True, help_text="The date of its plan: 2025-04-01."
    )
    level_m = LevelField(required=False, allow_null=True, help_text="The level that the zone was drawn for.")
    shore_m = Number(10, 2000, required=False, help_text="The width of 海岸付近. Default: 100.")


class ScenarioZoneFacts(ZoneFacts):
    # Both follow from the scenario.
    level_m = shore_m = None  # type: ignore[assignment]
    scenario = SlugOf(Scenario.objects.all(), help_text="The scenario whose outline it follows.")


@declaration("zone", ScenarioZoneFacts)
def from_scenario(slug: str, scenario: Scenario, **facts: Any) -> Zone:
    """Declare a scenario's outline as a zone."""
    zone = claim(slug, scenario.jurisdiction_id, scenario.name)
    assign(zone, facts)
    define(zone, scenario=scenario)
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


def define(
    zone: Zone,
    *,
    drawn: MultiPolygon | None = None,
    towns: Sequence[str] | None = None,
    districts: str | None = None,
    scenario: Scenario | None = None,
) -> list[str]:
    """Save a zone as one of these, in place of whatever it was. Returns what the user should be told."""
    entries = district_lists.entries_of_codes(zone.jurisdiction, towns or [])
    try:
        entries += district_lists.entries_of_text(zone.jurisdiction, districts or "")
    except BadValue as error:
        raise BadParameter("districts", str(error)) from None
    if not (drawn or scenario or entries):
        raise BadParameter(
            "towns" if districts is None else "districts",
            say("The list names no town.", "一覧に町丁・字が1つもありません。"),
        )
    zone.drawn = drawn
    zone.scenario = scenario
    zone.defined_by = "scenario" if scenario else "polygon" if drawn else "list"
    zone.save()
    zone.entries.all().delete()
    for entry in entries:
        entry.zone = zone
    ZoneEntry.objects.bulk_create(entries)
    redraw(zone)
    return district_lists.warnings(zone)


def redraw(zone: Zone) -> None:
    zone.towns.all().delete()
    zone.geom = zone.drawn
    zone.shore = None
    if zone.scenario:
        zone.geom = zone.scenario.geom
        zone.level_m = zone.scenario.level_m
    if zone.defined_by == "list":
        ZoneTown.objects.bulk_create(district_lists.match(zone))
        outlines = Town.objects.filter(zones__zone=zone).values_list("geom", flat=True)
        named = shapes.without_slivers(shapes.union(map(shapes.to_shape, outlines)))
        strip = district_lists.shore_strip(zone, named)
        whole = shapes.without_slivers(shapes.union([named, strip]))
        zone.shore, zone.geom = (None if each.is_empty else shapes.to_model(each) for each in (strip, whole))
    elif zone.geom:
        shares = town_shares(zone.geom).items()
        ZoneTown.objects.bulk_create(ZoneTown(zone=zone, town_id=code, share=share) for code, share in shares)
        count_inside(zone.towns.all(), zone.geom)
    zone.save()


def town_shares(geom: MultiPolygon) -> dict[str, float]:
    """By town, the share of it that an area covers."""
    area = shapes.to_shape(geom)
    towns = Town.objects.filter(geom__intersects=geom).values_list("code", "geom")
    return {code: share for code, outline in towns if (share := share_inside(shapes.to_shape(outline), area))}


def share_inside(town: shapely.Geometry, area: shapely.Geometry) -> float:
    """0 for a mere sliver, and 1 where only a sliver is left out."""
    nearby = shapes.polygons(area.intersection(town.envelope.buffer(1e-3, quad_segs=1)))

    def is_sliver(part: shapely.Geometry) -> bool:
        return part.area < SLIVER_SHARE * town.area and part.buffer(-SLIVER_DEG).is_empty

    inside = town.intersection(nearby)
    if is_sliver(inside):
        return 0.0
    return 1.0 if is_sliver(town.difference(nearby)) else float(inside.area / town.area)
