"""Unpacks an input file from any archive it came in, and detects its format."""

import gzip
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum, auto
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO

from geo.files import limits
from geo.files.columns import fold
from geo.files.messages import bad_file, damaged, listing


class Kind(Enum):
    TEXT = auto()
    ZIP = auto()
    GZIP = auto()
    XZ = auto()
    XLSX = auto()
    OLD_OFFICE = auto()
    SHAPEFILE = auto()
    GEOPACKAGE = auto()
    FLATGEOBUF = auto()
    TIFF = auto()
    OTHER = auto()


MAGIC = {
    Kind.ZIP: (b"PK\x03\x04", b"PK\x05\x06"),
    Kind.GZIP: (b"\x1f\x8b",),
    Kind.XZ: (b"\xfd7zXZ\x00",),
    Kind.OLD_OFFICE: (b"\xd0\xcf\x11\xe0",),
    Kind.SHAPEFILE: (b"\x00\x00\x27\x0a",),
    Kind.GEOPACKAGE: (b"SQLite format 3\x00",),
    Kind.FLATGEOBUF: (b"fgb\x03fgb",),
    Kind.TIFF: (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+"),
    Kind.OTHER: (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"7z\xbc\xaf", b"Rar!", b"BZh9"),
}
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
UNPACKING_ERRORS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeError)
MAX_WRAPPINGS = 3


@dataclass(frozen=True)
class Source:
    name: str
    path: Path
    kind: Kind
    scratch: Path
    sheet: str | None
    """The --sheet option, unless it was spent on a zip member."""

    def isolated(self, name: str) -> Path:
        """A copy under a name of ours with nothing beside it, so that no sidecar is ever picked up."""
        target = Path(tempfile.mkdtemp(dir=self.scratch)) / name
        if self.path.is_relative_to(self.scratch):
            return self.path.rename(target)
        return shutil.copyfile(self.path, target)


@contextmanager
def unpacked(path: Path, suffixes: Sequence[str], sheet: str | None = None) -> Iterator[Source]:
    """`suffixes`, best first, only choose among a zip's members; content decides the kind."""
    with tempfile.TemporaryDirectory(prefix="takadai-") as folder:
        name = printable(path.name)
        with reading(name):
            if not path.is_file():
                raise bad_file(
                    name,
                    "there is no such file. Check the path.",
                    "ファイルがありません。パスを確認してください。",
                )
            source = _unwrap(
                Source(name, path.absolute(), kind_of(name, path), Path(folder), sheet), suffixes
            )
        yield source


def printable(name: str) -> str:
    return name.encode(errors="replace").decode()


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turns what goes wrong in reading or unpacking a file into a BadFile."""
    try:
        yield
    except UNPACKING_ERRORS as error:
        raise damaged(name) from error
    except OSError as error:
        raise bad_file(
            name,
            f"it cannot be read ({error.strerror}). Check the file, its permissions and the free disk space.",
            f"読み込めません（{error.strerror}）。ファイル、アクセス権、ディスクの空きを確認してください。",
        ) from error


@contextmanager
def unzipping(name: str) -> Iterator[None]:
    """The same for the errors that only `zipfile` raises."""
    try:
        yield
    except RuntimeError as error:
        raise bad_file(
            name,
            "it has a password or an unusual compression. Unpack it first.",
            "パスワード付きか、対応していない圧縮方式です。先に展開してください。",
        ) from error
    except ValueError as error:
        raise damaged(name) from error


def kind_of(name: str, path: Path) -> Kind:
    limits.check_size(name, path.stat().st_size, limits.FILE_BYTES)
    with path.open("rb") as file:
        head = file.read(16)
    if not head:
        raise bad_file(
            name,
            "it is empty. Download or save it again.",
            "中身が空です。ダウンロードまたは保存し直してください。",
        )
    return next((kind for kind, magic in MAGIC.items() if head.startswith(magic)), Kind.TEXT)


def _unwrap(source: Source, suffixes: Sequence[str]) -> Source:
    for depth in range(MAX_WRAPPINGS + 1):
        target = source.scratch / f"unpacked{depth}"
        if source.kind is Kind.ZIP:
            source = _unzip(source, suffixes, target)
        elif source.kind in (Kind.GZIP, Kind.XZ):
            with (gzip.open if source.kind is Kind.GZIP else lzma.open)(source.path) as stream:
                _copy(source.name, stream, target)
            source = replace(source, path=target, kind=kind_of(source.name, target))
        else:
            return source
    raise bad_file(
        source.name,
        "it is packed too many times over. Unpack it first.",
        "圧縮が何重にもなっています。先に展開してください。",
    )


def _copy(name: str, stream: IO[bytes] | BufferedIOBase, target: Path) -> None:
    with target.open("wb") as file:
        while chunk := stream.read(limits.MB):
            limits.check_size(name, file.tell() + len(chunk), limits.FILE_BYTES)
            file.write(chunk)


def _unzip(source: Source, suffixes: Sequence[str], target: Path) -> Source:
    with unzipping(source.name), zipfile.ZipFile(source.path) as archive:
        members = zip_members(source.name, archive, limits.ZIP_MEMBERS)
        if PurePosixPath("xl/workbook.xml") in members:
            return replace(source, kind=Kind.XLSX)
        chosen, sheet = _choose(source, list(members), suffixes)
        parts = {target: members[chosen]} | {
            target.with_suffix(part.suffix.lower()): info
            for part, info in members.items()
            if part.suffix.lower() in SHAPEFILE_PARTS and _stem(part) == _stem(chosen)
        }
        limits.check_size(source.name, sum(info.file_size for info in parts.values()), limits.FILE_BYTES)
        for path, info in parts.items():
            with archive.open(info) as stream:
                _copy(source.name, stream, path)
    name = f"{source.name}, {chosen.name}"
    return Source(name, target, kind_of(name, target), source.scratch, sheet)


def zip_members(name: str, archive: zipfile.ZipFile, most: int) -> dict[PurePosixPath, zipfile.ZipInfo]:
    if len(archive.infolist()) > most:
        raise limits.too_much(name, most, "files", "ファイル")
    members = {_member_path(info): info for info in archive.infolist() if not info.filename.endswith("/")}
    return {path: info for path, info in members.items() if not is_litter(path)}


def is_litter(path: PurePosixPath) -> bool:
    return not path.name or "__MACOSX" in path.parts or path.name.startswith((".", "~$"))


def _member_path(info: zipfile.ZipInfo) -> PurePosixPath:
    name = info.orig_filename
    if not info.flag_bits & 0x800:
        # Windows writes CP932 and macOS UTF-8, and neither says so.
        raw = name.encode("cp437")
        try:
            name = raw.decode()
        except UnicodeDecodeError:
            name = raw.decode("cp932", "replace")
    return PurePosixPath(name.replace("\\", "/"))


def _stem(path: PurePosixPath) -> str:
    return str(path.with_suffix("")).lower()


def _one_layer(paths: list[PurePosixPath]) -> bool:
    """国土数値情報 ships one layer in several formats under one name, at times each in its own folder."""
    formats = {path.suffix.lower() for path in paths}
    return len({path.stem.lower() for path in paths}) == 1 and len(formats) == len(paths)


def _choose(
    source: Source, members: list[PurePosixPath], suffixes: Sequence[str]
) -> tuple[PurePosixPath, str | None]:
    usable = [path for suffix in suffixes for path in members if path.suffix.lower() == suffix]
    usable = usable or [path for path in members if path.suffix.lower() not in SHAPEFILE_PARTS]
    if not usable:
        raise bad_file(
            source.name,
            "the zip holds nothing to import. Check its contents.",
            "zip に取り込めるファイルがありません。中身を確認してください。",
        )
    sheet = source.sheet
    if sheet:
        named = [path for path in members if fold(sheet) in (fold(str(path)), fold(path.name))]
        named = named or [path for path in usable if fold(sheet) == fold(path.stem)]
        if named:
            usable = named
            sheet = None
    if not _one_layer(usable):
        found = listing(map(str, usable), 20)
        raise bad_file(
            source.name,
            f"the zip holds several files: {found}. Unpack it, or choose a table with --sheet NAME.",
            f"zip に複数のファイルがあります: {found}。展開するか、表なら「シート・レイヤー名」（--sheet）で選んでください。",
        )
    return usable[0], sheet


def pick_sheet(source: Source, names: Sequence[str]) -> str:
    """The sheet or layer that --sheet names."""
    for name in names:
        if fold(name) == fold(source.sheet or ""):
            return name
    raise bad_file(
        source.name,
        f"choose one of its sheets or layers with --sheet NAME: {listing(names)}.",
        f"次のどれかを「シート・レイヤー名」（--sheet）に指定してください: {listing(names)}",
    )
