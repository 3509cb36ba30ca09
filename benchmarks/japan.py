"""Benchmarks loading all of Japan, and its effect on one municipality's requests."""

import os
import resource
import shutil
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from benchmarks import common

CITY = "14203"
HERE = "lon=139.35&lat=35.32"
SHELTERS = ["shelters/gsi_emergency_sites_japan.zip", "shelters/gsi_designated_shelters_japan.zip"]
REQUESTS = {
    "towns/below": f"/api/v1/towns/below/?level_m=5&jurisdiction={CITY}",
    "facilities/below": f"/api/v1/facilities/below/?level_m=5&jurisdiction={CITY}",
    "facilities/nearest": f"/api/v1/facilities/nearest/?{HERE}&kind=shelter&hazard=tsunami",
    "place": f"/api/v1/place/?{HERE}&level_m=5",
    "towns": f"/api/v1/towns/?jurisdiction={CITY}",
    "shelters": f"/api/v1/shelters/?jurisdiction={CITY}",
    "OGC towns": f"/ogc/collections/towns/items?jurisdiction={CITY}",
    "towns tile": "/ogc/collections/towns/tiles/WebMercatorQuad/13/3235/7267",
    "shelters tile": "/ogc/collections/shelters/tiles/WebMercatorQuad/13/3235/7267",
    "heights tile": "/tiles/heights/13/7267/3235.bin",
    "the map's page": "/",
}
TAKADAI = [sys.executable, "-c", "from takadai.cli import main; main()"]


def environment(name: str) -> dict[str, str]:
    kept = {key: value for key, value in os.environ.items() if key != "DATABASE_URL"}
    return kept | {"TAKADAI_HOME": str(common.HOME / name), "TAKADAI_CACHE_MB": "0", "LC_ALL": "C.UTF-8"}


def load(name: str, towns: str, *options: str) -> None:
    def run(kind: str, file: str, *more: str) -> None:
        subprocess.run(
            [*TAKADAI, "import", kind, common.data_folder() / file, *more], env=environment(name), check=True
        )

    shutil.rmtree(common.HOME / name, ignore_errors=True)
    start = time.perf_counter()
    run("towns", towns)
    for file in SHELTERS:
        run("shelters", file, *options)
    peak_gb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e9
    print(
        f"{name}: towns and both shelter lists in {time.perf_counter() - start:.0f} s, peak {peak_gb:.2f} GB",
        flush=True,
    )
    run("terrain", "terrain/kanagawa_coast_dem10b.tif")
    Path(common.HOME / name / "loaded").touch()


def serve(stack: ExitStack, name: str) -> str:
    port = common.free_port()
    command = [*TAKADAI, "serve", "--no-load", "--workers", "1", "--port", str(port)]
    process = stack.enter_context(
        subprocess.Popen(command, env=environment(name), stdout=subprocess.PIPE, text=True)
    )
    stack.callback(process.terminate)
    if not any("is serving" in line for line in process.stdout or []):
        sys.exit("The server did not start.")
    return f"http://127.0.0.1:{port}"


def main() -> None:
    """Pass `again` to time the requests on what the last run loaded."""
    for name, *files in (
        ("japan", "towns/japan.geojsonl.xz"),
        ("kanagawa", "towns/kanagawa_14.geojson", "--only", "14"),
    ):
        if sys.argv[1:] != ["again"] or not (common.HOME / name / "loaded").exists():
            load(name, *files)
    with ExitStack() as stack:
        urls = [serve(stack, name) for name in ("kanagawa", "japan")]
        print(f"{'ms, cache off':20}{'Kanagawa':>10}{'Japan':>10}")
        for title, path in REQUESTS.items():
            rounds = [
                [common.median_s(partial(common.getter(url), path), 15) * 1000 for url in urls]
                for _ in range(5)
            ]
            small, large = map(statistics.median, zip(*rounds, strict=True))
            print(f"{title:20}{small:10.1f}{large:10.1f}{large / small:8.2f}x", flush=True)


if __name__ == "__main__":
    main()
