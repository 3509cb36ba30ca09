"""URL routes of the HTML pages."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from geo.accounts.sign_in import SignIn
from geo.api import lanes
from pages import layer_directory, manual, map_config, views
from pages.readiness import ReadinessView

on_duty = lanes.served_in(lanes.DUTY)

urlpatterns = [
    path("", map_config.map_page, name="map"),
    path("go/", views.resident_page),
    path("go/offline.js", views.offline_worker),
    path("duty/", views.duty_page, {"template": "pages/duty.html"}),
    path("shelter/", views.duty_page, {"template": "pages/shelter.html"}),
    path("record/", views.duty_page, {"template": "pages/record.html"}),
    path("estimates/", views.staff_page, {"template": "pages/estimates.html"}),
    path("staff/add/", views.staff_page, {"template": "pages/staff/add.html"}),
    path("staff/upload/", views.staff_page, {"template": "pages/staff/upload.html"}),
    path("staff/refuges/", views.staff_page, {"template": "pages/staff/refuges.html"}),
    path("staff/plan/", views.staff_page, {"template": "pages/staff/plan.html"}),
    path("staff/accounts/", views.staff_page, {"template": views.ACCOUNTS_PAGE}),
    path("staff/changes/", views.staff_page, {"template": "pages/staff/changes.html"}),
    path("readiness/", views.readiness_page),
    path("api/v1/readiness/", ReadinessView.as_view()),
    path("manual/", manual.first_page),
    path("manual/<path:name>", manual.page),
    path("layers/", layer_directory.page),
    path("layers/<str:name>.svg", layer_directory.preview),
    path("accounts/login/", on_duty(SignIn.as_view(template_name="pages/login.html")), name="login"),
    path("accounts/logout/", on_duty(LogoutView.as_view()), name="logout"),
]
