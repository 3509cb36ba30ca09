"""Importers for facility lists and special areas."""

from facilities.importers import lists, special_areas

__all__ = ["lists", "special_areas"]
