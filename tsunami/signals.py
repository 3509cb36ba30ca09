"""The signal sent when terrain heights change."""

from django.dispatch import Signal

# Sent inside the import's transaction, with `area`: all the ground whose heights may have changed.
terrain_changed = Signal()
