"""Parses, merges and geocodes the rows of governments' facility lists."""
