"""App configurations for accounts and for the custom admin site."""

from django.apps import AppConfig
from django.contrib.admin import apps


class AccountsConfig(AppConfig):
    name = "geo.accounts"
    default = True


class AdminConfig(apps.AdminConfig):
    default_site = "geo.accounts.admin_site.TakadaiAdminSite"
    default = False
