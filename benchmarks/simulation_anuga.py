"""Runs one wave in ANUGA. `benchmarks.simulation_speed` starts this in ANUGA's own environment, with two files."""

import sys
import time
from typing import Any

import anuga
import numpy as np


def domain_of(case: Any) -> tuple[Any, np.ndarray]:
    """Two triangles for each cell that is computed, and each triangle's cell. The driven sea is its boundary."""
    rows, columns = np.nonzero(case["computed"])
    across = case["computed"].shape[1] + 1
    north_west = rows * across + columns
    north_east, south_west, south_east = north_west + 1, north_west + across, north_west + across + 1
    corners = np.concatenate(
        [[north_west, south_west, south_east], [north_west, south_east, north_east]], axis=1
    )
    used, triangles = np.unique(corners.T, return_inverse=True)
    points = np.column_stack([used % across, -(used // across)]) * float(case["cell_m"])

    # An edge has the number of the corner that it faces.
    computed, driven = np.pad(case["computed"], 1), np.pad(case["driven"], 1)
    boundary = {}
    for half, edge, down, right in (0, 2, 0, -1), (0, 0, 1, 0), (1, 0, 0, 1), (1, 1, -1, 0):
        beyond = rows + 1 + down, columns + 1 + right
        at_sea = driven[beyond]
        for cell in np.flatnonzero(~computed[beyond]).tolist():
            boundary[half * len(rows) + cell, edge] = "sea" if at_sea[cell] else "wall"
    cells = np.tile(np.flatnonzero(case["computed"]), 2)
    return anuga.Domain(points, triangles.reshape(-1, 3), boundary), cells


def main(case_path: str, result_path: str) -> None:
    case = dict(np.load(case_path))
    domain, cells = domain_of(case)
    domain.set_flow_algorithm("DE0")
    domain.set_store(False)
    domain.set_omp_num_threads(int(case["threads"]))
    for quantity, grid in ("elevation", "bed_m"), ("stage", "still_m"), ("friction", "manning"):
        domain.set_quantity(quantity, case[grid].ravel()[cells].astype(float), location="centroids")
    sea = anuga.Transmissive_n_momentum_zero_t_momentum_set_stage_boundary(
        domain, lambda time_s: float(np.interp(time_s, case["times_s"], case["sea_m"]))
    )
    domain.set_boundary({"sea": sea, "wall": anuga.Reflective_boundary(domain)})

    level_m = domain.quantities["stage"].centroid_values
    peak_m = level_m.copy()
    start = time.perf_counter()
    for _ in domain.evolve(yieldstep=10, finaltime=float(case["times_s"][-1])):
        np.maximum(peak_m, level_m, out=peak_m)
    seconds = time.perf_counter() - start
    peaks_m = np.full(case["bed_m"].shape, -np.inf)
    peaks_m[case["computed"]] = peak_m.reshape(2, -1).mean(axis=0)
    np.savez(result_path, peak_m=peaks_m, seconds=seconds, version=anuga.__version__)


if __name__ == "__main__":
    main(*sys.argv[1:])
