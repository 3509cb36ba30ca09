"""Reads and writes the backup archive: a zip of a manifest, a pg_dump and the stored files.

Every later release must be able to read this format.
"""

import hashlib
import json
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

from geo import storage
from geo.errors import BadFile
from geo.text import say

FORMAT = 1
MANIFEST = "manifest.json"
DUMP = "database.dump"
STORED_FILE = re.compile(r"(terrain|attachments)/\w[\w.-]*", re.ASCII)
MOST_MANIFEST_BYTES = 256 << 20


@dataclass
class Manifest:
    release: str
    made_at: str
    schema: str
    migrations: list[str]
    sha256: dict[str, str] = field(default_factory=dict)
    # Files that rows named, but that were already lost.
    missing: list[str] = field(default_factory=list)
    format: int = FORMAT


@dataclass
class Archive:
    members: ZipFile
    manifest: Manifest

    @property
    def files(self) -> list[str]:
        return [name for name in self.manifest.sha256 if name != DUMP]

    def add(self, name: str, content: IO[bytes]) -> None:
        digest = hashlib.sha256()
        with self.members.open(name, "w", force_zip64=True) as member:
            while chunk := content.read(1 << 20):
                digest.update(chunk)
                member.write(chunk)
        self.manifest.sha256[name] = digest.hexdigest()


@contextmanager
def writing(path: Path, manifest: Manifest) -> Iterator[Archive]:
    with storage.drafting(path) as draft, ZipFile(draft, "w") as members:
        yield Archive(members, manifest)
        members.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))


@contextmanager
def reading(path: Path) -> Iterator[Archive]:
    """Only once every name and every checksum has been verified."""
    with _blaming(path):
        members = ZipFile(path)
    with members:
        with _blaming(path):
            manifest = _verified(path, members)
        yield Archive(members, manifest)


def from_the_future(path: Path, release: str) -> BadFile:
    return BadFile(
        say(
            f"{path} was made by a newer Takadai ({release}). Upgrade this one, then restore it.",
            f"{path} は新しい版（{release}）の Takadai で作られています。更新してから復元してください。",
        )
    )


def _verified(path: Path, members: ZipFile) -> Manifest:
    with members.open(MANIFEST) as file:
        stated = json.loads(file.read(MOST_MANIFEST_BYTES))
    if stated["format"] > FORMAT:
        raise from_the_future(path, stated["release"])
    manifest = Manifest(**stated)
    texts = [manifest.release, manifest.made_at, manifest.schema, *manifest.migrations, *manifest.missing]
    if not all(isinstance(text, str) for text in texts) or DUMP not in manifest.sha256:
        raise ValueError(MANIFEST)
    if strays := set(members.namelist()) ^ {MANIFEST, *manifest.sha256}:
        raise ValueError(repr(min(strays)))
    for name, digest in manifest.sha256.items():
        if name != DUMP and not STORED_FILE.fullmatch(name):
            raise ValueError(repr(name))
        with members.open(name) as file:
            if hashlib.file_digest(file, "sha256").hexdigest() != digest:  # type: ignore[call-overload]
                raise ValueError(f"SHA-256: {name}")
    return manifest


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise BadFile(say(f"{path} cannot be read: {cause}.", f"{path} を読めません: {cause}。")) from None
    except (
        BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, KeyError, TypeError, AttributeError,
    ) as error:  # fmt: skip
        raise BadFile(
            say(
                f"{path} is damaged, or is not a Takadai backup ({error}). Nothing was restored.",
                f"{path} は壊れているか、Takadai のバックアップではありません（{error}）。何も復元していません。",
            )
        ) from None
