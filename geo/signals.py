"""Signals sent when towns, homes or address points change."""

from django.dispatch import Signal

# Sent inside the import's transaction, with `codes`: the wards and municipalities concerned.
towns_changed = Signal()

# Likewise, when address points were imported.
addresses_changed = Signal()

# Likewise, with `towns`: the codes of the towns whose residents were placed anew.
homes_changed = Signal()
