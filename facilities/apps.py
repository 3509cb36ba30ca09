"""App configuration for facilities, which connects the signal receivers."""

from importlib import import_module

from django.apps import AppConfig


class FacilitiesConfig(AppConfig):
    name = "facilities"

    def ready(self) -> None:
        import_module("facilities.receivers")
