"""The solver against what can be worked out exactly."""

import math

import numpy as np
import pytest
from scipy import ndimage, optimize

from tsunami.simulation import solver
from tsunami.simulation.solver import Basin, Flow, Unstable
from tsunami.simulation.waves import LONG, SHORT, Wave, waves_for

G = 9.80665


def rough_ground(shape, seed=1):
    noise = np.random.default_rng(seed).standard_normal(shape)
    return (20 * ndimage.gaussian_filter(noise, 3) + 0.5 * noise).astype(np.float32)


def run(flow, until_s, *more, **options):
    list(flow.advance(until_s, *more, **options))
    return flow


def column_of_water(shape):
    level_m = np.full(shape, -50.0)
    level_m[shape[0] // 3 : shape[0] // 2, shape[1] // 3 : shape[1] // 2] = 25.0
    return level_m


def test_still_water_stays_still_over_rough_ground_with_islands():
    bed_m = rough_ground((60, 70))
    wet = bed_m < 0.7
    assert 0.3 < wet.mean() < 0.8
    flow = run(Flow(Basin(10, bed_m, 0.025), 0.7), 3600)
    assert np.array_equal(flow.level_m, np.where(wet, np.float32(0.7), bed_m))
    assert not flow.east_mps.any() and not flow.south_mps.any()


@pytest.mark.parametrize("manning", [0.0, 0.04])
def test_volume_is_conserved_while_water_floods_and_drains_rough_ground(manning):
    bed_m = rough_ground((150, 130))
    flow = Flow(Basin(10, bed_m, manning), column_of_water(bed_m.shape))
    before = (flow.level_m - bed_m).sum(dtype=float)
    run(flow, 900)
    assert (flow.peak_m > bed_m).mean() > 0.3
    # Only what is above the ground counts, so a negative depth would show as a gain.
    assert np.maximum(flow.level_m - bed_m, 0).sum(dtype=float) == pytest.approx(before, rel=0.001)


def dam_break(tail_m, turned):
    """10 m of water is let go at x = 0, for about 20 s."""
    x = np.arange(-400, 500, 0.5) + 0.25
    level_m = np.where(x < 0, 10.0, tail_m).reshape((-1, 1) if turned else (1, -1))
    flow = run(Flow(Basin(0.5, np.zeros(level_m.shape)), level_m), 20)
    return x / flow.time_s, flow.level_m.ravel()


@pytest.mark.parametrize("turned", [False, True])
def test_a_dam_break_on_a_dry_bed_matches_ritters_solution(turned):
    speed, depth_m = dam_break(0.0, turned)
    exact_m = np.clip((2 * math.sqrt(G * 10) - speed) / 3, 0, math.sqrt(G * 10)) ** 2 / G
    assert np.abs(depth_m - exact_m).sum() / exact_m.sum() < 0.01


@pytest.mark.parametrize("turned", [False, True])
def test_a_dam_break_on_a_wet_bed_makes_stokers_bore(turned):
    def behind_bore(depth_m):
        return 2 * (math.sqrt(G * 10) - math.sqrt(G * depth_m))

    bore_m = optimize.brentq(lambda h: behind_bore(h) - (h - 1) * math.sqrt(G * (h + 1) / (2 * h)), 1, 10)
    bore_mps = behind_bore(bore_m) * bore_m / (bore_m - 1)
    speed, depth_m = dam_break(1.0, turned)
    fan_m = np.clip((2 * math.sqrt(G * 10) - speed) / 3, math.sqrt(G * bore_m), math.sqrt(G * 10)) ** 2 / G
    exact_m = np.where(speed < bore_mps, fan_m, 1)
    assert np.abs(depth_m - exact_m).sum() / exact_m.sum() < 0.01
    assert speed[depth_m > (bore_m + 1) / 2].max() == pytest.approx(bore_mps, rel=0.01)


@pytest.mark.parametrize("depth_m", [0.5, 4.0])
def test_flow_down_a_slope_reaches_mannings_velocity(depth_m):
    slope, manning = 0.0005, 0.03
    bed_m = -slope * 10 * np.arange(4000.0)[None]
    flow = run(Flow(Basin(10, bed_m, manning), bed_m + depth_m), 1500)
    assert flow.east_mps[0, 2000] == pytest.approx(depth_m ** (2 / 3) * math.sqrt(slope) / manning, rel=0.02)


def test_a_round_wave_stays_round():
    rows, columns = np.indices((161, 161)) - 80
    level_m = 5 + 3 * np.exp(-(rows**2 + columns**2) / 100)
    flow = run(Flow(Basin(10, np.zeros(level_m.shape), 0.025), level_m), 90)
    assert np.allclose(flow.level_m, flow.level_m.T, atol=1e-4)
    assert np.allclose(flow.level_m, flow.level_m[::-1, ::-1], atol=1e-4)
    # Both are 50 cells from the centre.
    assert flow.peak_m[110, 120] - 5 == pytest.approx(flow.peak_m[80, 130] - 5, rel=0.03)


def test_a_small_wave_arrives_at_the_speed_of_a_long_wave():
    driven = np.arange(600)[None] == 0
    flow = Flow(Basin(10, np.full(driven.shape, -10.0), driven=driven), 0.0, wet_level_m=0.025)
    run(flow, 500, lambda time_s: min(time_s / 60, 1) * 0.05)
    assert flow.arrival_s[0, 400] == pytest.approx(30 + 4000 / math.sqrt(G * 10), rel=0.01)
    assert flow.arrival_s[0, 590] == np.inf


@pytest.mark.parametrize("head_m", [-0.1, 1.0])
def test_a_sill_holds_water_back_and_passes_about_a_weirs_flow_when_topped(head_m):
    columns = np.arange(400)[None]
    sill_m = np.where(columns == 5, 5.0, -np.inf)
    basin = Basin(10, np.zeros(columns.shape), 0.025, driven=columns == 0, sill_west_m=sill_m)
    flow = run(Flow(basin, np.where(columns < 5, 5 + head_m, 0)), 600, lambda _: 5 + head_m)
    weir_m2ps = 1.7 * max(head_m, 0) ** 1.5
    assert weir_m2ps <= flow.level_m[0, 5:].sum() * 10 / flow.time_s <= 1.4 * weir_m2ps


def test_stopping_often_does_not_pump_up_ripples():
    ripples_m = 0.01 * np.random.default_rng(1).standard_normal((30, 30))
    flow = Flow(Basin(10, np.full(ripples_m.shape, -10.0)), ripples_m)
    for until_s in range(7, 3000, 7):
        run(flow, until_s)
    assert flow.level_m.std() < 0.02


@pytest.mark.parametrize("threads", [2, 5])
def test_the_result_does_not_depend_on_the_number_of_threads(threads, monkeypatch):
    monkeypatch.setattr(solver, "THREAD_CELLS", 1)
    bed_m = rough_ground((300, 100))
    one, many = (
        run(Flow(Basin(10, bed_m, 0.03), column_of_water(bed_m.shape), bed_m + 0.01), 200, threads=count)
        for count in (1, threads)
    )
    assert np.array_equal(one.level_m, many.level_m)
    assert np.array_equal(one.arrival_s, many.arrival_s)


def test_a_time_step_that_is_too_long_fails_as_unstable(monkeypatch):
    monkeypatch.setattr(solver, "COURANT", 3.0)
    monkeypatch.setattr(solver, "COURANT_RANGE", (2.0, 4.0))
    with pytest.raises(Unstable):
        run(Flow(Basin(10, np.full((40, 40), -60.0)), rough_ground((40, 40))), 600)


def test_a_level_that_is_not_a_number_fails_as_unstable():
    level_m = np.ones((20, 20))
    level_m[5, 5] = np.nan
    with pytest.raises(Unstable):
        run(Flow(Basin(10, np.zeros((20, 20))), level_m), 60)


def test_the_default_is_a_short_and_a_long_wave():
    assert waves_for(None, None) == (SHORT, LONG)
    assert [wave.count for wave in waves_for(None, 5)] == [5, 5]
    assert waves_for(20, None) == (Wave(20, 1),)
    assert waves_for(20, 2) == (Wave(20, 2),)


def test_a_crest_comes_a_quarter_into_each_period():
    shares = [Wave(20, 2).share(minutes * 60) for minutes in (0, 5, 15, 25, 45)]
    assert shares == pytest.approx([0, 1, 0, 1, 0])
