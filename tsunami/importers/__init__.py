"""Importers for terrain, official inundation maps and zones."""

from tsunami.importers import inundation, terrain, zone

__all__ = ["inundation", "terrain", "zone"]
