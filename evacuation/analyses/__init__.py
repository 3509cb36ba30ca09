"""An officer's analyses of a whole municipality: reach, capacity, hearing and siting."""
