"""The `me/` endpoint: the current account, and what it may change and import."""

from typing import Any, TypedDict

from django.middleware.csrf import get_token
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from geo.accounts.authentication import Session, StaffView
from geo.accounts.models import Account
from geo.imports import engine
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
    importers = engine.importers()
    kinds = sorted(importers, key=lambda kind: importers[kind].menu_order)
    return {
        "username": account.username if account else None,
        "admin": bool(account and account.admin),
        "jurisdiction": account.jurisdiction_id if account else None,
        "codes": account.codes if account else [],
        "import_kinds": [
            {"kind": kind, "label": str(importers[kind].label or kind)}
            for kind in kinds
            if account and engine.may_import(account, kind)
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
