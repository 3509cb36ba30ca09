"""App configuration for evacuation, which offers its roads as evidence of where people live."""

from importlib import import_module

from django.apps import AppConfig


class EvacuationConfig(AppConfig):
    name = "evacuation"

    def ready(self) -> None:
        import_module("evacuation.network.frontage")
