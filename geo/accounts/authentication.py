"""API authentication by bearer token or by session with a CSRF token, and base views for staff."""

from typing import Any, cast

from drf_spectacular.authentication import SessionScheme
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request
from rest_framework.views import APIView

from geo.accounts.models import Account, Token
from geo.text import say


class Bearer(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Account, None] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if account := Token.objects.holder(secret.strip()):
            return account, None
        raise exceptions.AuthenticationFailed(
            say("The token is unknown or revoked.", "トークンが正しくないか、失効しています。")
        )

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class Session(authentication.SessionAuthentication):
    def enforce_csrf(self, request: Request) -> None:
        try:
            super().enforce_csrf(request)
        except exceptions.PermissionDenied as error:
            advice = say("Reload the page and try again.", "ページを再読み込みしてやり直してください。")
            raise exceptions.PermissionDenied(f"{error.detail} {advice}") from None


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = Bearer
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "From `takadai account token NAME`."}


class CookieScheme(SessionScheme):
    target_class: Any = Session


class SignedIn(permissions.IsAuthenticated):
    def has_permission(self, request: Request, view: APIView) -> bool:
        if not request.user.is_authenticated:
            raise exceptions.NotAuthenticated(
                say("Sign in, or send a token.", "ログインするか、トークンを指定してください。")
            )
        return True


class StaffView(APIView):
    """For accounts only. The view must still check the jurisdiction: `self.account.require(code)`."""

    authentication_classes = [Bearer, Session]
    permission_classes = [SignedIn]

    @property
    def account(self) -> Account:
        return cast(Account, self.request.user)


class StaffWrites(StaffView):
    """Anyone reads, without the session being looked at. Only accounts write."""

    def is_read(self) -> bool:
        return getattr(self.request, "method", None) in permissions.SAFE_METHODS

    def get_authenticators(self) -> list[Any]:
        return [] if self.is_read() else super().get_authenticators()

    def get_permissions(self) -> Any:
        return [] if self.is_read() else super().get_permissions()
