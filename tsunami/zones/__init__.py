"""Zones: the areas that a government declares, as polygons or lists of towns."""
