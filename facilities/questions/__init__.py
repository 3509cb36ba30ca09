"""Queries on facilities and points: below a level, in a zone, nearest, by name, plan check, point report."""
