"""Floods a terrain into its stored file, and removes a file that no terrain names."""

from collections.abc import Callable
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
from django.db import transaction
from rasterio._err import CPLE_BaseError
from rasterio.errors import RasterioError
from rasterio.windows import Window

from geo import storage
from geo.errors import Unavailable
from geo.imports.engine import take_turn
from geo.text import say
from tsunami.models import Terrain
from tsunami.terrain import grid
from tsunami.terrain.onset import onset_blocks
from tsunami.terrain.survey_gaps import SurveyGaps


def discard(old: Terrain) -> None:
    named = Terrain.objects.filter(digest=old.digest)
    if named.exists():
        return
    with transaction.atomic():
        storage.wait_for_backups()
        # An import under way may have found the file stored, and be about to name it again.
        take_turn()
        if not named.exists():
            storage.remove(old.file)


def write(name: str, gaps: SurveyGaps, part: Callable[[Window], np.ndarray]) -> None:
    """The caller has taken its turn among imports."""
    draft = storage.place(name).with_suffix(".part")
    draft.parent.mkdir(exist_ok=True)
    # Imports take turns, so any other draft was left by one that was killed.
    for abandoned in draft.parent.glob("*.part"):
        abandoned.unlink()
    bands = (
        (window, np.stack([gaps.ground(window), np.where(gaps.cells(window), grid.GAP, onset), part(window)]))
        for window, onset in onset_blocks(gaps.shape, gaps.filled)
    )
    try:
        try:
            grid.write(draft, gaps.crs, gaps.transform, gaps.shape, bands)
            whole = _is_whole(draft)
        except (RasterioError, CPLE_BaseError):
            whole = False
        if not whole:
            raise Unavailable(
                say(
                    f"The terrain could not be written. See whether the disk of {draft.parent} is full.",
                    f"標高データを書き込めませんでした。{draft.parent} のディスクの空きを確認してください。",
                )
            )
        storage.adopt(name, draft)
    finally:
        draft.unlink(missing_ok=True)


def _is_whole(path: Path) -> bool:
    """GDAL does not report the writes that fail as it closes a file, and reads a block that is absent as sea."""
    size = path.stat().st_size
    with rasterio.open(path, driver="GTiff") as file:
        halvings = len(file.overviews(1))
        if max(file.shape) > grid.BLOCK << halvings:
            return False
    for level in (None, *range(halvings)):
        with rasterio.open(path, driver="GTiff", overview_level=level) as file:
            for band, ((row, column), _) in product(file.indexes, file.block_windows(1)):
                start, length = (
                    int(file.get_tag_item(f"BLOCK_{item}_{column}_{row}", "TIFF", band) or 0)
                    for item in ("OFFSET", "SIZE")
                )
                if not (start and length and start + length <= size):
                    return False
    return True
