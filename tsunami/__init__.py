"""Terrain, water levels, scenarios and zones."""

from geo import compat

compat.install()
