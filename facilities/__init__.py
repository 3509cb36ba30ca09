"""Shelters, radio stations, special disaster prevention areas and other facilities."""
