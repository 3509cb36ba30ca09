"""Evacuation on foot: a resident's route, and an officer's analyses of who cannot escape in time."""

from geo import compat

compat.install()
