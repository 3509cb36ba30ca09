from django.contrib.auth.views import LogoutView
from django.urls import path

from geo.accounts import signing_in, uploads, views

urlpatterns = [
    path("accounts/login/", signing_in.SignIn.as_view(), name="login"),
    path("accounts/logout/", LogoutView.as_view(), name="logout"),
    path("api/v1/me/", views.Me.as_view()),
    path("api/v1/changes/", views.Changes.as_view()),
    path("api/v1/imports/", uploads.Imports.as_view()),
]
