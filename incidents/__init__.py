"""JMA's warnings, and the orders, shelters and broadcasts that follow them."""

from geo import compat

compat.install()
