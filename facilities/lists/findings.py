"""What an import noticed in a list's rows, gathered into one warning of each kind."""

import re
from collections import defaultdict

from geo.files import Table, values
from geo.files.columns import fold
from geo.files.messages import brief
from geo.files.vocabulary import vocabulary, words
from geo.imports.engine import Job, some
from geo.text import Text

UNREAD_FIGURE = Text(
    "{count} rows give a figure that is no number. It is unknown, and kept as a remark",
    "数値でない記載が {count} 行あります。不明として扱い、備考に残します",
)
PARTIAL_FIGURE = Text(
    "{count} rows give several capacities in one cell. The total or the least counts, and the words are kept",
    "収容人数を複数記載した行が {count} 行あります。合計か最小の値を使い、記載は備考に残します",
)
UNREAD_MARK = Text(
    "{count} rows have words where ○, △ or × is expected. They are not taken for a yes, and are kept as a remark",
    "○・△・× として読めない記載が {count} 行あります。「可」とは扱わず、備考に残します",
)
WITHDRAWN = Text(
    "{count} rows say that they are withdrawn or out of use, so they are fit for nothing",
    "指定解除・廃止・使用停止と記載された {count} 行は、避難先として扱いません",
)
PLANNED = Text(
    "{count} rows are only planned, so they are not refuges yet",
    "予定・整備中と記載された {count} 行は、まだ避難先として扱いません",
)
FORBIDDEN = Text(
    "{count} rows are designated for tsunami but have a remark that forbids it, so they are not tsunami refuges",
    "津波の指定があっても、津波のときは使えないと記載された {count} 行は、津波の避難先として扱いません",
)
CONTRADICTED = Text(
    "{count} rows are designated for tsunami but have a remark that limits it, so they are only conditional",
    "津波の指定があっても、使用を制限する記載がある {count} 行は、条件付きとして扱います",
)
BASIS_ASSUMED = Text(
    "The heights of {count} rows are taken to be above the ground. If they are above the sea, say so (--heights sea)",
    "{count} 行の高さを、地面からの高さとして読みました。海抜の場合は「高さの基準」（--heights sea）で指定してください",
)
RESEMBLED = {
    "capacity": Text("a capacity", "収容人数"),
    "height": Text("a height", "高さ"),
    "flag": Text("a hazard flag", "対応する災害"),
    "address": Text("an address", "住所"),
    "position": Text("a position", "座標"),
}


class Findings:
    def __init__(self) -> None:
        self.rows: dict[Text, list[str]] = defaultdict(list)

    def add(self, finding: Text, name: str, detail: str = "") -> None:
        self.rows[finding].append(f"{name} ({brief(detail)})" if detail else name)

    def report(self, job: Job) -> None:
        for finding, names in self.rows.items():
            en, ja = (text.format(count=f"{len(names):,}") for text in (finding.en, finding.ja))
            job.warn(f"{en}: {some(names, 3)}", f"{ja}: {some(names, 3)}")


def report_unused(job: Job, table: Table, used: set[str], all_placed: bool) -> None:
    """Names the filled columns that were not read, and asks about those that look important."""
    job.report.unused_columns = [header for header in job.report.unused_columns if header not in used]
    for header in job.report.unused_columns:
        filled = [cell for cell in table.sample_of(header) if not values.is_blank(cell)]
        resembled = _resembled(header, filled) if filled else None
        if resembled and not (all_placed and resembled is RESEMBLED["position"]):
            job.warn(
                f"The column {header} looks like {resembled.en}, and is not read. Match it if it should be.",
                f"「{header}」は{resembled.ja}の列のようですが、読み込んでいません。必要なら列を対応づけてください。",
            )


def _resembled(header: str, filled: list[str]) -> Text | None:
    for key, pattern in vocabulary()["resembles"].items():
        if re.search(pattern, fold(header)):
            return RESEMBLED[key]
    is_marks = all(cell in "○◯〇●◎△×✕" for cell in filled)
    return RESEMBLED["flag"] if is_marks and not words("amenity").search(fold(header)) else None
