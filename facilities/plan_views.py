"""API views for checking a plan's zone, searching facilities by name, and finding special areas."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers

from facilities.questions import name_search, plan_check
from facilities.special_areas import extent as special_areas
from facilities.views import KindQuery
from geo.api import lanes
from geo.api.fields import JurisdictionField, Query, by_slug
from geo.api.questions import Question
from tsunami.models import Zone
from tsunami.water import WaterQuery, area_and_water


class PlanCheckView(Question):
    """What a zone omits or includes needlessly, and which facilities flood. By default, at its own level."""

    query = WaterQuery

    def ask(self, slug: str, **asked: Any) -> plan_check.PlanCheck:
        zone = by_slug(Zone.objects.defer("geom", "drawn", "shore"), slug)
        if not asked.keys() & {"level_m", "wave_m", "scenario"} and zone.level_m is not None:
            asked["level_m"] = zone.level_m
        _, water = area_and_water({**asked, "jurisdiction": zone.jurisdiction})
        return plan_check.check(zone, water)


class SearchView(Question):
    """Facilities by name, with stations, beaches and landmarks."""

    lane = lanes.RESIDENT

    class query(KindQuery):
        q = serializers.CharField(max_length=100)
        jurisdiction = JurisdictionField(required=False)
        limit = serializers.IntegerField(min_value=1, max_value=100, default=10)

    def ask(self, kind: Sequence[str] = (), **asked: Any) -> name_search.Found:
        return name_search.search(kinds=kind, **asked)


class AreasAtView(Question):
    """Whether an address is inside a special disaster prevention area, by its lots where lots define it."""

    class query(Query):
        address = serializers.CharField(max_length=200)
        jurisdiction = JurisdictionField(required=False)

    def ask(self, **asked: Any) -> special_areas.AreasAt:
        return special_areas.areas_at(**asked)
