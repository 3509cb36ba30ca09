"""URL routes of the evacuation API."""

from django.urls import path

from evacuation import views

urlpatterns = [
    path("evacuation/route/", views.RouteView.as_view()),
    path("evacuation/reach/", views.ReachView.as_view()),
    path("evacuation/bands/", views.BandsView.as_view()),
    path("evacuation/capacity/", views.CapacityView.as_view()),
    path("evacuation/refuges/", views.RefugesView.as_view()),
    path("evacuation/sites/", views.SitesView.as_view()),
    path("evacuation/hearing/", views.HearingView.as_view()),
    path("evacuation/unheard/", views.UnheardView.as_view()),
    path("evacuation/speakers/", views.SpeakersView.as_view()),
    path("evacuation/network/", views.NetworkView.as_view()),
]
