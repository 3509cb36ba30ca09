"""Jurisdictions, towns, sources, and what every other package shares: files, imports, answers."""

from geo import compat

compat.install()
