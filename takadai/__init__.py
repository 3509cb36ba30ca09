"""The site: settings, URLs, the command line, the private database, loading a region."""

from geo import compat

compat.install()
