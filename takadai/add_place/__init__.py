"""Adding a place by name: downloads its public data and writes it as a region."""
