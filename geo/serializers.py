"""GeoJSON serializers for jurisdictions and towns."""

from typing import Any

from rest_framework import serializers

from geo.api.records import RecordSerializer
from geo.installation.figures import FIGURES
from geo.models import Jurisdiction, Town


class JurisdictionSerializer(RecordSerializer):
    id = serializers.CharField(source="code", read_only=True)
    tide_m = serializers.FloatField(source="known_tide_m", allow_null=True, read_only=True)

    class Meta(RecordSerializer.Meta):
        model = Jurisdiction
        id_field = "id"
        fields = [
            "id", "code", "kind", "name", "full_name", "parent", "members", "tide_m", *FIGURES, "site_url", "fictional",
        ]  # fmt: skip


class TownSerializer(RecordSerializer):
    id = serializers.CharField(source="code", read_only=True)
    label = serializers.SerializerMethodField(help_text="A point inside the town, as [lon, lat].")

    class Meta(RecordSerializer.Meta):
        model = Town
        id_field = "id"
        fields = [
            "id",
            "code",
            "name",
            "jurisdiction",
            "population",
            "households",
            "needing_help",
            "visitors",
            "label",
            "credit",
            "fictional",
        ]

    def get_label(self, town: Any) -> list[float]:
        return [round(degrees, 6) for degrees in town.inner_point.coords]
