"""GeoJSON serializers for scenarios and zones."""

from rest_framework import serializers

from geo.api.records import RecordSerializer
from tsunami import simulated
from tsunami.mapped_coasts import Coast, coverage_of
from tsunami.models import Scenario, Zone


class ScenarioSerializer(RecordSerializer):
    official = serializers.SerializerMethodField(help_text="An inundation map, with depths and no level.")
    coasts = serializers.SerializerMethodField(
        help_text="Of an official map: what it says of each municipality."
    )

    simulation = serializers.SerializerMethodField(
        help_text="Of a simulated one: its settings and its waves."
    )
    part_of = serializers.CharField(source="part_of.slug", allow_null=True, read_only=True)

    class Meta(RecordSerializer.Meta):
        model = Scenario
        fields = [
            "id", "slug", "name", "jurisdiction", "level_m", "basis", "official", "complete", "coasts", "credit", "fictional",
            "simulation", "part_of",
        ]  # fmt: skip

    def get_official(self, scenario: Scenario) -> bool:
        return scenario.level_m is None and not scenario.simulated

    def get_simulation(self, scenario: Scenario) -> simulated.Facts | None:
        return simulated.facts_of(scenario.pk) if scenario.simulated else None

    def get_coasts(self, scenario: Scenario) -> list[Coast]:
        return list(coverage_of(scenario.pk).coasts.values()) if self.get_official(scenario) else []


class ZoneSerializer(RecordSerializer):
    scenario = serializers.CharField(source="scenario.slug", allow_null=True, read_only=True)

    class Meta(RecordSerializer.Meta):
        model = Zone
        fields = [
            "id", "slug", "name", "jurisdiction", "purpose", "classes", "cautioned", "plan_date", "level_m", "scenario",
            "shore_m", "defined_by", "credit", "fictional",
        ]  # fmt: skip
