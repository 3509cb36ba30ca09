"""Signal receivers that recompute derived data when towns or terrain change.

The result is the same whichever was imported first.
"""

from typing import Any

from django.contrib.gis.geos import GEOSGeometry
from django.dispatch import receiver

from geo.models import Jurisdiction, Town
from geo.signals import towns_changed
from tsunami.models import Scenario, Zone
from tsunami.scenarios import definition as scenarios
from tsunami.signals import terrain_changed
from tsunami.terrain import lookup
from tsunami.zones import definition as zones


@receiver(towns_changed)
def follow_towns(codes: set[str], **signal: Any) -> None:
    lookup.survey(Town.objects.filter(jurisdiction__in=codes))
    for scenario in Scenario.objects.select_related("jurisdiction"):
        if codes & set(scenario.jurisdiction.codes):
            scenarios.redraw(scenario)
    extent = Jurisdiction.objects.extent_of(codes)
    prefectures = {code[:2] for code in codes}
    for zone in Zone.objects.select_related("jurisdiction"):
        # A list may name towns that have only now arrived, and a new neighbour changes what is coast.
        in_reach = zone.defined_by == "list" and zone.jurisdiction.lineage[-1] in prefectures
        if in_reach or (extent and zone.geom and extent.intersects(zone.geom.envelope)):
            zones.redraw(zone)


@receiver(terrain_changed)
def follow_terrain(area: GEOSGeometry, **signal: Any) -> None:
    lookup.survey(Town.objects.filter(geom__bboverlaps=area))
    for scenario in Scenario.objects.filter(jurisdiction__geom__bboverlaps=area, level_m__isnull=False):
        scenarios.redraw(scenario)
