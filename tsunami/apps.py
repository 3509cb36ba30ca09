"""App configuration for tsunami, which connects the signal receivers."""

from importlib import import_module

from django.apps import AppConfig


class TsunamiConfig(AppConfig):
    name = "tsunami"

    def ready(self) -> None:
        import_module("tsunami.receivers")
        import_module("tsunami.terrain.upgrade")
        import_module("tsunami.zones.upgrade")
        import_module("tsunami.people.upgrade")
        import_module("tsunami.simulation.definition")
