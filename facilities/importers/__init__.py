from facilities.importers import lists, special_areas

__all__ = ["lists", "special_areas"]
