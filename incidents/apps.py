"""App configuration: registers the staffing declarations and the areas under evacuation orders."""

from importlib import import_module

from django.apps import AppConfig


class IncidentsConfig(AppConfig):
    name = "incidents"

    def ready(self) -> None:
        import_module("incidents.staffing")
        import_module("tsunami.water").ORDERED_AREAS.append(
            import_module("incidents.orders.steps").area_in_force
        )
