"""The sign-in view and form, rate-limited against password guessing."""

from datetime import timedelta
from typing import Any

from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils import timezone

from geo.accounts.models import Account, SignInAttempt
from geo.text import say

WINDOW_MINUTES = 15
# The wider limits are high, so that a stranger's few guesses cannot lock the duty officer out.
LIMITS = {("username", "address"): 5, ("username",): 50, ("address",): 100}


def admit(username: str, address: str) -> bool:
    """Counts the attempt before the password is looked at, so that parallel guesses count too."""
    SignInAttempt.objects.filter(at__lt=timezone.now() - timedelta(minutes=WINDOW_MINUTES)).delete()
    attempt = SignInAttempt.objects.create(username=username, address=address)
    for keys, limit in LIMITS.items():
        if SignInAttempt.objects.filter(**{key: getattr(attempt, key) for key in keys}).count() > limit:
            attempt.delete()
            return False
    return True


def too_many_attempts() -> str:
    return say(
        f"Too many attempts. Try again in {WINDOW_MINUTES} minutes.",
        f"試行回数が多すぎます。{WINDOW_MINUTES}分後にやり直してください。",
    )


class SignInForm(AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        if self.errors or self.request is None:
            return self.cleaned_data
        attempt = {
            "username": self.cleaned_data["username"],
            "address": self.request.META.get("REMOTE_ADDR", ""),
        }
        if not admit(**attempt):
            raise ValidationError(too_many_attempts(), "throttled")
        cleaned = super().clean()
        SignInAttempt.objects.filter(**attempt).delete()
        return cleaned

    def get_invalid_login_error(self) -> ValidationError:
        return ValidationError(
            say("The name or the password is wrong.", "ユーザー名かパスワードが違います。")
        )


class SignIn(LoginView):
    form_class = SignInForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context, no_accounts=not Account.objects.exists())

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_invalid(form)
        if form.has_error("__all__", "throttled"):
            response.status_code = 429
            response["Retry-After"] = str(WINDOW_MINUTES * 60)
        return response
