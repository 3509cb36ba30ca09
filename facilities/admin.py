"""Django admin for facilities and special areas."""

from django.contrib import admin

from facilities.editors import FacilityEditor, SpecialAreaEditor
from facilities.models import Facility, SpecialArea
from geo.writing.record_admin import RecordAdmin


@admin.register(Facility)
class FacilityAdmin(RecordAdmin):
    editor = FacilityEditor
    list_display = ["name", "kind", "jurisdiction_id", "address", "precision"]
    list_filter = ["kind", "precision"]


@admin.register(SpecialArea)
class SpecialAreaAdmin(RecordAdmin):
    editor = SpecialAreaEditor
    list_display = ["name", "jurisdiction_id", "approximate"]
