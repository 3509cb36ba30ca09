"""Benchmarks `towns/below` over HTTP against a per-request flood fill and zonal count.

Both use the same terrain.
"""

import itertools
import json
from functools import partial

import numpy as np
import rasterio
from rasterio import features, warp
from scipy import ndimage

from benchmarks import common

CITY = "14203"
LEVEL_M = 5.05


def flood_fill(towns: list[tuple[str, dict]], level_m: float) -> set[str]:
    """The towns' outlines are already in the terrain's coordinates."""
    with rasterio.open(common.data_folder() / "terrain" / "kanagawa_coast_dem10b.tif") as file:
        ground = file.read(1)
        window = features.geometry_window(file, [outline for _, outline in towns])
        transform = file.window_transform(window)
        nodata = file.nodata
    labels, count = ndimage.label(ground < level_m, np.ones((3, 3)))
    is_sea = np.zeros(count + 1, bool)
    for edge in (np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]):
        is_sea[labels[edge][ground[edge] <= 0]] = True
    around = window.toslices()
    wet = is_sea[labels[around]] & (ground[around] != nodata)
    numbered = [(outline, number) for number, (_, outline) in enumerate(towns, 1)]
    cells = np.bincount(
        features.rasterize(numbered, wet.shape, transform=transform)[wet], minlength=len(towns) + 1
    )
    return {code for (code, _), count in zip(towns, cells[1:], strict=True) if count}


def main() -> None:
    with common.installation(), common.server() as url:
        get = common.getter(url)
        listed = json.loads(get(f"/api/v1/towns/?jurisdiction={CITY}"))["features"]
        towns = [
            (town["id"], warp.transform_geom("EPSG:4326", "EPSG:3857", town["geometry"])) for town in listed
        ]
        question = f"/api/v1/towns/below/?jurisdiction={CITY}&basis=connected&level_m="
        ours = {town["code"] for town in json.loads(get(f"{question}{LEVEL_M}"))["results"]}
        if ours != flood_fill(towns, LEVEL_M):
            raise SystemExit("The two methods find different towns.")
        # No level is asked twice, so no cache can answer.
        levels = (LEVEL_M + step / 1e6 for step in itertools.count(1))
        takadai_s = common.median_s(lambda: get(f"{question}{next(levels)}"), 300)
    peer_s = common.median_s(partial(flood_fill, towns, LEVEL_M), 7)
    print(f"Both find the same {len(ours)} towns of Hiratsuka below {LEVEL_M} m.")
    print(f"Takadai, over HTTP    {takadai_s * 1000:8.1f} ms")
    print(f"rasterio and scipy    {peer_s * 1000:8.1f} ms    {peer_s / takadai_s:.0f} times as long")


if __name__ == "__main__":
    main()
