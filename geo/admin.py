"""Django admin for jurisdictions and towns."""

from django.contrib import admin

from geo.editors import JurisdictionEditor, TownEditor
from geo.models import Jurisdiction, Town
from geo.writing.record_admin import RecordAdmin


@admin.register(Jurisdiction)
class JurisdictionAdmin(RecordAdmin):
    editor = JurisdictionEditor
    owner_field = "code"
    list_display = ["code", "full_name", "tide_m"]


@admin.register(Town)
class TownAdmin(RecordAdmin):
    editor = TownEditor
    list_display = ["code", "name", "population", "needing_help", "visitors"]
