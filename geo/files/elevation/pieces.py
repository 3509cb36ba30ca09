"""Types and scratch storage shared by the elevation mesh and tile readers.

Each mesh or tile is a rectangle of one layer, on a lattice that all share.
"""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

import numpy as np
from affine import Affine

# Best first.
LAYERS = ("dem1a", "dem5a", "dem5b", "dem5c", "dem10a", "dem10b")
# Beside NaN, which may be water or a gap: a cell with no height that its file calls water.
WATER = -np.inf
GSI_NODATA = -9999
# Far beyond any ground in Japan.
LOWEST_M, HIGHEST_M = -1000, 5000


@dataclass(frozen=True)
class Lattice:
    epsg: int
    transform: Affine
    """Of the smallest cell there can be. A piece's cells are `step` of these wide."""


@dataclass(frozen=True)
class Piece:
    lattice: Lattice
    layer: str
    step: int
    top: int
    left: int
    """`top` and `left` count the piece's own cells from the lattice's origin."""
    shape: tuple[int, int]
    load: Callable[[], np.ndarray]
    edition: str = ""


class Spool:
    """Holds the pieces on disk, so that neither they nor the zips they came in need stay open."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def keep(self, content: bytes) -> Callable[[], bytes]:
        offset = self._file.tell()
        size = len(content)
        self._file.write(content)
        self._file.flush()
        return lambda: os.pread(self._file.fileno(), size, offset)


def layer_named(name: str) -> str:
    """The one layer that a file's or folder's name mentions, or ""."""
    words = re.findall(rf"(?<![a-z])(?:{'|'.join(LAYERS)}|dem_png)(?![a-z])", name.lower())
    found = {"dem10b" if word == "dem_png" else word for word in words}
    return found.pop() if len(found) == 1 else ""
