"""Models for accounts, API tokens, failed sign-in attempts and change log entries."""

from __future__ import annotations

import hashlib
import secrets
from collections.abc import Collection
from functools import cached_property
from typing import Any, NoReturn

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.utils import timezone

from geo import codes
from geo.errors import TakadaiError
from geo.models import Jurisdiction
from geo.text import Text, say

USERNAME_RULE = Text(
    "An account name may have letters of any script, digits and @ . + - _, and no spaces.",
    "ユーザー名には、漢字・かな・英数字と @ . + - _ が使えます。空白は使えません。",
)


class Accounts(BaseUserManager["Account"]):
    def create_superuser(self, **given: Any) -> NoReturn:
        """Django's own command would pass the change log by."""
        command = "takadai account add NAME --admin"
        raise TakadaiError(say(f"Use `{command}`.", f"{command} を使ってください。"))


class Account(AbstractBaseUser):
    """An officer of one jurisdiction, or an administrator of them all."""

    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, null=True, blank=True, related_name="+")
    admin = models.BooleanField(default=False, help_text="May change everything, and manage accounts.")
    is_active = models.BooleanField("active", default=True)

    objects = Accounts()
    USERNAME_FIELD = "username"
    is_staff = True

    class Meta:
        ordering = ["username"]
        constraints = [
            models.CheckConstraint(
                condition=Q(admin=True, jurisdiction=None) | Q(admin=False, jurisdiction__isnull=False),
                name="officer_or_administrator",
                violation_error_message="Choose a jurisdiction or admin, not both. 団体か管理者の一方を選んでください。",
            )
        ]

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        """Django's Japanese for its rule says 半角英数字, though the rule admits 佐藤."""
        try:
            super().clean_fields(exclude)
        except ValidationError as refusal:
            for error in refusal.error_dict.get("username", []):
                if error.code == "invalid":
                    error.message, error.params = str(USERNAME_RULE), None
            raise

    @cached_property
    def codes(self) -> list[str]:
        """The loaded jurisdictions that it may write."""
        if self.admin:
            return list(Jurisdiction.objects.values_list("code", flat=True))
        return sorted(Jurisdiction.objects.find(str(self.jurisdiction_id)).codes)

    def may_write(self, code: str) -> bool:
        if self.admin or code in self.codes:
            return True
        # A municipality that an import has only just added lies within its prefecture all the same.
        return code.isdigit() and (codes.parent_of(code) in self.codes or code[:2] in self.codes)

    def require(self, code: str) -> None:
        if not self.may_write(code):
            raise PermissionDenied(
                say(
                    f"{self} may change the data of {self.jurisdiction} only. This is that of {code or 'everyone'}.",
                    f"{self} が変更できるのは{self.jurisdiction}のデータだけです。これは {code or '全団体'} のデータです。",
                )
            )

    def require_admin(self) -> None:
        if not self.admin:
            raise PermissionDenied(
                say("Only an administrator may do this.", "この操作は管理者だけが行えます。")
            )

    def has_perm(self, permission: str, record: Any = None) -> bool:
        """Django's admin asks this about any model that does not scope itself."""
        return self.is_active and self.admin

    has_module_perms = has_perm


class Tokens(models.Manager["Token"]):
    def issue(self, account: Account, label: str = "") -> tuple[Token, str]:
        """The token and its secret, which is never stored."""
        secret = "tkd_" + secrets.token_urlsafe(32)
        return self.create(account=account, label=label, digest=_digest(secret)), secret

    def holder(self, secret: str) -> Account | None:
        return Account.objects.filter(tokens__digest=_digest(secret), is_active=True).first()


def _digest(secret: str) -> str:
    """256 random bits cannot be guessed, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode()).hexdigest()


class Token(models.Model):
    account = models.ForeignKey(Account, models.CASCADE, related_name="tokens")
    label = models.TextField(blank=True)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = Tokens()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.account} #{self.pk} {self.label}".strip()


class SignInAttempt(models.Model):
    """One that has not succeeded. Kept in the database, so that every web process counts the same."""

    username = models.TextField()
    address = models.TextField()
    at = models.DateTimeField(default=timezone.now, db_index=True)


class Change(models.Model):
    """One entry of the change log. The database refuses to alter or remove it."""

    at = models.DateTimeField(default=timezone.now)
    who = models.TextField()
    route = models.TextField(help_text="api, admin, upload or command.")
    action = models.TextField(help_text="create, update, delete or import.")
    jurisdiction = models.TextField(blank=True, help_text="Whose data it was. Blank for what all share.")
    kind = models.TextField(help_text="Of the record, or of the import.")
    record = models.TextField(blank=True, help_text="Its id or code.")
    name = models.TextField(blank=True)
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["jurisdiction", "-id"])]

    def __str__(self) -> str:
        return f"{self.action} {self.kind} {self.name}"
