"""GeoJSON serializers for scenarios and zones."""

from rest_framework import serializers

from geo.api.records import RecordSerializer
from tsunami.mapped_coasts import Coast, coverage_of
from tsunami.models import Scenario, Zone


class ScenarioSerializer(RecordSerializer):
    official = serializers.SerializerMethodField(help_text="An inundation map, with depths and no level.")
    coasts = serializers.SerializerMethodField(
        help_text="Of an official map: what it says of each municipality."
    )

    class Meta(RecordSerializer.Meta):
        model = Scenario
        fields = [
            "id", "slug", "name", "jurisdiction", "level_m", "basis", "official", "complete", "coasts", "credit", "fictional",
        ]  # fmt: skip

    def get_official(self, scenario: Scenario) -> bool:
        return scenario.level_m is None

    def get_coasts(self, scenario: Scenario) -> list[Coast]:
        return list(coverage_of(scenario.pk).coasts.values()) if scenario.level_m is None else []


class ZoneSerializer(RecordSerializer):
    scenario = serializers.CharField(source="scenario.slug", allow_null=True, read_only=True)

    class Meta(RecordSerializer.Meta):
        model = Zone
        fields = [
            "id", "slug", "name", "jurisdiction", "purpose", "classes", "cautioned", "plan_date", "level_m", "scenario",
            "shore_m", "defined_by", "credit", "fictional",
        ]  # fmt: skip
