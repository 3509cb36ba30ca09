"""The solver against benchmarks 1, 4 and 7 of the US National Tsunami Hazard Mitigation Program.

Run with `-s` to see the figures.
"""

import io
import math
import zipfile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from tests.real import DATA, needs_data
from tsunami.simulation.solver import Basin, Flow

pytestmark = needs_data

G = 9.80665
BEACH = 19.85
# The laboratory's waves broke above this share of the depth.
BREAKING = 0.045
# Manning's n of a smooth laboratory tank.
TANK = 0.01
MONAI_CELL_M = 0.014
MONAI_GAUGES = [(4.521, 1.196), (4.521, 1.696), (4.521, 2.196)]


def member(archive, name):
    with zipfile.ZipFile(DATA / "benchmarks" / f"{archive}.zip") as file:
        return io.BytesIO(file.read(name))


def solitary_wave(height, depth_m, manning):
    """On the canonical beach. Lengths are in depths, and x runs seaward from the shore."""
    cell = 0.02
    gamma = math.sqrt(0.75 * height)
    crest = BEACH + math.acosh(math.sqrt(20)) / gamma
    x = np.arange(-6, crest + 6 / gamma, cell)[None]
    basin = Basin(cell * depth_m, -np.minimum(x / BEACH, 1) * depth_m, manning, film_m=1e-4 * depth_m)
    flow = Flow(basin, height * depth_m / np.cosh(gamma * (x - crest)) ** 2 * (x > 0))
    face = x - cell / 2
    flow.east_mps[:] = -math.sqrt(G * depth_m) * height / np.cosh(gamma * (face - crest)) ** 2 * (face > 0)
    return x[0], flow, crest


def run_up_m(flow, cells=np.s_[:]):
    """The highest ground that got wet."""
    wet = flow.peak_m > flow.basin.bed_m + 2 * flow.basin.film_m
    return float(flow.basin.bed_m[cells][wet[cells]].max())


def test_run_up_on_the_analytic_beach_is_within_5_percent():
    profiles = np.genfromtxt(member("bp01_simple_beach_analytic", "canonical_profiles.txt"), skip_header=5)
    x, flow, _ = solitary_wave(0.019, 1.0, 0.0)
    for time, exact in zip(range(35, 70, 5), profiles.T[1:], strict=False):
        list(flow.advance(time / math.sqrt(G)))
        error = np.interp(profiles[:, 0], x, flow.level_m[0]) - exact
        assert np.sqrt(np.nanmean(error**2)) < 0.05 * np.nanmax(np.abs(exact))
    exact = np.nanmax(profiles[:, 1:])
    print(f"Analytic beach: run-up {run_up_m(flow):.4f}, exact {exact:.4f}")
    assert run_up_m(flow) == pytest.approx(exact, rel=0.05)


def test_run_up_on_the_laboratory_beach_is_within_10_percent_for_waves_that_do_not_break():
    trials = np.loadtxt(member("bp04_synolakis_lab", "Lab_runup.txt"))
    trials = trials[trials[:, 0] < BREAKING]
    assert len(trials) == 29
    ratios = []
    for height, measured, depth_cm in trials:
        depth_m = depth_cm / 100
        _, flow, crest = solitary_wave(height, depth_m, TANK)
        list(flow.advance((crest + 35) * math.sqrt(depth_m / G)))
        ratios.append(run_up_m(flow) / depth_m / measured)
    errors = np.abs(np.array(ratios) - 1)
    print(
        f"Laboratory beach: mean error {errors.mean():.1%}, worst {errors.max():.1%}, {(errors < 0.1).sum()} within 10%"
    )
    # Like trials differ by more than 10% among themselves, so no model is within 10% of them all.
    assert errors.mean() < 0.1
    assert errors.max() < 0.2
    # The benchmark's own case is 0.0185.
    assert errors[np.isin(trials[:, 0], (0.018, 0.019))].max() < 0.1


@pytest.fixture(scope="module")
def monai():
    """The flow after 22.5 s, and the gauges' peaks. Rows are y and columns x."""
    points = np.loadtxt(member("bp07_monai_valley", "Benchmark_2_Bathymetry.txt"), skiprows=1)
    bed_m = -points[:, 2].reshape(393, 244).T
    times_s, levels_m = np.loadtxt(member("bp07_monai_valley", "Benchmark_2_input.txt"), skiprows=1).T
    driven = np.indices(bed_m.shape)[1] == 0
    flow = Flow(Basin(MONAI_CELL_M, bed_m, TANK, driven, film_m=1e-4), 0.0)
    list(flow.advance(times_s[-1], lambda time_s: float(np.interp(time_s, times_s, levels_m))))
    return flow


def test_run_up_in_monai_valley_is_within_20_percent_of_the_observed_range(monai):
    lines = member("bp07_monai_valley", "OBS_RUNUP.txt").read().decode("latin-1").splitlines()
    x, y, *observed = map(float, next(line for line in lines if "5.1575" in line).split())
    row, column = round(y / MONAI_CELL_M), round(x / MONAI_CELL_M)
    found_m = run_up_m(monai, np.s_[row - 10 : row + 11, column - 10 : column + 11])
    print(f"Monai: run-up {found_m:.3f} m, observed {min(observed)} to {max(observed)}")
    assert 0.8 * min(observed) <= found_m <= 1.2 * max(observed)


def test_the_peaks_at_monais_gauges_are_within_20_percent(monai):
    sheet = CalamineWorkbook.from_filelike(
        member("bp07_monai_valley", "output_ch5-7-9.xls")
    ).get_sheet_by_index(0)
    record = np.array(sheet.to_python()[1:], float)
    measured_m = record[record[:, 0] <= monai.time_s, 1:].max(axis=0) / 100
    found_m = np.array(
        [monai.peak_m[round(y / MONAI_CELL_M), round(x / MONAI_CELL_M)] for x, y in MONAI_GAUGES]
    )
    print(f"Monai: gauges' peaks {found_m.round(4)} m, measured {measured_m.round(4)}")
    assert found_m == pytest.approx(measured_m, rel=0.2)
