"""Benchmarks importing the Kanagawa terrain, and a terrain ten times its size.

Each import runs in its own process.
"""

import multiprocessing
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
from rasterio.windows import Window

from benchmarks import common

ROWS, COLUMNS = 2, 5


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s  {self.cpu_seconds:6.1f} s of CPU  {self.peak_gb:5.2f} GB"


def enlarge(small: Path, large: Path) -> None:
    """Copies side by side, each a mirror image of the last, so that land and sea run on across the joins."""
    draft = large.with_suffix(".part")
    with rasterio.open(small) as source:
        cells = source.read(1)
        height, width = source.shape
        profile = source.profile | {"height": ROWS * height, "width": COLUMNS * width, "bigtiff": "yes"}
    with rasterio.open(draft, "w", **profile) as file:
        for row, column in np.ndindex(ROWS, COLUMNS):
            mirrored = cells[:: (-1) ** row, :: (-1) ** column]
            file.write(mirrored, 1, window=Window(column * width, row * height, width, height))
    draft.rename(large)


def imported(path: Path) -> Cost:
    command = [sys.executable, "-c", "from takadai.cli import main; main()", "import", "terrain", str(path)]
    start = time.perf_counter()
    process = subprocess.Popen([*command, "--source", "benchmark"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{path.name} was not imported.")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9)


def equals_whole(stored: Path) -> bool:
    from tsunami.terrain.onset import onset

    with rasterio.open(stored) as file:
        return np.array_equal(file.read(2), onset(file.read(1), size=max(file.shape)))


def main() -> None:
    small = common.data_folder() / "terrain" / "kanagawa_coast_dem10b.tif"
    large = common.HOME / "tenfold_dem10b.tif"
    # A child's peak memory starts from its parent's, so whatever holds a whole grid runs elsewhere.
    with (
        common.installation("terrain", load=False),
        multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as elsewhere,
    ):
        from tsunami.models import Terrain

        def afresh(path: Path) -> Cost:
            for terrain in Terrain.objects.all():
                terrain.path.unlink(missing_ok=True)
                terrain.delete()
            return imported(path)

        if not large.exists():
            elsewhere.apply(enlarge, (small, large))
        # This first import also compiles the flood, so it is not timed.
        afresh(small)
        if not elsewhere.apply(equals_whole, (Terrain.objects.get().path,)):
            sys.exit("Onset in blocks differs from onset computed whole.")
        print("Onset in blocks equals onset computed whole, in every cell of the Kanagawa terrain.")
        tenfold = afresh(large)
        once = afresh(small)
        again = imported(small)
    print(f"Kanagawa           {once}")
    print(f"The same again     {again}")
    print(f"Ten times as large {tenfold}")
    print(
        f"That is {tenfold.seconds / once.seconds:.1f} times the time, "
        f"{tenfold.cpu_seconds / once.cpu_seconds:.1f} times the CPU time"
    )


if __name__ == "__main__":
    main()
