"""The registry of column headers and value labels for exported tables.

Each app declares those of its own answers, in its `labels` module.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache

from django.utils.module_loading import autodiscover_modules

from geo.text import Text, say


@dataclass
class Labels:
    # From a row's key to its Japanese header.
    columns: dict[str, str] = field(default_factory=dict)
    # From a row's key to the Japanese for each of its values.
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    # Likewise, for workbooks alone: programs read these values from Japanese CSV files.
    workbook_values: dict[str, dict[str, str]] = field(default_factory=dict)
    # From the name of an answer's list to the status of its rows.
    statuses: dict[str, Text] = field(default_factory=dict)
    # The counts of a summary that are null when nothing could be judged.
    counts: list[str] = field(default_factory=list)


_labels = Labels()


def declare(
    columns: Mapping[str, str],
    values: Mapping[str, dict[str, str]] = {},
    statuses: Mapping[str, Text] = {},
    counts: Iterable[str] = (),
    workbook_values: Mapping[str, dict[str, str]] = {},
) -> None:
    _labels.columns.update(columns)
    _labels.values.update(values)
    _labels.workbook_values.update(workbook_values)
    _labels.statuses.update(statuses)
    _labels.counts.extend(counts)


@cache
def declared() -> Labels:
    autodiscover_modules("labels")
    return _labels


def header(key: str) -> str:
    return say(key, declared().columns.get(key, key))
