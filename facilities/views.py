"""API views for facility and special area records, spatial queries on facilities, and the point report."""

from collections.abc import Sequence
from typing import Any

import django_filters
from django.db.models import Prefetch, Q
from rest_framework import serializers as fields

from facilities import editors, serializers
from facilities.kinds import HAZARDS, KINDS
from facilities.models import Facilities, Facility, Listing, SpecialArea
from facilities.questions.below_or_in_zone import (
    FacilitiesBelow,
    FacilitiesInZone,
    facilities_below,
    facilities_in,
)
from facilities.questions.nearest import Nearest, nearest
from facilities.questions.point_report import Place, place
from geo.api import lanes
from geo.api.fields import Number, PointQuery, Query, SlugOf, Words, by_slug
from geo.api.questions import ObjectQuestion, Question
from geo.api.records import RecordFilter
from geo.models import Jurisdiction
from geo.writing.record_views import EditableRecords
from tsunami.models import Zone
from tsunami.views import BelowQuery, DeclaredFilter
from tsunami.water import WaterQuery, area_and_water

HAZARD_KEYS = [hazard.key for hazard in HAZARDS]


class KindQuery(Query):
    kind = Words(list(KINDS), required=False)


class FacilitiesBelowView(Question):
    """The facilities that lie below a level."""

    class query(BelowQuery, KindQuery):
        pass

    def ask(self, kind: Sequence[str] = (), **asked: Any) -> FacilitiesBelow:
        return facilities_below(*area_and_water(asked), kind)


class ZoneFacilitiesView(Question):
    """The facilities that stand in a zone."""

    query = KindQuery

    def ask(self, slug: str, kind: Sequence[str] = ()) -> FacilitiesInZone:
        return facilities_in(by_slug(Zone.objects.all(), slug), kind)


class NearestView(Question):
    """The facilities nearest to a point, in a straight line."""

    class query(PointQuery, KindQuery):
        hazard = fields.ChoiceField(HAZARD_KEYS, required=False, help_text="Only shelters fit for it.")
        limit = fields.IntegerField(min_value=1, max_value=100, default=5)

    def ask(self, kind: Sequence[str] = (), **asked: Any) -> Nearest:
        return nearest(kinds=kind, **asked)


class PlaceQuery(PointQuery, WaterQuery):
    zone = SlugOf(Zone.objects.all(), required=False, help_text="In place of level_m.")
    accuracy_m = Number(
        0, 1_000_000, required=False, help_text="The point is judged by the worst land within this distance."
    )


class PlaceView(ObjectQuestion):
    """Ground, depth, town and zones at a point. With no water named, the warning's, or else the worst known."""

    lane = lanes.RESIDENT
    query = PlaceQuery

    def ask(self, **asked: Any) -> Place:
        return place(**asked)


class FacilityFilter(RecordFilter):
    kind = django_filters.ChoiceFilter(choices=[(key, key) for key in KINDS])

    def belongs_to(self, jurisdiction: Jurisdiction) -> Q:
        return Facilities.belonging_to(jurisdiction)


class ShelterFilter(FacilityFilter):
    hazard = django_filters.ChoiceFilter(choices=[(key, key) for key in HAZARD_KEYS], method="fit_for")

    def fit_for(self, shelters: Facilities, name: str, hazard: str) -> Facilities:
        return shelters.filter(**{f"details__{hazard}": "yes"})


class FacilityRecords(EditableRecords):
    """Facilities of every kind."""

    queryset = Facility.objects.prefetch_related(
        Prefetch("listings", Listing.objects.only("facility", "source")), "listings__source"
    )
    serializer_class = serializers.FacilitySerializer
    editor = editors.FacilityEditor
    filterset_class = FacilityFilter


class ShelterRecords(FacilityRecords):
    """Emergency sites, designated shelters and tsunami buildings."""

    queryset = FacilityRecords.queryset.filter(kind="shelter")
    serializer_class = serializers.ShelterSerializer
    editor = editors.ShelterEditor
    filterset_class = ShelterFilter


class RadioStationRecords(FacilityRecords):
    """Disaster radio: master stations, relays and outdoor speakers."""

    queryset = FacilityRecords.queryset.filter(kind="radio_station")
    serializer_class = serializers.RadioStationSerializer
    editor = editors.RadioStationEditor


class SpecialAreaRecords(EditableRecords):
    """Petrochemical special disaster prevention areas."""

    queryset = SpecialArea.objects.select_related("source")
    serializer_class = serializers.SpecialAreaSerializer
    editor = editors.SpecialAreaEditor
    filterset_class = DeclaredFilter
