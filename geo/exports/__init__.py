"""Answers and features as files: CSV, Excel and the GIS formats."""
