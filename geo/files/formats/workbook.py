"""Reads Excel workbooks."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import IO
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from geo.files import limits
from geo.files.archives import UNPACKING_ERRORS, Source, pick_sheet
from geo.files.columns import Column, ReadOptions
from geo.files.formats.sheet_header import SAMPLE_ROWS, find_heading
from geo.files.formats.sheet_rows import read_grid
from geo.files.formats.sheet_strikes import column_number, unstruck_text
from geo.files.layer import Copied, Layer, Struck, cell_text
from geo.files.messages import Warnings, bad_file, damaged, listing
from geo.text import say

# A tag too long to look to the end of counts as filled.
_FILLED_CELL = re.compile(
    rb"""[\s"']r\s*=\s*["']([A-Za-z]{0,9})0*(\d{1,12})["'](?:[^<>]{200}|[^<>]*+(?<!/)>(?!</))"""
)
# A row or a cell need not say where it is, and then follows the one before.
_UNPLACED = rb"""(?=[\s/>])(?![^<>]{0,200}?[\s"']r\s*=)[^<>]*+>"""
_UNPLACED_ROW = re.compile(rb"<(?:\w+:)?row" + _UNPLACED)
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c" + _UNPLACED)
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_EXAMPLE = re.compile("記入例|記載例|入力例|作成例|見本|sample|example", re.IGNORECASE)
# The row and the column of two corners, from 0.
Range = tuple[tuple[int, int], tuple[int, int]]


def read_workbook(
    source: Source, columns: Sequence[Column], options: ReadOptions, warnings: Warnings
) -> Layer:
    try:
        _check_size(source)
        with source.path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            sheet, *others = _ranked_sheets(source, book, columns, options)
            rows = list(_rows(book, sheet))
            merged = book.get_sheet_by_name(sheet).merged_cell_ranges or []
        _strike(rows, unstruck_text(source.path, sheet))
    except OverflowError as error:
        raise bad_file(
            source.name,
            "a cell that is formatted as a time holds too large a number. Format it as a number or as text.",
            "時刻の書式のセルに大きすぎる数があります。書式を数値か文字列にしてください。",
        ) from error
    except (
        CalamineError,
        RuntimeError,
        OSError,
        LookupError,
        ValueError,
        ParseError,
        *UNPACKING_ERRORS,
    ) as error:
        raise damaged(source.name) from error
    except BaseException as error:
        # A panic in calamine's Rust is no Exception, and its class cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise damaged(source.name) from error
    name = say(f"{source.name}, sheet {sheet}", f"{source.name}, シート {sheet}")
    if others:
        warnings.append(only_sheet_read(sheet, others))
    sample = list(islice(filter(any, rows), SAMPLE_ROWS))
    if merged and sample:
        limits.check_columns(name, len(sample[0]))
        heading = find_heading(sample, columns, options)
        last_header = sample[heading.first + heading.height - 1]
        _spread(rows, merged, below=next(index for index, row in enumerate(rows) if row is last_header))
    layer = read_grid(name, rows, columns, options, warnings)
    return replace(layer, titles=(*layer.titles, sheet), other_sheets=tuple(others))


def only_sheet_read(sheet: str, others: Sequence[str]) -> str:
    return say(
        f"Only sheet {sheet} is read. To import another ({listing(others)}), give --sheet NAME.",
        f"シート {sheet} だけを読み込みます。ほかのシート（{listing(others)}）は「シート・レイヤー名」（--sheet）で選べます。",
    )


def _strike(rows: list[list[str]], left: dict[tuple[int, int], str]) -> None:
    for (row, column), text in left.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = cell_text(text) or Struck(rows[row][column])


def _spread(rows: list[list[str]], merged: Sequence[Range], below: int) -> None:
    """A merged cell speaks for every row under the header that it reaches. A mark also speaks for every column."""
    budget = limits.SHEET_CELLS
    for (top, left), (bottom, right) in merged:
        text = rows[top][left] if below < top < len(rows) and left < len(rows[top]) else ""
        last = right if len(text) == 1 else left
        for row in rows[top : bottom + 1] if text and budget > 0 else ():
            budget -= 1 + len(row[left : last + 1])
            row[left : last + 1] = [
                cell or (text if isinstance(text, Struck) else Copied(text)) for cell in row[left : last + 1]
            ]


def _rows(book: CalamineWorkbook, sheet: str, most: int | None = None) -> Iterator[list[str]]:
    rows = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False, nrows=most)
    return ([] if row.count("") == len(row) else [cell_text(value) for value in row] for row in rows)


def _ranked_sheets(
    source: Source, book: CalamineWorkbook, columns: Sequence[Column], options: ReadOptions
) -> list[str]:
    """The sheet to read, then the others that might have been meant."""
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if source.sheet:
        return [pick_sheet(source, [sheet.name for sheet in sheets])]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if len(visible) == 1:
        return visible
    ranks = {}
    for name in visible:
        sample = list(islice(filter(any, _rows(book, name, 10 * SAMPLE_ROWS)), SAMPLE_ROWS))
        if sample:
            limits.check_columns(source.name, len(sample[0]))
            required, matched = find_heading(sample, columns, options).score
            ranks[name] = (required, not _EXAMPLE.search(name), matched)
    if not ranks:
        raise bad_file(
            source.name,
            "every sheet is empty. Check the file.",
            "どのシートも空です。ファイルを確認してください。",
        )
    best = max(ranks, key=ranks.__getitem__)
    return [best, *(name for name in ranks if name != best)]


def _check_size(source: Source) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell could exhaust memory."""
    with zipfile.ZipFile(source.path) as archive:
        members = archive.infolist()
        limits.check_size(source.name, sum(info.file_size for info in members), limits.DOCUMENT_BYTES)
        for info in members:
            with archive.open(info) as stream:
                cells = _extent(stream)
            if cells > limits.SHEET_CELLS and "calcChain" not in info.filename:
                raise limits.too_much(
                    source.name, limits.SHEET_CELLS, "cells a sheet", "セル（1シートあたり）"
                )


def _extent(stream: IO[bytes]) -> int:
    rows = columns = 1
    more_rows = more_columns = in_row = 0
    tail = b""
    while chunk := stream.read(limits.MB):
        if found := _FILLED_CELL.findall(tail + chunk):
            rows = max(rows, *(int(row) for _, row in found))
            columns = max(columns, *map(column_number, {letters for letters, _ in found}))
        more_rows += len(_UNPLACED_ROW.findall(chunk))
        if in_row or _UNPLACED_CELL.search(chunk):
            counts = [len(_UNPLACED_CELL.findall(row)) for row in _ROW_END.split(chunk)]
            counts[0] += in_row
            more_columns = max(more_columns, *counts)
            in_row = counts[-1]
        tail = chunk[-256:]
    return (rows + more_rows) * (columns + more_columns)
