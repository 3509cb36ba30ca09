"""Lays out a table as a workbook that an officer can hand on: names first, words for codes, sources apart."""

from collections.abc import Mapping, Sequence
from typing import Any

from geo.exports import labels, spreadsheets
from geo.provenance import Provenance
from geo.text import language, say

FIRST = ("name", "kind", "jurisdiction_name")


def to_xlsx(
    title: str,
    keys: Sequence[str],
    rows: Sequence[Mapping[str, Any]],
    about: Provenance,
    asked: Mapping[str, Any] = {},
) -> bytes:
    """`asked` holds the question and its totals."""
    ordered = [*(key for key in FIRST if key in keys), *(key for key in keys if key not in FIRST)]
    listed = [
        [*map(labels.header, ordered)],
        *([_cell(key, row.get(key)) for key in ordered] for row in rows),
    ]
    conditions = [
        [say("About this answer", "この表について")],
        *(
            [labels.header(key), _cell(key, value)]
            for key, value in asked.items()
            if _is_worth_a_row(key, value)
        ),
        *([say("caveat", "注意"), caveat] for caveat in about["caveats"]),
    ]
    sources: list[Sequence[Any]] = [
        say("title credit date accuracy note", "資料 提供元 時点 精度 注記").split(),
        *(list(source.values()) for source in about["sources"]),
    ]
    return spreadsheets.to_xlsx(
        {title: listed, say("about", "条件と注意"): conditions, say("sources", "出典"): sources}
    )


def _is_worth_a_row(key: str, value: Any) -> bool:
    """A Japanese reader is spared the keys that have no Japanese name."""
    return not isinstance(value, dict | list) and (language.get() == "en" or key in labels.declared().columns)


def _cell(key: str, value: Any) -> Any:
    named = labels.declared()
    if value is None:
        return "不明" if language.get() == "ja" and key in named.counts else None
    if "share" in key.split("_") and isinstance(value, int | float):
        return spreadsheets.Share(value)
    words = named.workbook_values.get(key) or named.values.get(key, {})
    return say(value, words.get(value, value)) if isinstance(value, str) else value
