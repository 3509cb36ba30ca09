"""Read-only Django admin for the incident record.

It shows only what the account may see. All writing goes through the API's rules.
"""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet

from geo.accounts.admin import ReadOnly
from incidents.record.agencies import Role
from incidents.record.models import DamageReport, Disaster, Entry


@admin.register(Disaster)
class DisasterAdmin(ReadOnly):
    list_display = ["name", "host", "drill", "opened_at", "closed"]
    list_select_related = ["host"]

    def get_queryset(self, request: Any) -> QuerySet[Disaster]:
        return Role(request.user).disasters()


@admin.register(DamageReport)
class DamageReportAdmin(ReadOnly):
    list_display = ["agency", "disaster", "as_of", "final", "who"]
    list_select_related = ["disaster"]

    def get_queryset(self, request: Any) -> QuerySet[DamageReport]:
        return DamageReport.objects.filter(disaster__in=Role(request.user).disasters())


@admin.register(Entry)
class EntryAdmin(ReadOnly):
    list_display = ["title", "kind", "agency", "disaster", "private", "at"]
    list_select_related = ["disaster"]
    search_fields = ["words"]
    # An issue's stockpile may be private.
    exclude = ["words", "draws_on"]

    def get_queryset(self, request: Any) -> QuerySet[Entry]:
        return Role(request.user).entries()
