"""What GIS clients get: OGC API, tiles, downloads and print."""

from geo import compat

compat.install()
