"""Storage for files too large for the database, on local disk or in an S3-compatible bucket.

A name is written once and never changed, so a copy of it is never stale. Files are kept under TAKADAI_HOME
or, with TAKADAI_STORAGE, in a bucket, of which the home is then only a cache.
"""

import errno
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from django.conf import settings

from geo.db.locks import Lock
from geo.errors import MissingFile, TakadaiError, Unavailable
from geo.storage.bucket import Bucket, bucket_at
from geo.text import say

NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}
ABANDONED_S = 24 * 3600

_fetches: dict[Path, Future[None]] = {}
_fetches_lock = threading.Lock()


def put(name: str, content: IO[bytes]) -> None:
    """It is whole and kept when this returns, so a row that names it may then be committed."""
    with drafting(place(name)) as draft:
        with draft.open("wb") as file:
            shutil.copyfileobj(content, file)
        _share(name, draft)


def adopt(name: str, draft: Path) -> None:
    """As `put`, for a file that was written in the folder of its `place`."""
    _share(name, draft)
    _settle(draft, place(name))


def local(name: str) -> Path:
    """The file on this machine, to read."""
    path = place(name)
    if not path.exists():
        if not (bucket := _bucket()):
            raise MissingFile(name)
        _fetch_once(bucket, name, path)
    return path


def exists(name: str) -> bool:
    """A copy in the cache does not count."""
    bucket = _bucket()
    return bucket.has(name) if bucket else place(name).exists()


def remove(name: str) -> None:
    """A file that cannot be removed only takes up room, so that is no failure."""
    with suppress(TakadaiError, OSError):
        place(name).unlink(missing_ok=True)
        if bucket := _bucket():
            bucket.delete(name)


def wait_for_backups() -> None:
    """Before removing, in a transaction, a file that a committed row has named."""
    Lock.REMOVAL.take()


def is_reachable() -> bool:
    try:
        bucket = _bucket()
        return bucket.answers() if bucket else os.access(settings.TAKADAI_HOME, os.R_OK | os.X_OK)
    except TakadaiError:
        return False


def place(name: str) -> Path:
    """Where this machine keeps the file, whether or not it is there."""
    return Path(settings.TAKADAI_HOME, name)


@contextmanager
def needing_room(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        raise Unavailable(
            say(
                f"The disk of {folder} is full ({error.strerror}). Make room and try again.",
                f"{folder} のディスクに空きがありません（{error.strerror}）。空きを作ってやり直してください。",
            )
        ) from None


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """A private file to write, which takes this path only once it is whole and on disk."""
    with needing_room(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
        for left in path.parent.glob(".takadai-*.draft"):
            with suppress(OSError):
                if left.stat().st_mtime < time.time() - ABANDONED_S:
                    left.unlink()
        handle, draft = tempfile.mkstemp(".draft", ".takadai-", path.parent)
        os.close(handle)
        try:
            yield Path(draft)
            _settle(Path(draft), path)
        finally:
            Path(draft).unlink(missing_ok=True)


def _bucket() -> Bucket | None:
    return bucket_at(settings.STORAGE) if settings.STORAGE else None


def _share(name: str, draft: Path) -> None:
    if bucket := _bucket():
        bucket.upload(name, draft)


def _fetch_once(bucket: Bucket, name: str, path: Path) -> None:
    """Threads share one download, and its failure too, so that they do not time out one after another."""
    mine = Future[None]()
    with _fetches_lock:
        fetch = _fetches.setdefault(path, mine)
    if fetch is mine:
        try:
            if not path.exists():
                with drafting(path) as draft:
                    bucket.download(name, draft)
            mine.set_result(None)
        except BaseException as error:
            mine.set_exception(error)
        finally:
            del _fetches[path]
    fetch.result()


def _settle(draft: Path, path: Path) -> None:
    _sync(draft)
    draft.replace(path)
    _sync(path.parent)


def _sync(path: Path) -> None:
    handle = os.open(path, os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
