"""Compatibility constants for the headers and values of exported tables.

Each app now declares its own.
"""

from geo.exports.labels import declared

JAPANESE = declared().columns
STATUSES = declared().statuses
VALUES = declared().values
COUNTED = tuple(declared().counts)
