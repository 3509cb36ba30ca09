from django.apps import AppConfig
from django.contrib.admin import apps


class AccountsConfig(AppConfig):
    name, default = "geo.accounts", True


class AdminConfig(apps.AdminConfig):
    default_site, default = "geo.accounts.admin_site.TakadaiAdminSite", False
