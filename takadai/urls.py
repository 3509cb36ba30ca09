"""The root URL configuration and error handlers."""

from django.contrib import admin
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from takadai import first_start
from takadai.add_place.jobs import AdditionsView
from takadai.backups import download
from takadai.serving import health

urlpatterns = [
    path("healthz", health.alive),
    path("readyz", health.ready),
    path("metrics", health.metrics),
    path("", include("layers.ogc.urls")),
    path("api/v1/", include("incidents.record.urls")),
    path("api/v1/", include("incidents.urls")),
    path("api/v1/", include("evacuation.urls")),
    path("api/v1/", include("facilities.urls")),
    path("api/v1/", include("tsunami.urls")),
    path("api/v1/", include("geo.addresses.urls")),
    path("api/v1/", include("geo.urls")),
    path("api/v1/additions/", AdditionsView.as_view()),
    path("api/v1/", include("geo.accounts.urls")),
    path("setup/<str:token>/", first_start.page),
    path("staff/backup/", download.backup_file),
    path("admin/", admin.site.urls),
    path("api/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/docs/", SpectacularSwaggerSplitView.as_view(url_name="schema", template_name="pages/api.html")),
    path("", include("layers.urls")),
    path("", include("pages.urls")),
]

handler400 = "geo.api.problems.bad_request"
handler403 = "pages.errors.forbidden"
handler404 = "pages.errors.not_found"
handler500 = "takadai.serving.outage.server_error"
