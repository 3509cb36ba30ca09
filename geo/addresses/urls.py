"""URL route of the geocoding API."""

from django.urls import path

from geo.addresses.views import GeocodeView

urlpatterns = [path("geocode/", GeocodeView.as_view())]
