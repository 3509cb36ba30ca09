"""Raw SQL, advisory locks, and the table versions that key every cache."""
