"""Generates the sample data: 汐見市, a fictional city, as ordinary source files."""

from takadai.sample.source_files import LANDMARKS, write_sample

__all__ = ["LANDMARKS", "write_sample"]
