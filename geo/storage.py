"""Files too large for the database. A name is written once and never changed, so a copy of it is never stale."""

import os
import shutil
import tempfile
from pathlib import Path
from typing import IO

from django.conf import settings


def put(name: str, content: IO[bytes]) -> None:
    """It is whole and on disk when this returns, so a row that names it may then be committed."""
    path = local(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        with Path(folder, "draft").open("wb") as draft:
            shutil.copyfileobj(content, draft)
            draft.flush()
            os.fsync(draft.fileno())
        Path(draft.name).replace(path)
    handle = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)


def local(name: str) -> Path:
    return Path(settings.TAKADAI_HOME, name)
