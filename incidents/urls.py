"""URL routes of the API for warnings, orders, shelter status, broadcasts, drills and estimates."""

from django.urls import include, path

from incidents import views
from incidents.duty_screen import views as duty_screen
from incidents.outgoing import views as outgoing

urlpatterns = [
    path("warnings/", views.WarningsView.as_view()),
    path("orders/", views.OrdersView.as_view()),
    path("orders/draft/", duty_screen.DraftView.as_view()),
    path("orders/preview/", duty_screen.PreviewView.as_view()),
    path("shelter-status/", views.ShelterStatusView.as_view()),
    path("shelter-reports/", views.ShelterReportsView.as_view()),
    path("duty/", duty_screen.DutyView.as_view()),
    path("alarms/", duty_screen.AlarmsView.as_view()),
    path("broadcasts/", outgoing.BroadcastsView.as_view()),
    path("broadcasts/sent/", outgoing.SentView.as_view()),
    path("broadcasts/templates/", outgoing.TemplateView.as_view()),
    path("forecast-areas/", views.CoastView.as_view()),
    path("reception/", views.ReceptionView.as_view()),
    path("drills/", views.DrillView.as_view()),
    path("bulletins/", views.BulletinView.as_view()),
    path("estimates/", include("incidents.estimates.urls")),
]
