"""Field definitions for the incident forms, read from data files.

The forms are under data/incidents, so that a prefecture can replace them with its own.
"""

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from django.conf import settings

from geo.text import Text


@dataclass(frozen=True)
class Blank:
    key: str
    label: Text
    type: Literal["text", "count", "number", "flag", "choice", "time"] = "count"
    unit: Text | None = None
    hint: Text | None = None
    choices: dict[str, Text] = field(default_factory=dict)
    required: bool = False

    @classmethod
    def read(cls, table: Mapping[str, Any]) -> Self:
        """Each text is written as ["English", "日本語"]."""
        texts = {key: Text(*table[key]) for key in ("label", "unit", "hint") if key in table}
        choices = {key: Text(*label) for key, label in table.get("choices", {}).items()}
        return cls(**{**table, **texts, "choices": choices})


def blanks(tables: Iterable[Mapping[str, Any]]) -> dict[str, Blank]:
    return {table["key"]: Blank.read(table) for table in tables}


def read(name: str) -> dict[str, Any]:
    return tomllib.loads((settings.BUNDLED_DATA / "incidents" / f"{name}.toml").read_text(encoding="utf-8"))
