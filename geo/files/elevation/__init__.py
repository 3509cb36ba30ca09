"""Reads elevation models (DEMs): a GeoTIFF, or GSI's GML meshes or PNG tiles with their layers combined."""

from geo.files.elevation.opening import Elevation, open_elevation
from geo.files.elevation.tiles import decode_tile

__all__ = ["Elevation", "decode_tile", "open_elevation"]
