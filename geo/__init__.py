"""The base app: jurisdictions, towns, sources, accounts, and the shared file, import and API code."""

from geo import compat

compat.install()
