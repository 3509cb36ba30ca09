"""Times simulations: Kamakura at 10 m, one core against two, and with `--anuga`, ANUGA on the same grid."""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import ndimage

from benchmarks import common
from tsunami.simulation.waves import SHORT, Wave

ANUGA = "anuga==4.2.0"
TIDE_M = 1.0
KAMAKURA, FUJISAWA = ("14204", 14.5), ("14205", 8.8)
# ANUGA's films are not comparable with Takadai's, so flooded areas are compared from this depth.
COMPARED_M = 0.05


def say(text: str) -> None:
    print(f"{text} (load average {os.getloadavg()[0]:.1f})", flush=True)


def coast_at(code: str, level_m: float, cell_m: float) -> Any:
    from geo.models import Jurisdiction
    from tsunami.simulation import domain, run

    extent = domain.plan(Jurisdiction.objects.find(code), level_m, cell_m)
    return run.read_coast(extent, level_m, TIDE_M, [], lambda _: None)[0]


def whole_runs() -> None:
    """From the place's code to the result, as a job does."""
    from geo.models import Jurisdiction
    from tsunami.simulation import domain, run, waves

    code, level_m = KAMAKURA
    for name, cell_m, chosen in (
        ("the short wave", 10, (SHORT,)),
        ("the defaults", None, waves.waves_for(None, None)),
    ):
        start = time.perf_counter()
        extent = domain.plan(Jurisdiction.objects.find(code), level_m, cell_m)
        run.simulate(extent, level_m, TIDE_M, chosen, [], lambda _: None)
        peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
        say(
            f"Kamakura, {name}, {extent.shape[0]} × {extent.shape[1]} cells of {extent.cell_m:g} m: "
            f"{time.perf_counter() - start:.1f} s, with a peak of {peak_gb:.2f} GB"
        )


def one_core_against_two() -> None:
    from tsunami.simulation.run import run_wave

    code, level_m = KAMAKURA
    coast = coast_at(code, level_m, 10)
    one_wave = partial(run_wave, coast, level_m, TIDE_M, SHORT, lambda _: None)
    one_s, two_s = (common.median_s(partial(one_wave, threads), 3) for threads in (1, 2))
    say(
        f"Its solver alone: {one_s:.2f} s on one core and {two_s:.2f} s on two, {one_s / two_s:.2f} times as fast"
    )


def anuga_python() -> Path:
    """In an environment of its own, which is kept between runs."""
    python = common.HOME / "anuga" / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", python.parents[1]], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", ANUGA], check=True)
    return python


def against_anuga() -> None:
    """Both get the same bed and roughness, with no sills, cut down to near where the water goes."""
    from tsunami.simulation.solver import SOLID_M, Basin, Flow, cores

    (code, level_m), wave, cell_m = FUJISAWA, Wave(20, 1), 25
    coast = coast_at(code, level_m, cell_m)
    basin = coast.basin

    def sea_m(time_s: float) -> float:
        return TIDE_M + (level_m - TIDE_M) * wave.share(time_s)

    def peak_m(bed_m: np.ndarray, box: tuple[slice, ...]) -> np.ndarray:
        plain = Basin(cell_m, bed_m[box], basin.manning[box], basin.driven[box], give=basin.give)
        flow = Flow(plain, coast.still_m[box])
        list(flow.advance(wave.duration_s, sea_m))
        return flow.peak_m

    # ANUGA computes every triangle, wet or dry, so it is spared all land over 500 m from the water.
    reached = peak_m(basin.bed_m, np.s_[:, :]) > basin.bed_m
    kept = (ndimage.distance_transform_edt(~reached) * cell_m <= 500) & (basin.bed_m < SOLID_M)
    [box] = ndimage.find_objects(kept.astype(np.uint8))
    bed_m = np.where(kept, basin.bed_m, SOLID_M)
    ours_s = common.median_s(lambda: peak_m(bed_m, box), 5)

    times_s = np.arange(wave.duration_s + 1)
    grids = {"bed_m": bed_m, "still_m": coast.still_m, "manning": basin.manning, "driven": basin.driven}
    grids["computed"] = kept & ~basin.driven
    case: dict[str, Any] = {name: grid[box] for name, grid in grids.items()}
    case.update(cell_m=cell_m, threads=cores(), times_s=times_s, sea_m=[sea_m(each) for each in times_s])
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "case.npz"), **case)
        script = Path(__file__).with_name("simulation_anuga.py")
        environment = {**os.environ, "OMP_NUM_THREADS": str(cores())}
        subprocess.run(
            [anuga_python(), "-I", script, "case.npz", "result.npz"], cwd=folder, env=environment, check=True
        )
        theirs = dict(np.load(Path(folder, "result.npz")))
    ours_wet, theirs_wet = (
        coast.land[box] & case["computed"] & (each > coast.ground_m[box] + COMPARED_M)
        for each in (peak_m(bed_m, box), theirs["peak_m"])
    )
    say(
        f"Fujisawa, {case['computed'].sum():,} cells of {cell_m} m on {cores()} cores: Takadai {ours_s:.2f} s, "
        f"ANUGA {theirs['version']} {theirs['seconds']:.1f} s, {theirs['seconds'] / ours_s:.0f} times as long. "
        f"Flooded areas overlap by {(ours_wet & theirs_wet).sum() / (ours_wet | theirs_wet).sum():.2f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--anuga", action="store_true", help="install ANUGA apart, and compare with it instead"
    )
    with_anuga = parser.parse_args().anuga
    with common.installation():
        if with_anuga:
            against_anuga()
        else:
            whole_runs()
            one_core_against_two()


if __name__ == "__main__":
    main()
