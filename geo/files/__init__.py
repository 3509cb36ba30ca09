"""File readers shared by every importer: tables, vector layers, plain text and rasters."""

from geo.files import values
from geo.files.columns import Column, ReadOptions
from geo.files.elevation import Elevation, open_elevation
from geo.files.raster import Raster, open_raster
from geo.files.table import Row, Table, open_table
from geo.files.text_encoding import read_text

__all__ = [
    "Column",
    "Elevation",
    "Raster",
    "ReadOptions",
    "Row",
    "Table",
    "open_elevation",
    "open_raster",
    "open_table",
    "read_text",
    "values",
]
