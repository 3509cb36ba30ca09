"""From a place's name to its data: downloading it, and writing it as a region."""
