"""GeoJSON serializers for facilities, shelters, radio stations and special areas."""

from typing import Any

from rest_framework import serializers

from facilities.kinds import CATEGORY, RADIO_STATION, SHELTER, Attribute
from facilities.models import Facility, SpecialArea
from facilities.questions import rows
from geo.api.records import RecordSerializer
from tsunami.heights import metres

FIELDS: dict[type, Any] = {
    str: serializers.CharField,
    bool: serializers.BooleanField,
    int: serializers.IntegerField,
    float: serializers.FloatField,
}


class FacilitySerializer(RecordSerializer):
    """Attributes are flat and always present, as GIS clients need them."""

    attributes: tuple[Attribute, ...] = (CATEGORY,)
    ground_m = serializers.SerializerMethodField()
    onset_m = serializers.SerializerMethodField()
    remarks = serializers.SerializerMethodField()
    conflicts = serializers.SerializerMethodField()
    credits = serializers.SerializerMethodField()
    corrected = serializers.SerializerMethodField(help_text="Whether staff have corrected it by hand.")

    class Meta(RecordSerializer.Meta):
        model = Facility
        fields = [
            "id", "kind", "name", "address", "jurisdiction", "stands_in", "town", "precision", "ground_m",
            "onset_m", "position_note", "corrected", "remarks", "conflicts", "credits", "fictional",
        ]  # fmt: skip

    def get_fields(self) -> dict[str, Any]:
        own = {
            each.key: FIELDS[each.form.type](source=f"details.{each.key}", allow_null=True, required=False)
            for each in self.attributes
        }
        return own | super().get_fields()

    def get_ground_m(self, facility: Facility) -> float | None:
        return metres(facility.ground_cm)

    def get_onset_m(self, facility: Facility) -> float | None:
        return metres(facility.onset_cm)

    def get_remarks(self, facility: Facility) -> str | None:
        return rows.remarks(facility)

    def get_conflicts(self, facility: Facility) -> list[str]:
        return rows.conflicts(facility)

    def get_corrected(self, facility: Facility) -> bool:
        return bool(facility.corrections)

    def get_credits(self, facility: Facility) -> list[str]:
        return sorted({each.source.credit or each.source.title for each in facility.listings.all()})


class ShelterSerializer(FacilitySerializer):
    attributes = SHELTER.attributes


class RadioStationSerializer(FacilitySerializer):
    attributes = RADIO_STATION.attributes


class SpecialAreaSerializer(RecordSerializer):
    lots = serializers.SerializerMethodField(help_text="How many lots define it.")

    class Meta(RecordSerializer.Meta):
        model = SpecialArea
        fields = ["id", "name", "jurisdiction", "approximate", "lots", "credit", "fictional"]

    def get_lots(self, area: SpecialArea) -> int:
        return len(area.lots)
