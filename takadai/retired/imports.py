"""Compatibility tables of the kinds of import.

Each importer now declares its own label and rights.
"""

from geo.imports.engine import importers

LABELS = {kind: each.label for kind, each in importers().items() if each.label}
SCOPED_KINDS = {kind: label for kind, label in LABELS.items() if importers()[kind].for_officers}
