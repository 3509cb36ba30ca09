"""The Django project: settings, URLs, the command line, server processes, backups and region loading."""

from geo import compat

compat.install()
