"""Terrain, water levels, scenarios and zones."""
