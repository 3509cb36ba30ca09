"""Shelters, radio stations, special disaster prevention areas and other facilities."""

from geo import compat

compat.install()
