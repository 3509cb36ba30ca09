"""URL routes for jurisdictions, towns, imports and the current account."""

from django.urls import path
from rest_framework.routers import SimpleRouter

from geo import views
from geo.identity import Me
from geo.imports.uploads import Imports
from geo.writing import account_views

router = SimpleRouter()
router.register("jurisdictions", views.JurisdictionRecords)
router.register("towns", views.TownRecords)
urlpatterns = [
    path("me/", Me.as_view()),
    path("me/password/", account_views.PasswordView.as_view()),
    path("accounts/", account_views.AccountsView.as_view()),
    path("accounts/<str:username>/", account_views.AccountView.as_view()),
    path("imports/", Imports.as_view()),
    *router.urls,
]
