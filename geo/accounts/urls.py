"""The address of the change log."""

from django.urls import path

from geo.accounts import views

urlpatterns = [path("changes/", views.Changes.as_view())]
