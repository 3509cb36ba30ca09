"""URL routes of the facilities API."""

from django.urls import path
from rest_framework.routers import SimpleRouter

from facilities import plan_views, views

router = SimpleRouter()
router.register("facilities", views.FacilityRecords)
router.register("shelters", views.ShelterRecords, "shelter")
router.register("radio-stations", views.RadioStationRecords, "radio-station")
router.register("special-areas", views.SpecialAreaRecords)
urlpatterns = [
    path("facilities/below/", views.FacilitiesBelowView.as_view()),
    path("facilities/nearest/", views.NearestView.as_view()),
    path("zones/<str:slug>/facilities/", views.ZoneFacilitiesView.as_view()),
    path("zones/<str:slug>/check/", plan_views.PlanCheckView.as_view()),
    path("facilities/search/", plan_views.SearchView.as_view()),
    path("special-areas/at/", plan_views.AreasAtView.as_view()),
    path("place/", views.PlaceView.as_view()),
    *router.urls,
]
