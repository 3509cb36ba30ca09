"""Signal receivers that recompute derived data when towns, homes or terrain change.

The result is the same whichever was imported first.
"""

from typing import Any

from django.contrib.gis.geos import GEOSGeometry
from django.dispatch import receiver

from geo.db import upgrades
from geo.models import Jurisdiction, Town
from geo.signals import homes_changed, towns_changed
from tsunami.models import Scenario, Scenarios, Zone
from tsunami.people import shares
from tsunami.scenarios import coverage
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


@receiver(homes_changed)
def follow_homes(towns: list[str], **signal: Any) -> None:
    shares.recount(towns)


@receiver(terrain_changed)
def follow_terrain(area: GEOSGeometry, **signal: Any) -> None:
    lookup.survey(Town.objects.filter(geom__bboverlaps=area))
    shares.survey(Town.objects.filter(geom__bboverlaps=area))
    for scenario in Scenario.objects.filter(jurisdiction__geom__bboverlaps=area, level_m__isnull=False):
        scenarios.redraw(scenario)
    _survey_coasts(Scenario.objects.filter(jurisdiction__geom__bboverlaps=area))


# Until this has run, a map that 0.1.0 stored clears nobody.
upgrades.follow(("tsunami", "0008_mapped_coasts"), lambda: _survey_coasts(Scenario.objects.all()))


def _survey_coasts(among: Scenarios) -> None:
    for scenario in among.official().defer("geom"):
        coverage.survey(scenario)
        scenario.save(update_fields=["complete"])
