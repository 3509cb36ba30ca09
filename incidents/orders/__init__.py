"""Evacuation orders: drafting one from a warning, and issuing, widening and lifting it."""
