"""汐見市, a fictional city that is generated as ordinary source files."""

from takadai.sample.source_files import LANDMARKS, write_sample

__all__ = ["LANDMARKS", "write_sample"]
