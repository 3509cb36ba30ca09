"""Writes municipality_areas.csv: the tsunami forecast areas of each municipality and ward.

    python data/derive_municipality_areas.py COAST_LINES.geojson TOWNS.geojsonl.xz

COAST_LINES is JMA's 津波予報区 GIS data, with the property `code`. TOWNS is every census town of Japan, a GeoJSON
feature on each line, with e-Stat's properties.
"""

import csv
import json
import lzma
import sys
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import shapely
from pyproj import Transformer
from shapely.geometry import shape

FOLDER = Path(__file__).parent
TO_METRES = Transformer.from_crs(4326, "+proj=lcc +lat_1=30 +lat_2=42 +lon_0=136", always_xy=True)
LAND = 8101
STEP_M = 50
# The two sources draw the shore differently. Coast further than this from any town is a rock or a breakwater.
FURTHEST_M = 500
# Where an area ends at a border, the two sources put that border a little apart. A longest coast always counts.
SHORTEST_M = 300
# The nearest coast may lie over a ridge in the next prefecture, while the wave comes up a river from the town's own.
UPRIVER_M = 20_000
# The 2015 codes of towns that have since become cities.
RENUMBERED = {"04423": "04216", "40305": "40231"}
# Hamamatsu's wards until 2024, and their city.
RETIRED_WARDS = {str(ward): "22130" for ward in range(22131, 22138)}


def in_metres(geometry: shapely.Geometry) -> shapely.Geometry:
    return shapely.transform(geometry, TO_METRES.transform, interleaved=False)


def read_coasts(path: Path) -> dict[str, shapely.Geometry]:
    """JMA gives the code 0 to coast that belongs to no area."""
    features = json.loads(path.read_bytes())["features"]
    return {
        feature["properties"]["code"]: in_metres(shape(feature["geometry"]))
        for feature in features
        if feature["properties"]["code"] != "0"
    }


def read_towns(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Each town's municipality or ward, and its outline."""
    codes, outlines = [], []
    with lzma.open(path) as lines:
        for feature in map(json.loads, lines):
            properties = feature["properties"]
            if properties["HCODE"] == LAND and feature["geometry"]:
                codes.append(properties["KEN"] + properties["CITY"])
                outlines.append(in_metres(shape(feature["geometry"])))
    return np.array(codes), np.array(outlines)


def coast_lengths_m(
    coasts: dict[str, shapely.Geometry], codes: np.ndarray, outlines: np.ndarray
) -> dict[str, Counter[str]]:
    """Gives each step of coast to the nearest town. Returns each municipality's length of each area."""
    towns = shapely.STRtree(outlines)
    lengths_m: dict[str, Counter[str]] = defaultdict(Counter)
    for area, coast in coasts.items():
        for line in shapely.get_parts(coast):
            steps = shapely.line_interpolate_point(line, np.arange(0, line.length, STEP_M))
            _, nearest = towns.query_nearest(steps, max_distance=FURTHEST_M, all_matches=False)
            for code, count in Counter(codes[nearest].tolist()).items():
                lengths_m[code][area] += count * STEP_M
    return lengths_m


def nearest_areas(outlines: np.ndarray, coasts: dict[str, shapely.Geometry], own: list[str]) -> list[str]:
    """The nearest coast's area and, if it is close, the nearest of `own`, its prefecture's areas."""
    if not len(outlines):
        raise ValueError("A municipality has no towns. Have its wards been renumbered?")
    hull = shapely.convex_hull(shapely.geometrycollections(outlines))
    distances_m = {area: hull.distance(coast) for area, coast in coasts.items()}
    by_distance = sorted(coasts, key=distances_m.get)
    upriver = [area for area in by_distance if area in own and distances_m[area] < UPRIVER_M]
    return sorted({by_distance[0], *upriver[:1]})


def read_cities() -> dict[str, str]:
    """Each ward's designated city."""
    with (FOLDER / "jurisdictions.csv").open(encoding="utf-8") as file:
        return {row["code"]: row["parent"] for row in csv.DictReader(file) if len(row["parent"]) == 5}


def read_prefectures() -> dict[str, list[str]]:
    """Each area's prefectures."""
    with (FOLDER / "forecast_areas.csv").open(encoding="utf-8") as file:
        return {row["code"]: row["prefectures"].split() for row in csv.DictReader(file)}


def derive(coast_file: Path, town_file: Path) -> dict[str, tuple[list[str], str]]:
    coasts = read_coasts(coast_file)
    codes, outlines = read_towns(town_file)
    cities = read_cities() | RETIRED_WARDS
    prefectures = read_prefectures()
    touched: dict[str, set[str]] = defaultdict(set)
    for code, lengths_m in coast_lengths_m(coasts, codes, outlines).items():
        for area, length_m in lengths_m.items():
            if code[:2] in prefectures[area] and length_m >= min(SHORTEST_M, max(lengths_m.values())):
                touched[code].add(area)
                touched[cities.get(code, code)].add(area)
    table = {code: (sorted(areas), "coast") for code, areas in touched.items()}
    members = {code: [code] for code in codes.tolist()}
    for ward, city in cities.items():
        members.setdefault(city, []).append(ward)
    # Cities come before their wards, so an inland ward can choose among its city's areas, which its orders follow.
    for code in sorted(members.keys() - table.keys()):
        choices = table[cities[code]][0] if code in cities else coasts
        own = [area for area in choices if code[:2] in prefectures[area]]
        land = outlines[np.isin(codes, members[code])]
        table[code] = (nearest_areas(land, {area: coasts[area] for area in choices}, own), "nearest")
    return table | {new: table[old] for old, new in RENUMBERED.items()}


if __name__ == "__main__":
    derived = derive(Path(sys.argv[1]), Path(sys.argv[2]))
    with (FOLDER / "municipality_areas.csv").open("w", encoding="utf-8") as output:
        writer = csv.writer(output, lineterminator="\n")
        writer.writerow(["code", "areas", "basis"])
        writer.writerows([code, " ".join(areas), basis] for code, (areas, basis) in sorted(derived.items()))
