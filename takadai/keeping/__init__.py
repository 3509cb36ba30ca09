"""Keeping data: backups, restores and upgrades."""
