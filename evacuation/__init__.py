"""Getting out: a resident's route, and an officer's analyses of who cannot."""

from geo import compat

compat.install()
