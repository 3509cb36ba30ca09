"""API views through which administrators manage accounts, and anyone changes their own password."""

from typing import Any, TypedDict

from django.contrib.auth import update_session_auth_hash
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from geo.accounts import manage_accounts, sign_in
from geo.accounts.change_log import Actor
from geo.accounts.models import Account
from geo.api.fields import Query
from geo.api.questions import ObjectQuestion
from geo.api.timestamps import stamp
from geo.errors import BadParameter, NotFound
from geo.imports.engine import EnsuredJurisdiction
from geo.text import say
from geo.writing.actions import Action


class AccountRow(TypedDict):
    username: str
    admin: bool
    jurisdiction: str | None
    jurisdiction_name: str | None
    is_active: bool
    last_login: str | None


class AccountList(TypedDict):
    results: list[AccountRow]


def _row(account: Account) -> AccountRow:
    return {
        "username": account.username,
        "admin": account.admin,
        "jurisdiction": account.jurisdiction_id,
        "jurisdiction_name": account.jurisdiction.full_name if account.jurisdiction else None,
        "is_active": account.is_active,
        "last_login": stamp(account.last_login) if account.last_login else None,
    }


def _password(**options: Any) -> serializers.CharField:
    return serializers.CharField(trim_whitespace=False, max_length=200, **options)


@method_decorator(never_cache, "dispatch")
class AccountsView(Action, ObjectQuestion):
    """For administrators: the accounts. POST makes one, for a jurisdiction or as an administrator."""

    class facts(Query):
        username = serializers.CharField(max_length=150)
        password = _password()
        jurisdiction = EnsuredJurisdiction(required=False)
        admin = serializers.BooleanField(default=False)

    def ask(self) -> AccountList:
        self.account.require_admin()
        accounts = Account.objects.select_related("jurisdiction")
        return {
            "results": [_row(each) for each in accounts.defer("jurisdiction__geom", "jurisdiction__boundary")]
        }

    def act(self, username: str, password: str, **role: Any) -> AccountRow:
        self.account.require_admin()
        account = Account(username=Account.normalize_username(username), **role)
        if Account.objects.filter(username=account.username).exists():
            raise BadParameter("username", say("It is taken.", "このユーザー名はすでに使われています。"))
        return _row(manage_accounts.save(Actor(self.account, "api"), account, password))


@extend_schema_view(post=extend_schema(operation_id="accounts_change"))
class AccountView(Action):
    """For administrators: set an account's password, or disable or enable it."""

    class facts(Query):
        password = _password(required=False)
        is_active = serializers.BooleanField(required=False)

    def perform(self, username: str, **asked: Any) -> AccountRow:
        self.account.require_admin()
        account = Account.objects.filter(username=username.replace("\0", " ")).first()
        if account is None:
            raise NotFound("username", say("There is no such account.", "このアカウントはありません。"))
        if account == self.account:
            raise BadParameter(
                "username",
                say("Another administrator must do this.", "自分のアカウントは、ここでは変更できません。"),
            )
        return self.act(account, **asked)

    def act(self, account: Account, password: str | None = None, is_active: bool | None = None) -> AccountRow:
        actor = Actor(self.account, "api")
        if is_active is not None:
            account.is_active = is_active
        manage_accounts.save(actor, account, password)
        if not account.is_active:
            for token in account.tokens.all():
                manage_accounts.revoke(actor, token)
        return _row(account)


class PasswordView(Action):
    """Change one's own password. Other sessions end, and this one goes on."""

    class facts(Query):
        current = _password()
        password = _password()

    def post(self, request: Any, **path: Any) -> Any:
        """Outside the transaction, so that a wrong guess is counted."""
        guesses = isinstance(request.data, dict) and "current" in request.data
        if guesses and not sign_in.admit(self.account.username, request.META.get("REMOTE_ADDR", "")):
            raise BadParameter("current", sign_in.too_many_attempts())
        return super().post(request, **path)

    def act(self, current: str, password: str) -> AccountRow:
        if not self.account.check_password(current):
            raise BadParameter("current", say("It is wrong.", "現在のパスワードが違います。"))
        manage_accounts.save(Actor(self.account, "api"), self.account, password)
        update_session_auth_hash(self.request._request, self.account)
        return _row(self.account)
