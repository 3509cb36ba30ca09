"""Which coast each municipality and ward has or is nearest to, from the bundled table."""

import csv
from functools import cache

from django.conf import settings


@cache
def _rows() -> dict[str, dict[str, str]]:
    with (settings.BUNDLED_DATA / "municipality_areas.csv").open(encoding="utf-8") as file:
        return {row["code"]: row for row in csv.DictReader(file)}


@cache
def municipality_areas() -> dict[str, list[str]]:
    """JMA's forecast areas of each municipality and ward: those that it touches, else the nearest coast's."""
    return {code: row["areas"].split() for code, row in _rows().items()}


def is_inland(code: str) -> bool:
    """Whether it is known to have no coast of its own."""
    return code in _rows() and _rows()[code]["basis"] == "nearest"
