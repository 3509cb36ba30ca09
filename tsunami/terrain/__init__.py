"""Stored terrain: elevation grids, sea-connected flood levels (onset), town curves and point lookups."""
