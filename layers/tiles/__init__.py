"""Map tiles of depth, height and roads."""
