"""Finds the ways that one person could walk. `evacuation.advice` chooses among them."""
