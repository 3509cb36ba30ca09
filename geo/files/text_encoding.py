"""Detects and decodes the text encodings that Japanese offices use."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from geo.errors import BadFile
from geo.files import limits
from geo.files.archives import Kind, Source, unpacked
from geo.files.layer import composed
from geo.files.messages import bad_file

_BOMS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_UTF16_LINE_END = re.compile(rb"[\r\n]\x00|\x00[\r\n]")
_THREE_UTF8_KANJI = re.compile(rb"(?:[\xe3-\xe9][\x80-\xbf]{2}){3}")


def read_text(path: Path, encoding: str | None = None) -> str:
    with unpacked(path, (".txt", ".csv", ".tsv")) as source:
        if source.kind is not Kind.TEXT:
            raise _not_text(source.name)
        limits.check_size(source.name, source.path.stat().st_size, limits.DOCUMENT_BYTES)
        return composed(as_utf8(source, encoding).read_text("utf-8-sig"))


def codec(name: str, encoding: str) -> str:
    try:
        "a".encode(encoding)
        found = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        if encoding.lower() == "windows-31j":
            return "cp932"
        raise bad_file(
            name,
            f"--encoding {encoding} is unknown. Try utf-8, cp932, euc-jp or utf-16.",
            f"--encoding {encoding} は使えません。utf-8、cp932、euc-jp、utf-16 などを指定してください。",
        ) from None
    # What people call Shift_JIS has Windows' additions, such as 髙 and ①.
    return {"shift_jis": "cp932", "utf-8-sig": "utf-8"}.get(found, found)


def as_utf8(source: Source, encoding: str | None) -> Path:
    """The file itself or a copy, wholly valid UTF-8, perhaps with a byte-order mark."""
    with source.path.open("rb") as file:
        head = file.read(65536)
    encodings = [codec(source.name, encoding)] if encoding else _likely_encodings(head)
    copy = source.scratch / "utf8"
    for candidate in encodings:
        try:
            if candidate == "utf-8":
                for _ in _decoded(source, candidate):
                    pass
                return source.path
            with copy.open("w", encoding="utf-8", newline="") as target:
                target.writelines(_decoded(source, candidate))
            return copy
        except UnicodeError:
            continue
    tried = ", ".join(encodings)
    raise bad_file(
        source.name,
        f"it cannot be read as {tried}: it is damaged, or in another encoding. "
        "Save it again as UTF-8, or give --encoding.",
        f"{tried} として読めません。壊れているか、別の文字コードです。"
        "UTF-8（Excel では「CSV UTF-8」）で保存し直してください。コマンドでは --encoding も使えます。",
    )


def _likely_encodings(head: bytes) -> list[str]:
    for bom, encoding in _BOMS.items():
        if head.startswith(bom):
            return [encoding]
    if _UTF16_LINE_END.search(head):
        little, big = (
            sum(head.decode(e, "ignore").count(c) for c in "\n\r,\t") for e in ("utf-16-le", "utf-16-be")
        )
        return ["utf-16-le" if little >= big else "utf-16-be"]
    # Damaged UTF-8 can pass for CP932, and would come out as nonsense.
    text = head.decode(errors="replace")
    if _THREE_UTF8_KANJI.search(head) and text.count("\ufffd") * 10 < sum(c > "\x7f" for c in text):
        return ["utf-8"]
    return ["utf-8", "cp932"]


def _decoded(source: Source, encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    with source.path.open("rb") as file:
        for chunk in iter(partial(file.read, limits.MB), b""):
            text = decoder.decode(chunk)
            if "\x00" in text or _CONTROL.search(text, 0, 1024):
                raise _not_text(source.name)
            yield text
    yield decoder.decode(b"", final=True)


def _not_text(name: str) -> BadFile:
    return bad_file(
        name,
        "it is not text, or is damaged. Save it again as text or CSV in UTF-8.",
        "テキストではないか、壊れています。UTF-8 のテキストまたは CSV で保存し直してください。",
    )


def lines(name: str, path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        while line := file.readline(limits.LINE_BYTES + 1):
            if len(line) > limits.LINE_BYTES:
                raise limits.too_much(name, limits.LINE_BYTES // limits.MB, "MB a line", "MB（1行あたり）")
            yield line


def count_line_ends(path: Path) -> int:
    """Many times faster than reading the lines."""
    with path.open("rb") as file:
        chunks = iter(partial(file.read, limits.MB), b"")
        return sum(max(chunk.count(b"\n"), chunk.count(b"\r")) for chunk in chunks)
