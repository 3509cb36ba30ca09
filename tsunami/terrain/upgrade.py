"""Floods again the terrains that earlier releases stored, where water could follow a gap in the survey."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import rasterio
from django.db import transaction
from rasterio.errors import RasterioError
from rasterio.windows import Window

from geo import storage
from geo.db import upgrades
from geo.errors import TakadaiError
from geo.imports.engine import take_turn
from geo.text import say
from tsunami.models import Terrain
from tsunami.signals import terrain_changed
from tsunami.terrain import grid, stored_file
from tsunami.terrain.survey_gaps import SurveyGaps

MIGRATION = ("tsunami", "0009_survey_gaps")


def mark_gaps() -> Iterator[str]:
    """Yields what the user should be told of each terrain that changed, or could not be checked."""
    for terrain in {each.digest: each for each in Terrain.objects.all()}.values():
        try:
            changed = _flood_again(terrain)
        except (TakadaiError, RasterioError, OSError) as error:
            yield say(
                f"The terrain {terrain.name} could not be checked for gaps in its survey. Import it again. {error}",
                f"標高データ {terrain.name} の欠測を点検できませんでした。取り込み直してください。{error}",
            )
            continue
        if changed:
            yield say(
                f"The terrain {terrain.name} has gaps in its survey on high ground. They no longer count as water.",
                f"標高データ {terrain.name} の高所にある欠測を、水面ではなく標高不明として扱うようにしました。",
            )


@transaction.atomic
def _flood_again(old: Terrain) -> bool:
    take_turn()
    with rasterio.Env(GDAL_CACHEMAX=grid.CACHE_BYTES), rasterio.open(old.path, driver="GTiff") as file:

        def part(window: Window) -> np.ndarray:
            if file.count < 3:
                return np.zeros((window.height, window.width), np.uint8)
            return np.asarray(file.read(3, window=window))

        gaps = SurveyGaps(file.shape, file.transform, file.crs, lambda window: file.read(1, window=window))
        onsets = (file.read(2, window=window) for window in grid.blocks(file.shape))
        if not gaps.found or any((onset == grid.GAP).any() for onset in onsets):
            return False
        new = Terrain(digest=gaps.digest(old.digest))
        if not storage.exists(new.file):
            stored_file.write(new.file, gaps, part)
    Terrain.objects.filter(digest=old.digest).update(digest=new.digest)
    terrain_changed.send(Terrain, area=old.footprint)
    transaction.on_commit(partial(stored_file.discard, old))
    return True


upgrades.follow(MIGRATION, mark_gaps)
