"""Measures how far a flat level is from the official figures and from Okushiri's official map."""

import csv

import numpy as np
import rasterio
from rasterio import warp

from benchmarks import common

# A published area, with the published coastal heights of the places that it is of, by code.
YOKOHAMA = {"14101": 3.9, "14102": 3.9, "14103": 3.9, "14104": 3.7, "14107": 4.4, "14108": 4.3}
CASES = [
    ("藤沢市", "Fujisawa, at its beach's 8.8 m", {"14205": 8.8}),
    ("藤沢市", "Fujisawa, at its highest 11.5 m", {"14205": 11.5}),
    ("川崎市", "Kawasaki, 3.5 m", {"14130": 3.5}),
    (
        "川崎市+横浜市+横須賀市",
        "Kawasaki, Yokohama's shore and Yokosuka, each at its own",
        {"14130": 3.5, **YOKOHAMA, "14201": 9.2},
    ),
]


def flat_km2(code: str, level_m: float, basis: str) -> float:
    from django.db.models import Sum

    from geo.models import Jurisdiction
    from tsunami.models import TownProfile
    from tsunami.towns_below import towns_below
    from tsunami.water import Level

    below = towns_below(Jurisdiction.objects.find(code), Level(level_m, basis))["results"]  # type: ignore[arg-type]
    profiles = TownProfile.objects.filter(town__in=[town["code"] for town in below])
    land_m2 = dict(profiles.values_list("town").annotate(Sum("land_m2")))
    return float(sum(town["share_below"] * land_m2[town["code"]] for town in below) / 1e6)


def against_published_areas() -> None:
    with (common.data_folder() / "official" / "published_figures.csv").open(encoding="utf-8") as file:
        published = {row["place"]: row["area_km2"] for row in csv.DictReader(file)}
    for place, title, levels in CASES:
        official = float(published[place])
        flat = [sum(flat_km2(*each, basis) for each in levels.items()) for basis in ("ground", "connected")]
        print(
            f"{title}: official {official:g} km², below the level {flat[0]:.1f} ({flat[0] / official:.2f} times), "
            f"joined to the sea {flat[1]:.1f} ({flat[1] / official:.2f} times)"
        )


def against_okushiri() -> None:
    """On the terrain of Aonae, at the median water surface over its flooded ground."""
    folder = common.data_folder()
    with rasterio.open(folder / "terrain" / "aonae_1993_topobathy_shifted.tif") as terrain:
        ground_m, onto = terrain.read(1), {"dst_transform": terrain.transform, "dst_crs": terrain.crs}
    depth_m = np.zeros(ground_m.shape, np.float32)
    with rasterio.open(folder / "official" / "okushiri_2017_depth_10m.tif") as official:
        warp.reproject(rasterio.band(official, 1), depth_m, **onto)
    land = ground_m > 0
    mapped = land & (depth_m > 0)
    surface_m = (ground_m + depth_m)[mapped]
    for name, share in (("median", 0.5), ("95th percentile", 0.95)):
        level_m = float(np.quantile(surface_m, share))
        flat = land & (ground_m < level_m)
        print(
            f"Aonae, at the {name} of its water surface ({level_m:.1f} m): {flat.sum() / mapped.sum():.2f} times the "
            f"official area, and misses {(mapped & ~flat).sum() / mapped.sum():.0%} of it"
        )


def main() -> None:
    with common.installation():
        against_published_areas()
    against_okushiri()


if __name__ == "__main__":
    main()
