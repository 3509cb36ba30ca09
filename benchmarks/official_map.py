"""Imports a made-up official map of 175,000 polygons, as many as Chiba's, and times the map's requests on it."""

import resource
import tempfile
import time
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pyogrio
import rasterio
import shapely
from rasterio import features

from benchmarks import common

POLYGONS = 175_000
BREAKS_M = [0.01, 0.3, 0.5, 1, 3, 5, 10, 20]
SLUG = "benchmark-official"
# Fujisawa's coast, at the zooms of a prefecture, a city and a street.
TILES = ("9/454/202", "12/3634/1617", "15/29079/12942")


def write_map(path: Path) -> None:
    """A level of 11 m on Kanagawa's coast, with ragged edges between its classes, as a model's output has."""
    with rasterio.open(common.data_folder() / "terrain" / "kanagawa_coast_dem10b.tif") as terrain:
        ground_m, transform, crs = terrain.read(1), terrain.transform, terrain.crs
    depth_m = 11 - ground_m + 0.25 * np.random.default_rng(1).standard_normal(ground_m.shape, np.float32)
    classes = np.searchsorted(BREAKS_M, depth_m).astype(np.uint8) * (ground_m > -100)
    traced = [
        (shapely.geometry.shape(each), int(n))
        for each, n in features.shapes(classes, classes > 0, transform=transform)
    ]
    assert len(traced) >= POLYGONS, len(traced)
    largest = sorted(traced, key=lambda each: -each[0].area)[:POLYGONS]
    outlines = np.array([outline for outline, _ in largest])
    said = [f"{BREAKS_M[n - 1]}m以上 ～ {[*BREAKS_M, 50][n]}m未満" for _, n in largest]
    print(f"{len(outlines):,} polygons, {shapely.get_num_coordinates(outlines).sum():,} vertices")
    pyogrio.raw.write(
        path,
        shapely.to_wkb(outlines),
        [np.array(said, object)],
        ["A40_003"],
        geometry_type="Polygon",
        crs=crs.to_wkt(),
        encoding="cp932",
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, common.installation():
        from geo.imports.engine import import_files
        from tsunami.models import Scenario

        path = Path(folder, "A40-20_14.shp")
        # In a process of its own, so that its memory is not counted.
        with get_context("spawn").Pool(1) as pool:
            pool.apply(write_map, [path])
        start = time.perf_counter()
        import_files("inundation", [path], {"jurisdiction": "14", "slug": SLUG})
        peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
        print(f"Imported in {time.perf_counter() - start:.0f} s, with a peak of {peak_gb:.2f} GB")
        try:
            with common.server() as url:
                get = common.getter(url)
                get("/api/v1/towns/below/?jurisdiction=14205&level_m=3")
                paths = [
                    "/api/v1/scenarios/?jurisdiction=14205&geometry=false",
                    f"/api/v1/towns/below/?jurisdiction=14205&scenario={SLUG}",
                    f"/api/v1/place/?lon=139.47&lat=35.32&scenario={SLUG}",
                    *(f"/tiles/depth/{SLUG}/{tile}.png" for tile in TILES),
                ]
                for each in paths:
                    start = time.perf_counter()
                    size = len(get(each))
                    print(f"{time.perf_counter() - start:6.2f} s, {size / 1000:8,.0f} KB  {each}")
        finally:
            Scenario.objects.filter(slug=SLUG).delete()


if __name__ == "__main__":
    main()
