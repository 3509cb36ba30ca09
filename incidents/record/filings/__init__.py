"""Fills in the national reports from the record."""
