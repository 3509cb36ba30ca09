"""Reads CSV and tab- or semicolon-delimited text."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from geo.files import limits
from geo.files.layer import composed
from geo.files.messages import bad_file
from geo.files.text_encoding import count_line_ends, lines

# The default of 128 KB is too little for an outline written as WKT.
csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))


def read_rows(name: str, path: Path) -> Iterator[list[str]]:
    delimiter = _delimiter(list(islice(lines(name, path), 200)))
    if count_line_ends(path) > limits.ROWS:
        _check_rows(name, path, delimiter)
    # Without `strict`, a stray quotation mark swallows the rows after it.
    reader = csv.reader(
        map(composed, lines(name, path)), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    done = 0
    try:
        for cells in reader:
            done += 1
            yield [cell.strip() for cell in cells]
    except csv.Error as error:
        raise bad_file(
            name,
            f'a quotation mark (") in row {done + 1} is not closed where its cell ends. Correct the row.',
            f'{done + 1} 行目の引用符（"）がセルの終わりで閉じていません。この行を修正してください。',
        ) from error


def _check_rows(name: str, path: Path, delimiter: str) -> None:
    """Before any row is worked on. A fault in the quoting is left for the reading to name."""
    with path.open(encoding="utf-8-sig", newline="") as file, suppress(csv.Error):
        under_header = islice(filter(any, csv.reader(file, delimiter=delimiter)), 1, limits.ROWS + 2)
        limits.check_rows(name, sum(1 for _ in under_header))


def _delimiter(sample: list[str]) -> str:
    def rows_split_by(delimiter: str) -> int:
        try:
            split = sum(len(cells) > 1 for cells in csv.reader(sample, delimiter=delimiter))
        except csv.Error:
            return 0
        return split if split > 1 or len(sample) == 1 else 0

    best = max("\t,;", key=rows_split_by)
    return best if rows_split_by(best) else ","
