"""The import report: what an import changed or rejected, or would in a dry run."""

from dataclasses import asdict, dataclass, field
from typing import Any

from geo.text import say


@dataclass
class Rejection:
    file: str
    row: int
    reason: str

    def __str__(self) -> str:
        return say(
            f"{self.file}, row {self.row}: {self.reason}", f"{self.file} {self.row}行目: {self.reason}"
        )


@dataclass
class Report:
    kind: str
    applied: bool = False
    read: int = 0
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    removed: int = 0
    skipped: int = 0
    rejected: list[Rejection] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    preview: list[dict[str, Any]] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    columns: dict[str, str | None] = field(default_factory=dict)
    unused_columns: list[str] = field(default_factory=list)
    # What the import changes for those who use the data: a sentence for each file, and the counts in them.
    consequences: list[str] = field(default_factory=list)
    outcomes: dict[str, int] = field(default_factory=dict)
    # Rows of an earlier file of the same name that this one lacks.
    removals: list[str] = field(default_factory=list)
    points: list[dict[str, Any]] = field(default_factory=list)

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    def counts(self) -> str:
        names = {
            "read": "読み込み", "created": "追加", "updated": "更新", "unchanged": "変更なし", "removed": "削除", "skipped": "対象外",
        }  # fmt: skip
        counted = [(getattr(self, en), en, ja) for en, ja in names.items()] + [
            (len(self.rejected), "rejected", "読めない行")
        ]
        return ", ".join(say(f"{count:,} {en}", f"{ja} {count:,}") for count, en, ja in counted if count)

    def refusal(self, remedy: str) -> str:
        """Why nothing was imported, and what to do."""
        lines = [str(rejection) for rejection in self.rejected[:20]]
        if more := len(self.rejected) - len(lines):
            lines.append(say(f"... and {more:,} more.", f"…ほか {more:,} 行。"))
        closing = say(
            f"Nothing was imported. Correct {'the row' if len(lines) == 1 else 'these rows'}, or pass {remedy}.",
            f"何も取り込んでいません。行を直すか、{remedy} を指定してください。",
        )
        return "\n".join([*lines, closing])
