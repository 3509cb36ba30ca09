"""Simulates a wave on the loaded terrain, and stores the result as a scenario."""
