"""What an installation is about: its own place, that place's planning figures, and the sample city."""
