from rest_framework import serializers

from geo.api.records import RecordSerializer
from tsunami.models import Scenario, Zone


class ScenarioSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Scenario
        fields = ["id", "slug", "name", "jurisdiction", "level_m", "basis", "complete", "credit", "fictional"]


class ZoneSerializer(RecordSerializer):
    scenario = serializers.CharField(source="scenario.slug", allow_null=True, read_only=True)

    class Meta(RecordSerializer.Meta):
        model = Zone
        fields = [
            "id", "slug", "name", "jurisdiction", "purpose", "classes", "plan_date", "level_m", "scenario",
            "credit", "fictional",
        ]  # fmt: skip
