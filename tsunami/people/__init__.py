"""Counts residents at their homes: by height, and inside official maps and zones."""
