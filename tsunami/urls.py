"""URL routes for scenarios, zones and the towns below a level."""

from django.urls import path
from rest_framework.routers import SimpleRouter

from tsunami import views
from tsunami.simulation import jobs

router = SimpleRouter()
router.register("scenarios", views.ScenarioRecords)
router.register("zones", views.ZoneRecords)
urlpatterns = [
    path("towns/below/", views.TownsBelowView.as_view()),
    path("towns/compare/", views.ComparisonView.as_view()),
    path("zones/<str:slug>/towns/", views.ZoneTownsView.as_view()),
    path("simulations/", jobs.SimulationsView.as_view()),
    path("simulations/<int:number>/cancel/", jobs.CancelView.as_view()),
    *router.urls,
]
