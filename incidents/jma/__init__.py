"""JMA's telegrams: fetching, reading and storing them, and the warnings that they add up to."""
