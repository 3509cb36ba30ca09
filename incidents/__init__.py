"""Incident response: JMA warnings, evacuation orders, broadcasts, the incident record and estimates."""

from geo import compat

compat.install()
