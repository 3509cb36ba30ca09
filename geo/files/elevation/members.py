"""Iterates over the files in a folder or a zip, including nested zips."""

import io
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from geo.files import limits
from geo.files.archives import MAX_WRAPPINGS, is_litter, printable, reading, unzipping, zip_members
from geo.files.messages import bad_file


@dataclass(frozen=True)
class Member:
    name: str
    """For messages: what it lies in, then its path there."""
    path: PurePosixPath
    """Begins with the folder's or zip's own name."""
    size: int
    opener: Callable[[], IO[bytes]]

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with reading(self.name), unzipping(self.name), self.opener() as stream:
            yield stream

    def read(self, limit: int) -> bytes:
        limits.check_size(self.name, self.size, limit)
        with self.open() as stream:
            return stream.read(self.size + 1)


def file_member(name: str, path: Path, known_as: PurePosixPath) -> Member:
    with reading(name):
        if path.exists() and not path.is_file():
            # Opening a pipe would wait for ever.
            return Member(name, known_as, 0, io.BytesIO)
        return Member(name, known_as, path.stat().st_size, lambda: path.open("rb"))


def members(name: str, path: Path) -> Iterator[Member]:
    """Each can be read until the next is asked for."""
    root = PurePosixPath(printable(path.resolve().name))
    found = _in_folder(name, path, root) if path.is_dir() else _in_zip(file_member(name, path, root), path)
    size = 0
    for count, member in enumerate(_with_nested(found, 1), 1):
        if count > limits.MOSAIC_FILES:
            raise limits.too_much(name, limits.MOSAIC_FILES, "files", "ファイル")
        size += member.size
        limits.check_size(name, size, limits.MOSAIC_BYTES)
        yield member


def _in_folder(name: str, top: Path, root: PurePosixPath) -> Iterator[Member]:
    folders = [top]
    seen = {top.resolve()}
    while folders:
        with reading(name):
            entries = [(path, path.is_dir()) for path in sorted(folders.pop().iterdir())]
        for path, is_folder in entries:
            inner = PurePosixPath(printable(path.relative_to(top).as_posix()))
            if is_litter(inner):
                continue
            if not is_folder:
                yield file_member(f"{name}, {inner}", path, root / inner)
            elif path.resolve() not in seen:
                seen.add(path.resolve())
                folders.append(path)


def _in_zip(packed: Member, file: Path | IO[bytes]) -> Iterator[Member]:
    with reading(packed.name), unzipping(packed.name), zipfile.ZipFile(file) as archive:
        for path, info in sorted(zip_members(packed.name, archive, limits.MOSAIC_FILES).items()):
            opener = partial(_open_entry, archive, info)
            yield Member(f"{packed.name}, {path}", packed.path / path, info.file_size, opener)


def _open_entry(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    # zipfile unpacks the other methods without a bound on memory.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError
    return archive.open(info)


def _with_nested(found: Iterator[Member], depth: int) -> Iterator[Member]:
    for member in found:
        yield member
        if member.path.suffix.lower() != ".zip":
            continue
        if depth > MAX_WRAPPINGS:
            raise bad_file(
                member.name,
                "it is packed too many times over. Unpack it first.",
                "圧縮が何重にもなっています。先に展開してください。",
            )
        limits.check_size(member.name, member.size, limits.FILE_BYTES)
        with reading(member.name), tempfile.TemporaryFile() as copy:
            with member.open() as stream:
                shutil.copyfileobj(stream, copy)
            yield from _with_nested(_in_zip(member, copy), depth + 1)
