"""The roads that people walk."""
