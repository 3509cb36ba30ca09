"""Django admin for scenarios and zones."""

from django.contrib import admin

from geo.writing.record_admin import RecordAdmin
from tsunami.editors import ScenarioEditor, ZoneEditor
from tsunami.models import Scenario, Zone


@admin.register(Scenario)
class ScenarioAdmin(RecordAdmin):
    editor = ScenarioEditor
    list_display = ["name", "slug", "jurisdiction_id", "level_m"]


@admin.register(Zone)
class ZoneAdmin(RecordAdmin):
    editor = ZoneEditor
    list_display = ["name", "slug", "jurisdiction_id", "purpose", "plan_date"]
