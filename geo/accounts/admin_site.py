"""The Django admin site, which uses the throttled sign-in page and logs password changes."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse

from geo.accounts import change_log


class TakadaiAdminSite(admin.AdminSite):
    site_header = site_title = "Takadai"

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """There is one way in, and it is throttled."""
        return redirect_to_login(request.GET.get("next", "/admin/"))

    def password_change(self, request: Any, extra_context: Any = None) -> Any:
        response = super().password_change(request, extra_context)
        if response.status_code == 302:
            change_log.write(change_log.Actor(request.user, "admin"), request.user, {}, {"password": "set"})
        return response
