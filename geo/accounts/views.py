from typing import Any, TypedDict

from django.db.models import QuerySet
from django.middleware.csrf import get_token
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, pagination, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from geo import importing
from geo.accounts import log, scope
from geo.accounts.authentication import Session, StaffView
from geo.accounts.models import Account, Change
from geo.api.fields import JurisdictionField, Query
from geo.middleware import MB, UPLOAD_MB


class ImportKind(TypedDict):
    kind: str
    label: str


class Identity(TypedDict):
    username: str | None
    admin: bool
    jurisdiction: str | None
    codes: list[str]
    import_kinds: list[ImportKind]
    upload_limit_bytes: int


def identity(account: Account | None) -> Identity:
    known = importing.importers()
    kinds = [kind for kind in dict.fromkeys([*scope.LABELS, *known]) if kind in known]
    return {
        "username": account.username if account else None,
        "admin": bool(account and account.admin),
        "jurisdiction": account.jurisdiction_id if account else None,
        "codes": account.codes if account else [],
        "import_kinds": [
            {"kind": kind, "label": str(scope.LABELS.get(kind, kind))}
            for kind in kinds
            if account and scope.may_import(account, kind)
        ],
        "upload_limit_bytes": UPLOAD_MB * MB,
    }


@method_decorator(never_cache, "dispatch")
class Me(StaffView):
    permission_classes: list[Any] = []

    @extend_schema(responses={200: resolve_type_hint(Identity)})
    def get(self, request: Request) -> Response:
        """Who is asking, and what they may change."""
        if isinstance(request.successful_authenticator, Session):
            get_token(request._request)
        return Response(identity(self.account if request.user.is_authenticated else None))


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
    page_size, max_page_size, page_size_query_param = 50, 500, "page_size"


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
        if jurisdiction := asked.pop("jurisdiction", None):
            asked["jurisdiction__in"] = jurisdiction.codes
        return log.visible_to(self.account).filter(**asked)
