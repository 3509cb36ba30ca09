"""Jurisdictions, towns, sources, and what every other package shares: files, imports, answers."""
