"""Scenarios: named levels and official inundation maps."""
