"""API view that lists the change log."""

from django.db.models import QuerySet
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, pagination, serializers

from geo.accounts import change_log
from geo.accounts.authentication import StaffView
from geo.accounts.models import Change
from geo.api.fields import JurisdictionField, Query
from geo.installation.home import without_sample


class ChangeSerializer(serializers.ModelSerializer[Change]):
    class Meta:
        model = Change
        fields = [
            "id",
            "at",
            "who",
            "route",
            "action",
            "jurisdiction",
            "kind",
            "record",
            "name",
            "before",
            "after",
        ]


class ChangePages(pagination.PageNumberPagination):
    page_size = 50
    max_page_size = 500
    page_size_query_param = "page_size"


class ChangeQuery(Query):
    jurisdiction = JurisdictionField(required=False)
    kind = serializers.CharField(required=False, help_text="Such as facility, zone or town.")
    record = serializers.CharField(required=False, help_text="Its id or code.")
    who = serializers.CharField(required=False)


@method_decorator(never_cache, "dispatch")
@extend_schema_view(get=extend_schema(parameters=[ChangeQuery]))
class Changes(StaffView, generics.ListAPIView[Change]):
    """The change log of the account's jurisdiction, newest first."""

    queryset = Change.objects.none()
    serializer_class = ChangeSerializer
    pagination_class = ChangePages

    def get_queryset(self) -> QuerySet[Change]:
        asked = ChangeQuery.check(self.request.query_params.dict())
        changes = change_log.visible_to(self.account)
        if jurisdiction := asked.pop("jurisdiction", None):
            asked["jurisdiction__in"] = jurisdiction.codes
        elif self.account.admin:
            changes = without_sample(changes, "jurisdiction")
        return changes.filter(**asked)
