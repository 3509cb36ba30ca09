"""URL routes of the planning estimates API."""

from django.urls import path

from incidents.estimates import views

urlpatterns = [
    path("", views.ChoicesView.as_view()),
    path("damage-grade/", views.GradeView.as_view()),
    path("temporary-housing/", views.HousingView.as_view()),
    path("collapses/", views.CollapsesView.as_view()),
    path("ignitions/", views.IgnitionsView.as_view()),
    path("units/", views.UnitsView.as_view()),
]
