"""Terrain from GeoTIFF."""

import hashlib
import math
import os
import re

import numpy as np
from django.db import transaction

from geo import shapes
from geo.api.fields import Number
from geo.files import Raster, open_raster
from geo.importing import Job, Options, importer
from tsunami import flood, grid, heights
from tsunami.models import Terrain
from tsunami.signals import terrain_changed

# GSI's standard deviations.
ERROR_M = {"dem1a": 0.3, "dem5a": 0.3, "dem5b": 0.7, "dem5c": 1.4, "dem10b": 5.0}
ASSUMED_ERROR_M = 5.0


class TerrainOptions(Options):
    error_m = Number(0.01, 50, required=False, help_text="The heights' error: 0.3 for DEM5A, 5 for DEM10B.")


@importer("terrain", TerrainOptions)
def import_terrain(job: Job) -> None:
    """A GeoTIFF of heights, in metres above T.P."""
    with open_raster(job.path, job.options.get("crs")) as raster:
        ground = np.empty(raster.shape, np.int32)
        for window in grid.blocks(raster.shape):
            ground[window.toslices()] = heights.ground_cm(raster.read(window))
        job.report.warnings += raster.warnings
    job.report.read += 1
    if ground.max() == heights.NODATA:
        raise job.bad_file(
            "It has no heights: every cell is nodata.", "すべてのセルが欠測で、標高がありません。"
        )
    if ground.max() == heights.CEILING_CM:
        raise job.bad_file(
            "It has heights of 4,000 m or more. Heights must be metres, with nodata declared.",
            "4,000 m 以上の値があります。標高はメートル単位とし、欠測値を設定してください。",
        )
    if not len(flood.sea_on_edge(ground)):
        job.warn(
            "No cell on its edge is sea (nodata, or 0 m or lower), so what is joined to the sea stays unknown. "
            "Import a terrain that reaches the open sea.",
            "外周に海（欠測または 0 m 以下）がないため、海とつながる範囲は不明になります。外海まで含む地形を使ってください。",
        )
    _store(job, raster, ground)


def _store(job: Job, raster: Raster, ground: heights.Heights) -> None:
    terrain = Terrain.objects.filter(name=job.source_name).first() or Terrain(name=job.source_name)
    old = Terrain(digest=terrain.digest, footprint=terrain.footprint) if terrain.pk else None
    digest = hashlib.sha256(f"{raster.crs.to_wkt()}{raster.transform[:6]}{raster.shape}".encode())
    digest.update(ground.data)
    error_m = job.options.get("error_m") or _error_by_name(job) or terrain.error_m or _assumed_error(job)
    cell_m = math.sqrt(abs(shapes.GEOD.geometry_area_perimeter(raster.footprint)[0]) / ground.size)
    source = job.source(job.source_name)
    source.accuracy = f"±{error_m:g} m ({cell_m:.1f} m mesh)"
    source.save()
    fields = {
        "digest": digest.hexdigest()[:32],
        "error_m": error_m,
        "cell_m": cell_m,
        "footprint": shapes.to_model(raster.footprint),
        "source_id": source.pk,
    }
    changed = job.store(terrain, fields)
    centre = raster.footprint.centroid
    job.show(
        name=terrain.name,
        lon=centre.x,
        lat=centre.y,
        cells=ground.size,
        cell_m=round(cell_m, 1),
        error_m=error_m,
    )
    if not terrain.path.exists():
        _write(job, terrain, raster, ground)
    if changed:
        terrain.save()
        terrain_changed.send(
            Terrain, area=terrain.footprint.union(old.footprint) if old else terrain.footprint
        )
    if old:
        transaction.on_commit(lambda: _discard(old))


def _discard(old: Terrain) -> None:
    if not Terrain.objects.filter(digest=old.digest).exists():
        old.path.unlink(missing_ok=True)


def _write(job: Job, terrain: Terrain, raster: Raster, ground: heights.Heights) -> None:
    draft = terrain.path.with_suffix(".part")
    draft.parent.mkdir(exist_ok=True)
    job.written += [draft, terrain.path]
    grid.write(draft, raster.crs, raster.transform, ground, flood.onset(ground))
    with draft.open("rb") as file:
        os.fsync(file.fileno())
    draft.rename(terrain.path)


def _error_by_name(job: Job) -> float | None:
    named = re.search("|".join(ERROR_M), job.path.name.lower())
    return ERROR_M[named[0]] if named else None


def _assumed_error(job: Job) -> float:
    job.warn(
        f"Its accuracy is unknown, so an error of {ASSUMED_ERROR_M:g} m is assumed. Give it with --error-m.",
        f"精度が不明のため、誤差を {ASSUMED_ERROR_M:g} m とみなします。--error-m で指定できます。",
    )
    return ASSUMED_ERROR_M
