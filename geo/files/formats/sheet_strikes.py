"""Finds the struck-through text of a worksheet, which the workbook library does not report."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse, parse

_STRIKE = re.compile(rb"<(?:\w+:)?strike\b")
_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
STYLES, STRINGS = "xl/styles.xml", "xl/sharedStrings.xml"

# The text of each run of a cell, and whether it is struck. None leaves that to the cell's style.
Runs = list[tuple[str, bool | None]]


def unstruck_text(path: Path, sheet: str) -> dict[tuple[int, int], str]:
    """What is left of each cell that has struck text, by row and column from 0."""
    with zipfile.ZipFile(path) as archive:
        present = set(archive.namelist())
        if not any(_STRIKE.search(archive.read(name)) for name in present & {STYLES, STRINGS}):
            return {}
        styles = _struck_styles(archive) if STYLES in present else set()
        strings = [_runs(item) for item in _elements(archive, STRINGS, "si")] if STRINGS in present else []
        found = {}
        for cell in _elements(archive, _sheet_part(archive, sheet), "c"):
            place = _REFERENCE.fullmatch(cell.get("r", ""))
            struck_style = cell.get("s", "0") in styles
            runs = [(text, struck_style if own is None else own) for text, own in _cell_runs(cell, strings)]
            if place and any(struck and text.strip() for text, struck in runs):
                left = "".join(text for text, struck in runs if not struck)
                found[int(place[2]) - 1, column_number(place[1].encode()) - 1] = left.strip()
        return found


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _elements(archive: zipfile.ZipFile, part: str, tag: str) -> Iterator[Element]:
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            if element.tag.rpartition("}")[2] == tag:
                yield element
                element.clear()


def _root(archive: zipfile.ZipFile, part: str) -> Element:
    with archive.open(part) as stream:
        root: Element = parse(stream).getroot()
    return root


def _sheet_part(archive: zipfile.ZipFile, sheet: str) -> str:
    sheets = _root(archive, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet")
    attributes = {each.get("name"): each.attrib for each in sheets}[sheet]
    links = {each.get("Id"): each.attrib["Target"] for each in _root(archive, "xl/_rels/workbook.xml.rels")}
    [target] = [links[value] for name, value in attributes.items() if name.endswith("}id")]
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _is_struck(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val", "1") not in ("0", "false")


def _struck_styles(archive: zipfile.ZipFile) -> set[str]:
    styles = _root(archive, STYLES)
    fonts = {str(index) for index, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
    formats = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(index) for index, each in enumerate(formats) if each.get("fontId") in fonts}


def _runs(item: Element) -> Runs:
    runs: Runs = [(item.findtext("{*}t", ""), None)]
    for run in item.iterfind("{*}r"):
        font = run.find("{*}rPr")
        runs.append((run.findtext("{*}t", ""), None if font is None else _is_struck(font)))
    return runs


def _cell_runs(cell: Element, strings: list[Runs]) -> Runs:
    value = cell.findtext("{*}v", "")
    if cell.get("t") == "s" and value:
        return strings[int(value)]
    inline = cell.find("{*}is")
    return [(value, None)] if inline is None else _runs(inline)
