"""Formats timestamps for API answers as ISO 8601 in Japan's time."""

from datetime import datetime

from django.utils import timezone


def stamp(when: datetime) -> str:
    """ISO 8601 to the second, in Japan's time."""
    return timezone.localtime(when).isoformat(timespec="seconds")
