"""API views for scenarios, zones, the towns below a level and the towns in a zone."""

from typing import Any

from django.db.models import Q

from geo.api.fields import JurisdictionField, by_slug
from geo.api.questions import Question
from geo.api.records import RecordFilter
from geo.models import Jurisdiction
from geo.writing.record_views import EditableRecords
from tsunami.editors import ScenarioEditor, ZoneEditor
from tsunami.models import Scenario, Zone
from tsunami.scenarios.comparison import Comparison, ComparisonQuery, area_and_waters, compare
from tsunami.serializers import ScenarioSerializer, ZoneSerializer
from tsunami.towns_below import TownsBelow, towns_below
from tsunami.water import WaterQuery, area_and_water
from tsunami.zones.towns_inside import ZoneTowns, zone_towns


class BelowQuery(WaterQuery):
    jurisdiction = JurisdictionField(required=False)


class TownsBelowView(Question):
    """The towns that lie below a level."""

    query = BelowQuery

    def ask(self, **asked: Any) -> TownsBelow:
        return towns_below(*area_and_water(asked))


class ComparisonView(Question):
    """Where two levels or scenarios differ: the towns that either reaches, and the change in people."""

    query = ComparisonQuery

    def ask(self, **asked: Any) -> Comparison:
        return compare(*area_and_waters(asked))


class ZoneTownsView(Question):
    """The towns of a zone."""

    def ask(self, slug: str) -> ZoneTowns:
        return zone_towns(by_slug(Zone.objects.defer("geom", "drawn"), slug))


class DeclaredFilter(RecordFilter):
    def belongs_to(self, jurisdiction: Jurisdiction) -> Q:
        """What a city declares applies in its wards too."""
        return Q(jurisdiction__in=[*jurisdiction.codes, *jurisdiction.lineage])


class ScenarioRecords(EditableRecords):
    """Named levels. The geometry is the outline of the land below, or null where it is unknown."""

    queryset = Scenario.objects.select_related("source", "part_of").defer("part_of__geom")
    serializer_class = ScenarioSerializer
    editor = ScenarioEditor
    filterset_class = DeclaredFilter
    lookup_field = "slug"


class ZoneRecords(EditableRecords):
    """The areas that governments declare."""

    queryset = Zone.objects.select_related("source", "scenario").defer("drawn", "shore", "scenario__geom")
    serializer_class = ZoneSerializer
    editor = ZoneEditor
    filterset_class = DeclaredFilter
    lookup_field = "slug"
