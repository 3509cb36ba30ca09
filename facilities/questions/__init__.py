"""The questions about facilities and points: below a level, in a zone, nearest, by name."""
