"""GeoJSON serializers for scenarios and zones."""

from rest_framework import serializers

from geo.api.records import RecordSerializer
from tsunami.models import Scenario, Zone


class ScenarioSerializer(RecordSerializer):
    official = serializers.SerializerMethodField(help_text="An inundation map, with depths and no level.")

    class Meta(RecordSerializer.Meta):
        model = Scenario
        fields = [
            "id", "slug", "name", "jurisdiction", "level_m", "basis", "official", "complete", "credit", "fictional",
        ]  # fmt: skip

    def get_official(self, scenario: Scenario) -> bool:
        return scenario.level_m is None


class ZoneSerializer(RecordSerializer):
    scenario = serializers.CharField(source="scenario.slug", allow_null=True, read_only=True)

    class Meta(RecordSerializer.Meta):
        model = Zone
        fields = [
            "id", "slug", "name", "jurisdiction", "purpose", "classes", "cautioned", "plan_date", "level_m", "scenario",
            "shore_m", "defined_by", "credit", "fictional",
        ]  # fmt: skip
