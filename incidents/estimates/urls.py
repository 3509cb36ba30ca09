"""URL routes of the planning estimates API."""

from django.urls import path

from incidents.estimates import rate_views, views

urlpatterns = [
    path("", views.ChoicesView.as_view()),
    path("damage-grade/", views.GradeView.as_view()),
    path("temporary-housing/", views.HousingView.as_view()),
    path("collapses/", views.CollapsesView.as_view()),
    path("ignitions/", views.IgnitionsView.as_view()),
    path("units/", views.UnitsView.as_view()),
    path("rates/", rate_views.RateChoicesView.as_view()),
    path("relief/", rate_views.ReliefView.as_view()),
    path("rebuilding-grant/", rate_views.GrantView.as_view()),
    path("housing-months/", rate_views.MonthsView.as_view()),
    path("staff/", rate_views.StaffView.as_view()),
]
