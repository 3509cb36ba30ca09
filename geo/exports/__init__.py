"""Exports answers and features as CSV, Excel and GIS files."""
