"""Benchmarks feature pages of towns and vector tiles against tipg and pygeoapi.

All three use one database and the same number of workers. It needs wrk.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyogrio import raw

from benchmarks import common, peers
from geo.api import lanes

WORKERS = 2
CONNECTIONS = 8
SECONDS = 3
ROUNDS = 3
PROPERTIES = ["code", "name", "population", "households"]
CHOSEN = f"properties={','.join(PROPERTIES)}"
PAGES = {
    "Takadai": f"/ogc/collections/towns/items?{CHOSEN}&limit=",
    "tipg": f"/collections/public.geo_town/items?f=geojson&{CHOSEN}&sortby=code&limit=",
    "pygeoapi": "/collections/towns/items?f=json&sortby=code&limit=",
}
TILES = {
    "Takadai": f"/ogc/collections/towns/tiles/WebMercatorQuad/{{z}}/{{y}}/{{x}}?{CHOSEN}",
    "tipg": f"/collections/public.geo_town/tiles/WebMercatorQuad/{{z}}/{{x}}/{{y}}?{CHOSEN}",
}
# Yokohama, Hiratsuka and Kobe, from a whole city down to a few streets.
PLACES = [(139.63, 35.45), (139.35, 35.33), (135.18, 34.68)]
ZOOMS = range(11, 15)
CYCLE = 'local paths, n = {%s}, 0\nrequest = function() n = n + 1 return wrk.format("GET", paths[n %% #paths + 1]) end'


def rate(url: str, paths: Sequence[str]) -> float:
    """Requests a second, going round the paths."""
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(CYCLE % ", ".join(map(json.dumps, paths)))
        script.flush()
        command = f"wrk -t1 -c{CONNECTIONS} -d{SECONDS}s --timeout 60s -s {script.name} {url}"
        report = subprocess.run(command.split(), capture_output=True, text=True, check=True).stdout
    if "Non-2xx" in report:
        sys.exit(f"{url} failed some requests:\n{report}")
    # What was still in flight must not run into the next server's turn.
    for _ in range(WORKERS * 2):
        common.getter(url)(paths[0])
    return float(re.findall(r"Requests/sec:\s+([\d.]+)", report)[0])


def features_of(page: bytes) -> list[tuple[Any, ...]]:
    return [
        (
            feature["id"],
            [feature["properties"].get(name, feature["id"]) for name in PROPERTIES],
            np.round(shapely.get_coordinates(shapely.geometry.shape(feature["geometry"])), 7).tolist(),
        )
        for feature in json.loads(page)["features"]
    ]


def codes_in(tile: bytes) -> set[str]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        Path(folder, "tile.mvt").write_bytes(tile)
        return set(raw.read(Path(folder, "tile.mvt"), columns=["code"], read_geometry=False, CLIP="NO")[3][0])


def compare(title: str, work: dict[str, tuple[str, list[str]]]) -> None:
    """The servers take turns, and each one's median round counts."""
    rounds = [{name: rate(*each) for name, each in work.items()} for _ in range(ROUNDS)]
    rates = {name: statistics.median(each[name] for each in rounds) for name in work}
    others = "".join(
        f"   {name} {each:7.1f} ({rates['Takadai'] / each:.1f}x)" for name, each in list(rates.items())[1:]
    )
    print(f"{title:26} Takadai {rates['Takadai']:7.1f}{others}", flush=True)


def main() -> None:
    with common.installation(), ExitStack() as servers:
        from layers.tiles.mercator import Tile

        cached = servers.enter_context(common.server(WORKERS))
        os.environ["TAKADAI_CACHE_MB"] = "0"
        urls = {
            "Takadai": servers.enter_context(common.server(WORKERS)),
            "tipg": servers.enter_context(peers.tipg(WORKERS)),
            "pygeoapi": servers.enter_context(peers.pygeoapi(WORKERS, lanes.GENERAL.threads, PROPERTIES)),
        }
        ours, *theirs = (
            features_of(common.getter(urls[name])(f"{path}1000")) for name, path in PAGES.items()
        )
        if len(ours) != 1000 or any(page != ours for page in theirs):
            sys.exit("The servers give different features.")
        grid = [vars(Tile.holding(lon, lat, z)) for lon, lat in PLACES for z in ZOOMS]
        tiles = {name: (urls[name], [path.format(**tile) for tile in grid]) for name, path in TILES.items()}
        found = {
            name: [codes_in(common.getter(url)(path)) for path in paths]
            for name, (url, paths) in tiles.items()
        }
        if not all(mine >= other for mine, other in zip(found["Takadai"], found["tipg"], strict=True)):
            sys.exit("A tile of Takadai's lacks a town that tipg's has.")
        counts = {name: sum(map(len, codes)) for name, codes in found.items()}
        print(
            f"The pages hold the same features. Towns in the {len(grid)} tiles: {counts}. Requests a second:"
        )
        for limit in (1000, 10):
            compare(
                f"Pages of {limit}", {name: (urls[name], [f"{path}{limit}"]) for name, path in PAGES.items()}
            )
        compare("Vector tiles", tiles)
        compare("Vector tiles, cache on", tiles | {"Takadai": (cached, tiles["Takadai"][1])})


if __name__ == "__main__":
    main()
