"""App configuration: registers the plans' declarations, and the warnings and orders for residents' questions."""

from importlib import import_module

from django.apps import AppConfig


class IncidentsConfig(AppConfig):
    name = "incidents"

    def ready(self) -> None:
        from incidents.for_residents import read_in_force
        from tsunami.hazards.in_force import read_with

        import_module("incidents.plan_rules.staffing")
        import_module("incidents.plan_rules.deadlines")
        read_with(read_in_force)
