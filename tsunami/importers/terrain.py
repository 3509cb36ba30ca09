"""Imports terrain from a GeoTIFF, GSI's GML or a folder of tiles.

The terrain is never held in memory whole.
"""

import math
import re
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

import rasterio
from django.conf import settings
from django.db import transaction
from django.forms import model_to_dict

from geo import storage
from geo.api.fields import Named, Number
from geo.errors import BadValue
from geo.files.elevation import Elevation, open_elevation
from geo.files.elevation.mosaic import Bbox, Mosaic
from geo.geometry import shapes
from geo.imports.engine import Job, Options, importer
from geo.models import Jurisdiction, Source
from geo.text import Text, say
from tsunami import heights
from tsunami.models import Terrain
from tsunami.signals import terrain_changed
from tsunami.terrain import grid, stored_file
from tsunami.terrain.spool import Spool

# GSI's standard deviations.
ERROR_M = {"dem1a": 0.3, "dem5a": 0.3, "dem5b": 0.7, "dem5c": 1.4, "dem10a": 2.5, "dem10b": 5.0}
ASSUMED_ERROR_M = 5.0
MOST_CACHE_BYTES = 768 << 20


class Extent(Named):
    def find(self, text: str) -> Bbox:
        with suppress(ValueError):
            west, south, east, north = map(float, text.split(","))
            if -180 <= west < east <= 180 and -85 <= south < north <= 85:
                return west, south, east, north
        raise BadValue(
            say(
                f"{text[:80]} is not west,south,east,north in degrees, such as 139.2,35.3,139.4,35.4.",
                f"{text[:80]} は範囲ではありません。139.2,35.3,139.4,35.4 のように西,南,東,北の順に度で指定します。",
            )
        )


class TerrainOptions(Options):
    error_m = Number(0.01, 50, required=False, help_text="The heights' error: 0.3 for DEM5A, 5 for DEM10B.")
    bbox = Extent(
        required=False, help_text="The extent of meshes or tiles, in degrees: west,south,east,north."
    )


@importer("terrain", TerrainOptions, label=Text("Terrain", "標高"), menu_order=110)
def import_terrain(job: Job) -> None:
    """Heights in metres above T.P.: a GeoTIFF, GSI's GML zips, or a folder of those or of tiles."""
    place = job.jurisdiction and Jurisdiction.objects.get(pk=job.jurisdiction.pk)
    outline = shapes.to_shape(place.geom) if place and place.geom else None
    with tempfile.TemporaryFile(dir=settings.TAKADAI_HOME) as scratch:
        with open_elevation(job.path, job.options.get("crs"), job.options.get("bbox")) as elevation:
            # A file in strips is unpacked once only if a whole row of blocks stays in GDAL's cache.
            row_bytes = 10 * grid.WORK_BLOCK * elevation.shape[1]
            with rasterio.Env(GDAL_CACHEMAX=min(max(row_bytes, grid.CACHE_BYTES), MOST_CACHE_BYTES)):
                spool = Spool(scratch, elevation, outline)
            job.report.warnings += elevation.warnings
        if "bbox" in job.options and not isinstance(elevation, Mosaic):
            job.warn(
                "--bbox is ignored: a GeoTIFF is imported whole.",
                "GeoTIFF は全体を取り込むため、--bbox は使いません。",
            )
        job.report.read += 1
        _check(job, spool)
        _store(job, elevation, spool)


def _check(job: Job, spool: Spool) -> None:
    if not spool.parts:
        raise job.bad_file(
            "It has no heights: every cell is nodata.", "標高の値が1つも入っていません（すべて欠測です）。"
        )
    if spool.highest_cm == heights.CEILING_CM:
        raise job.bad_file(
            "It has heights of 4,000 m or more. Heights must be metres, with nodata declared.",
            "4,000 m 以上の値があります。標高はメートル単位とし、欠測値を設定してください。",
        )
    if not spool.reaches_sea and spool.lowest_cm <= heights.level_cm(heights.HIGHEST_LEVEL_M):
        job.warn(
            "No cell on its edge is sea (nodata, or 0 m or lower), so what is joined to the sea stays unknown. "
            "Import a terrain that reaches the open sea.",
            "外周に海（欠測または 0 m 以下）がないため、海とつながる範囲は不明になります。外海まで含む標高データを使ってください。",
        )


def _store(job: Job, elevation: Elevation, spool: Spool) -> None:
    """One terrain for each part, in place of all that had this name."""
    stored = Terrain.objects.filter(name=job.source_name).select_related("source")
    old = {(terrain.layer, terrain.margin): terrain for terrain in stored}
    area = footprint = shapes.to_model(elevation.footprint)
    if before := next(iter(old.values()), None):
        area = footprint.union(before.footprint)
        transaction.on_commit(partial(stored_file.discard, Terrain(digest=before.digest)))
    cells = math.prod(elevation.shape)
    centre = elevation.footprint.centroid
    cell_m = math.sqrt(abs(shapes.GEOD.geometry_area_perimeter(elevation.footprint)[0]) / cells)
    layers = [layer for layer in elevation.layers if any(layer == each for each, _ in spool.parts)]
    errors = _errors(job, layers, {terrain.layer: terrain.error_m for terrain in old.values()})
    sources = {layer: _source(job, layer, errors[layer], cell_m, before) for layer in layers}
    old_sources = [terrain.source_id for terrain in old.values()]
    changed = False
    for (layer, margin), part in sorted(spool.parts.items(), key=lambda each: each[1]):
        terrain = old.pop((layer, margin), None) or Terrain(name=job.source_name, layer=layer, margin=margin)
        fields = {
            "digest": spool.digest,
            "part": part,
            "error_m": errors[layer],
            "cell_m": cell_m,
            "footprint": footprint,
            "source_id": sources[layer].pk,
        }
        if job.store(terrain, fields):
            terrain.save()
            changed = True
    for layer, error_m in errors.items():
        name = f"{job.source_name} {layer}".rstrip()
        job.show(name=name, lon=centre.x, lat=centre.y, cells=cells, cell_m=round(cell_m, 1), error_m=error_m)
    job.remove(old.values())
    for gone in old.values():
        gone.delete()
    Source.objects.filter(pk__in=old_sources, terrain=None).delete()
    if not storage.exists(terrain.file):
        # A file from before the bucket was set may be the only copy, and must outlast a dry run.
        if not storage.place(terrain.file).exists():
            job.written.append(terrain.file)
        stored_file.write(terrain.file, spool.gaps, spool.part)
    if changed or old:
        terrain_changed.send(Terrain, area=area)


def _source(job: Job, layer: str, error_m: float, cell_m: float, earlier: Terrain | None) -> Source:
    """One for each layer, so that an answer names the accuracy of the cells that it drew on."""
    kept = model_to_dict(earlier.source, ["title", "credit", "date", "note", "fictional"]) if earlier else {}
    name = f"{job.source_name}:{layer}" if layer else job.source_name
    source = job.source(name, **kept)
    source.accuracy = f"±{error_m:g} m ({f'{layer.upper()} on a ' if layer else ''}{cell_m:.1f} m mesh)"
    source.save()
    return source


def _errors(job: Job, layers: Sequence[str], stored: Mapping[str, float]) -> dict[str, float]:
    """One figure cannot stand for several layers, so among several each keeps its own."""
    given = job.options.get("error_m")
    if len(layers) == 1:
        [layer] = layers
        known = ERROR_M.get(layer) or _error_by_name(job) or stored.get(layer)
        return {layer: given or known or _assumed_error(job)}
    if given and (named := ", ".join(layer.upper() for layer in layers if layer in ERROR_M)):
        job.warn(
            f"It has several layers, so --error-m is not applied to {named}, whose errors are known.",
            f"複数の層があるため、誤差が既知の {named} には --error-m を適用しません。",
        )
    return {
        layer: ERROR_M.get(layer) or given or stored.get(layer) or _assumed_error(job) for layer in layers
    }


def _error_by_name(job: Job) -> float | None:
    named = re.search("|".join(ERROR_M), job.path.name.lower())
    return ERROR_M[named[0]] if named else None


def _assumed_error(job: Job) -> float:
    job.warn(
        f"Its accuracy is unknown, so an error of {ASSUMED_ERROR_M:g} m is assumed. Give it with --error-m.",
        f"精度が不明のため、誤差を {ASSUMED_ERROR_M:g} m とみなします。--error-m で指定できます。",
    )
    return ASSUMED_ERROR_M
