"""The real public data, which lies outside the project."""

import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("TAKADAI_DATA") or Path(__file__).resolve().parents[2] / "shared" / "data")

# In CI a missing folder is a failure, not a skip.
needs_data = pytest.mark.skipif(
    not DATA.is_dir() and not os.environ.get("CI"),
    reason="the real data folder is absent (set TAKADAI_DATA)",
)
