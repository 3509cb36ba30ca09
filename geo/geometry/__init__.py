"""Geometry helpers that need no database."""
