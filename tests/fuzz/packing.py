"""A file from an input, whose first line may say how to encode or pack the rest."""

import gzip
import io
import lzma
import re
import zipfile

_MEMBER = re.compile(rb"\n@([\w./-]{1,60})\n")


def members(files: dict[str, str]) -> bytes:
    return b"zip\n" + "".join(f"\n@{name}\n{text}" for name, text in files.items()).encode()


def zipped(files: dict[str, bytes], method: int = zipfile.ZIP_STORED) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


def packed(content: bytes) -> bytes:
    form, _, rest = content.partition(b"\n")
    match form:
        case b"cp932" | b"utf-16" | b"utf-16-be":
            return rest.decode(errors="replace").encode(form.decode(), "replace")
        case b"gzip":
            return gzip.compress(rest, 1, mtime=0)
        case b"xz":
            return lzma.compress(rest, preset=0)
        case b"zip" | b"nested":
            parts = _MEMBER.split(rest)
            archive = zipped(dict(zip(map(bytes.decode, parts[1::2]), parts[2::2], strict=True)))
            return zipped({"inner.zip": archive}) if form == b"nested" else archive
    return content
