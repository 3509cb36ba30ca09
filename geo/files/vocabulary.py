"""Reads `data/vocabulary.toml`: the headers, marks and words that lists are understood by."""

import re
import tomllib
from functools import cache
from typing import Any

from django.conf import settings


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads((settings.BUNDLED_DATA / "vocabulary.toml").read_text(encoding="utf-8"))


@cache
def words(name: str) -> re.Pattern[str]:
    return re.compile(vocabulary()["words"][name])
