"""Map layers for GIS clients: OGC API, tiles, downloads, print and the CAP feed."""

from geo import compat

compat.install()
