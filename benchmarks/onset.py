"""Benchmarks the flood onset calculation against scikit-image's reconstruction, on Kanagawa's terrain.

Each runs in its own process.
"""

import hashlib
import multiprocessing
import resource
import time
from collections.abc import Callable

import numpy as np

from benchmarks import common
from geo.files import open_raster
from tsunami import heights
from tsunami.terrain import grid


def takadai() -> Callable[[heights.Heights], np.ndarray]:
    from tsunami.terrain.onset import onset

    onset(np.zeros((2, 2), np.int32))
    return onset


def scikit_image() -> Callable[[heights.Heights], np.ndarray]:
    from skimage.morphology import reconstruction

    def onset(ground: heights.Heights) -> np.ndarray:
        # float32 holds every height exactly, and is the lightest type that it works in.
        mask = ground.astype(np.float32)
        seed = np.full_like(mask, heights.NEVER)
        for edge in (np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]):
            seed[edge] = np.where(mask[edge] <= 0, mask[edge], heights.NEVER)
        return np.asarray(reconstruction(seed, mask, method="erosion"))

    return onset


def measure(prepare: Callable[[], Callable[[heights.Heights], np.ndarray]]) -> tuple[float, float, str]:
    """Seconds, the whole process's peak gigabytes, and a digest of the result."""
    with open_raster(common.data_folder() / "terrain" / "kanagawa_coast_dem10b.tif") as raster:
        ground = np.empty(raster.shape, np.int32)
        for window in grid.blocks(raster.shape):
            ground[window.toslices()] = heights.ground_cm(raster.read(window))
    onset = prepare()
    start = time.perf_counter()
    result = onset(ground)
    seconds = time.perf_counter() - start
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return seconds, peak_gb, hashlib.sha256(result.astype(np.int32).data).hexdigest()


def main() -> None:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        ours, peer = pool.map(measure, [takadai, scikit_image], chunksize=1)
    if ours[2] != peer[2]:
        raise SystemExit("The two results differ.")
    print("Both give the same onset for every cell.")
    print(f"Takadai       {ours[0]:6.1f} s  {ours[1]:5.2f} GB")
    print(f"scikit-image  {peer[0]:6.1f} s  {peer[1]:5.2f} GB")
    print(f"That is {peer[0] / ours[0]:.1f} times the time, {peer[1] / ours[1]:.1f} times the memory")


if __name__ == "__main__":
    main()
