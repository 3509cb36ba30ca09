"""Compares simulations, at their defaults, with published figures and with Okushiri's official map."""

import csv
import json
import tempfile
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rasterio
import shapely
from rasterio import warp
from scipy import ndimage

from benchmarks import common
from tsunami.simulation.waves import LONG, SHORT, Wave

WAVES = (SHORT, Wave(20, 1), LONG)
COLUMNS = ("Flat level", *(f"{wave.period_min:g} min × {wave.count}" for wave in WAVES), "Default", "Cell")
KUJI, OKUSHIRI = "03207", "01367"


class Flooding(NamedTuple):
    """One place at one level, on the default grid."""

    extent: Any
    # The place's own land.
    land: np.ndarray
    # The flat level's depths, each wave's, and the default envelope's.
    depths_m: list[np.ndarray]


def flooding(code: str, level_m: float) -> Flooding:
    from geo.geometry import shapes
    from geo.models import ASSUMED_TIDE_M, Jurisdiction
    from tsunami.simulation import domain, run
    from tsunami.terrain.grid import cells_of

    place = Jurisdiction.objects.find(code)
    extent = domain.plan(place, level_m, None)
    outcome = run.simulate(extent, level_m, ASSUMED_TIDE_M, WAVES, [], lambda _: None)
    assert place.geom
    outline = shapes.project(shapes.to_shape(place.geom), shapes.LONLAT, extent.crs)
    land = outcome.land & cells_of(outline, extent.transform, extent.shape)
    by_wave = {each.wave: each.depth_m for each in outcome.runs}
    flat_m = np.where(outcome.land, np.maximum(level_m - ground_m(extent), 0), 0)
    return Flooding(extent, land, [flat_m, *by_wave.values(), np.maximum(by_wave[SHORT], by_wave[LONG])])


def ground_m(extent: Any) -> np.ndarray:
    from tsunami.heights import NODATA

    ground_cm = extent.surface(*extent.centres()).ground.reshape(extent.shape)
    return np.where(ground_cm == NODATA, np.inf, ground_cm / 100)


def row(case: str, official: str, found: Flooding, measure: Callable[[np.ndarray], str]) -> None:
    cells = [case, official, *map(measure, found.depths_m), f"{found.extent.cell_m:g} m"]
    print(f"| {' | '.join(cells)} |", flush=True)


def area_row(case: str, official: str, found: Flooding) -> None:
    cell_km2 = found.extent.cell_m**2 / 1e6
    row(case, official, found, lambda depth_m: f"{(depth_m[found.land] > 0).sum() * cell_km2:.1f}")


def hall_row(case: str, official: str, found: Flooding) -> None:
    from geo.geometry import shapes

    with (common.data_folder() / "facilities" / "town_halls_japan.csv").open(encoding="utf-8-sig") as file:
        hall = next(line for line in csv.reader(file) if "久慈市" in line)
    x, y = shapes.transformer(shapes.LONLAT, found.extent.crs).transform(float(hall[6]), float(hall[5]))
    column, line = ~found.extent.transform @ (x, y)
    row(case, official, found, lambda depth_m: f"{depth_m[int(line), int(column)]:.1f}")


def against_published_figures() -> None:
    """The figures are those of official/published_figures.csv."""
    with common.installation():
        area_row("Fujisawa, T.P.+8.8 m, km²", "4.7", flooding("14205", 8.8))
        hall_row("Kuji city hall, 16 m, depth in m", "5.3 and 6.85", flooding(KUJI, 16.0))
        hall_row("Kuji city hall, 2011's 8.5 m, depth in m", "dry", flooding(KUJI, 8.5))
        area_row("Kawasaki, 3.5 m, km²", "32", flooding("14130", 3.5))


def load_aonae() -> None:
    """Its terrain, and one town that covers it."""
    from geo.imports.engine import import_files

    terrain = common.data_folder() / "terrain" / "aonae_1993_topobathy_shifted.tif"
    with rasterio.open(terrain) as file:
        outline = shapely.geometry.mapping(shapely.box(*file.bounds))
    facts = {"KEY_CODE": f"{OKUSHIRI}0001", "S_NAME": "青苗", "JINKO": 0, "HCODE": 8101}
    town = {"type": "Feature", "geometry": outline, "properties": facts}
    with tempfile.TemporaryDirectory() as folder:
        towns = Path(folder, "aonae.geojson")
        towns.write_text(json.dumps({"type": "FeatureCollection", "features": [town]}))
        import_files("towns", [towns], {})
    import_files("terrain", [terrain], {"error_m": 2.0})


def official_depth_m(extent: Any) -> np.ndarray:
    depth_m = np.zeros(extent.shape, np.float32)
    with rasterio.open(common.data_folder() / "official" / "okushiri_2017_depth_10m.tif") as official:
        warp.reproject(
            rasterio.band(official, 1), depth_m, dst_transform=extent.transform, dst_crs=extent.crs
        )
    return depth_m


def against_okushiri() -> None:
    """The height at the coast is the median of the official water surface along the shore."""
    with common.installation("okushiri", load=False):
        from geo.models import Jurisdiction
        from tsunami.simulation import domain

        load_aonae()
        extent = domain.plan(Jurisdiction.objects.find(OKUSHIRI), 10.0, None)
        heights_m, depth_m = ground_m(extent), official_depth_m(extent)
        shore = (heights_m > 0) & ndimage.binary_dilation(heights_m <= 0) & (depth_m > 0)
        level_m = round(float(np.median((heights_m + depth_m)[shore & np.isfinite(heights_m)])), 1)
        found = flooding(OKUSHIRI, level_m)
    mapped = official_depth_m(found.extent)[found.land] > 0

    def overlap(depth_m: np.ndarray) -> str:
        wet = depth_m[found.land] > 0
        return f"{(wet & mapped).sum() / (wet | mapped).sum():.2f}"

    def missed(depth_m: np.ndarray) -> str:
        return f"{(depth_m[found.land][mapped] == 0).mean():.0%}"

    area_row(
        f"Aonae, Okushiri, {level_m:g} m, km²", f"{mapped.sum() * found.extent.cell_m**2 / 1e6:.1f}", found
    )
    row("Aonae, overlap with the official map", "1", found, overlap)
    row("Aonae, share of the official map missed", "0%", found, missed)


def main() -> None:
    print(
        f"| Case | Official or observed | {' | '.join(COLUMNS)} |\n{'|---' * (len(COLUMNS) + 2)}|", flush=True
    )
    # A process can open only one installation.
    for comparison in against_published_figures, against_okushiri:
        with get_context("spawn").Pool(1) as pool:
            pool.apply(comparison)


if __name__ == "__main__":
    main()
