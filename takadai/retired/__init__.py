"""Compatibility modules for released names that Takadai itself no longer uses.

They stay for the programs that import them.
"""
