"""Sums the figures of damage reports.

A figure that nobody has reported is unknown, and a sum that lacks a part is marked as partial.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

Figures = Mapping[str, Any]


class Total(NamedTuple):
    figures: dict[str, Any]
    partial: frozenset[str]


def add_up(reports: Sequence[Figures | None], keys: Iterable[str]) -> Total:
    """None stands for a municipality that has not reported."""
    figures = {}
    partial = set()
    for key in keys:
        known = [report[key] for report in reports if report and key in report]
        if known:
            figures[key] = round(sum(known), 6)
            if len(known) < len(reports):
                partial.add(key)
    return Total(figures, frozenset(partial))
