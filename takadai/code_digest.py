"""A fingerprint of the installed code and bundled data, which changes whenever they do."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from takadai import paths

PACKAGES = ("geo", "tsunami", "facilities", "evacuation", "incidents", "layers", "pages", "takadai")


def of_installation() -> str:
    return of_folders([*(paths.PACKAGE.parent / name for name in PACKAGES), paths.BUNDLED_DATA])


def of_folders(folders: Iterable[Path]) -> str:
    """Names and contents count, but not times or places, so machines with the same code share their caches."""
    digest = hashlib.sha256()
    for folder in folders:
        for file in sorted(folder.rglob("*")):
            if "__pycache__" not in file.parts and file.is_file():
                digest.update(file.relative_to(folder).as_posix().encode())
                digest.update(hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()[:16]
