"""URL route of the change log API."""

from django.urls import path

from geo.accounts import views

urlpatterns = [path("changes/", views.Changes.as_view())]
