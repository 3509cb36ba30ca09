"""JMA's tsunami forecast areas, and which of them concern each government, from the bundled tables."""

import csv
from functools import cache

from django.conf import settings

from geo import codes
from geo.boundaries.coasts import municipality_areas


def _rows(file_name: str) -> list[dict[str, str]]:
    with (settings.BUNDLED_DATA / file_name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def forecast_areas() -> dict[str, list[str]]:
    """The prefectures of each area."""
    return {row["code"]: row["prefectures"].split() for row in _rows("forecast_areas.csv")}


@cache
def _names() -> dict[str, str]:
    return {row["code"]: row["name"] for row in _rows("forecast_areas.csv")}


def area_name(area: str) -> str:
    """An area that JMA has added since the table was made has only its code."""
    return _names().get(area, area)


def bundled_areas(code: str) -> list[str]:
    """A prefecture has the areas of its own coast. A code that the table lacks takes those of the government above it."""
    if len(code) == 2:
        return [area for area, prefectures in forecast_areas().items() if code in prefectures]
    return municipality_areas().get(code) or bundled_areas(codes.parent_of(code))
