"""Django admin for accounts and tokens (administrators only) and the read-only change log."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin  # noqa: F401
from django.contrib.auth.models import Group
from django.contrib.auth.password_validation import validate_password
from django.db.models import QuerySet
from django.http import HttpRequest
from procrastinate.contrib.django import admin as jobs_admin  # noqa: F401
from procrastinate.contrib.django.models import ProcrastinateJob

from geo.accounts import change_log, manage_accounts
from geo.accounts.change_log import actor_of
from geo.accounts.models import Account, Change, Token
from geo.models import Jurisdiction

# Importing their admins registers Django's groups, which grant nothing here, and the job queue's raw rows.
admin.site.unregister([Group, ProcrastinateJob])


class AccountForm(forms.ModelForm):
    jurisdiction = forms.ModelChoiceField(Jurisdiction.objects.defer("geom", "boundary"), required=False)
    new_password = forms.CharField(
        required=False, strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"})
    )

    class Meta:
        model = Account
        fields = ["username", "jurisdiction", "admin", "is_active"]

    def clean_new_password(self) -> str | None:
        password: str = self.cleaned_data["new_password"]
        if self.instance.pk and not password:
            return None
        validate_password(password, Account(username=self.cleaned_data.get("username", "")))
        return password


@admin.register(Account)
class AccountAdmin(admin.ModelAdmin):
    form = AccountForm
    list_display = ["username", "jurisdiction", "admin", "is_active", "last_login"]
    search_fields = ["username"]

    def save_model(self, request: HttpRequest, obj: Account, form: Any, change: bool) -> None:
        manage_accounts.save(actor_of(request), obj, form.cleaned_data["new_password"])

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """It is disabled instead, so that its name in the change log never comes to mean someone else."""
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["username"] if obj else []


class Unchangeable(admin.ModelAdmin):
    actions = None

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ReadOnly(Unchangeable):
    """Any account may look. `get_queryset` decides at what."""

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_authenticated

    has_module_permission = has_view_permission

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Token)
class TokenAdmin(Unchangeable):
    list_display = ["id", "account", "label", "created_at"]

    def delete_model(self, request: HttpRequest, obj: Token) -> None:
        manage_accounts.revoke(actor_of(request), obj)


@admin.register(Change)
class ChangeAdmin(ReadOnly):
    list_display = ["at", "who", "route", "action", "jurisdiction", "kind", "name"]
    search_fields = ["name", "who"]

    def get_queryset(self, request: Any) -> QuerySet[Change]:
        return change_log.visible_to(request.user)
