"""Stored terrains: their grids, onset, each town's curves, and heights at points."""
