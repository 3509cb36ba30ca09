"""Solves the nonlinear shallow-water equations on a square grid, with wetting, drying and Manning friction."""

import math
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from geo.errors import TakadaiError
from geo.text import say
from tsunami.simulation import kernels
from tsunami.simulation.kernels import BLOCK, GRAVITY, SWEEP_STEPS

# The height of ground that no water reaches.
SOLID_M = 9000.0
# The share of the longest stable time step that is taken; the rest allows for the flow to quicken. The step
# changes only when it leaves the range, because a step that changes to and fro pumps up ripples.
COURANT, COURANT_RANGE = 0.8, (0.6, 0.9)
# The time step is checked after at most this many sweeps, or about this many steps of single cells.
BATCH_SWEEPS = 32
BATCH_CELL_STEPS = 50_000_000
# No tsunami has a signal this fast, even over a trench.
RUNAWAY_MPS = 600.0
# On fewer cells than this, a thread costs more to wake than it saves.
THREAD_CELLS = 10_000


class Unstable(TakadaiError):
    def __init__(self) -> None:
        super().__init__(
            say(
                "The simulation became unstable, so nothing was stored. Try another cell size.",
                "計算が不安定になったため、結果は保存していません。格子の大きさを変えてやり直してください。",
            )
        )


class Basin(NamedTuple):
    """What the water moves over. Its edges are closed."""

    cell_m: float
    bed_m: np.ndarray
    manning: np.ndarray | float = 0.0
    # The cells whose level is given, not computed.
    driven: np.ndarray | bool = False
    # What water must top to enter each cell from the west, and from the north, if that is above both beds.
    sill_west_m: np.ndarray | float = -np.inf
    sill_north_m: np.ndarray | float = -np.inf
    # Water no deeper than this stays where it is.
    film_m: float = 0.001
    # How far the driven cells yield to a wave that comes back: near 0 they reflect it, and at 1 let it out.
    give: float = 1e-6


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Flow:
    """The water in a basin. `level_m`, `peak_m`, `arrival_s` and the velocities are views of its present state."""

    def __init__(
        self, basin: Basin, level_m: np.ndarray | float, wet_level_m: np.ndarray | float = np.inf
    ) -> None:
        """`arrival_s` is when each cell's level first passes `wet_level_m`, and infinite until then."""
        self.basin = basin
        self.time_s = 0.0
        self._step_s = math.inf
        rows, columns = basin.bed_m.shape
        # A solid frame surrounds the basin: a row above and below, and a block to each side.
        # With an odd number of blocks, the planes do not contend for the same few lines of the cache.
        blocks_across = (math.ceil(columns / BLOCK) + 2) | 1
        state = _aligned_zeros((rows + 2, kernels.PLANES, blocks_across * BLOCK))
        state[:, [kernels.LEVEL, kernels.BED, kernels.PEAK, kernels.SILL_X, kernels.SILL_Y]] = SOLID_M
        planes = state[1:-1, :, BLOCK : BLOCK + columns].swapaxes(0, 1)
        bed_m = planes[kernels.BED]
        bed_m[:] = basin.bed_m
        planes[kernels.LEVEL] = planes[kernels.PEAK] = np.maximum(level_m, bed_m)
        planes[kernels.DRAG] = GRAVITY * np.square(basin.manning)
        depth_m = np.maximum(planes[kernels.LEVEL] - bed_m, basin.film_m)
        planes[kernels.DRIVEN] = basin.driven * np.sqrt(GRAVITY * depth_m) / basin.give
        planes[kernels.WET_LEVEL] = wet_level_m
        planes[kernels.ARRIVAL] = np.inf
        planes[kernels.SILL_X, :, 1:] = np.maximum(np.maximum(bed_m, basin.sill_west_m)[:, 1:], bed_m[:, :-1])
        planes[kernels.SILL_Y, 1:] = np.maximum(np.maximum(bed_m, basin.sill_north_m)[1:], bed_m[:-1])
        self.level_m, self.peak_m = planes[kernels.LEVEL], planes[kernels.PEAK]
        self.arrival_s = planes[kernels.ARRIVAL]
        # On each cell's west and north face.
        self.east_mps, self.south_mps = planes[kernels.SPEED_X], planes[kernels.SPEED_Y]
        self._cells = state.reshape(-1)
        wet = (state[:, kernels.LEVEL] > state[:, kernels.BED]) | (state[:, kernels.DRIVEN] > 0)
        self._blocks = _blocks_near(wet)
        self._skips = np.empty(self._blocks.shape, np.int64)
        for row in range(rows + 2):
            kernels.index_row(self._blocks, self._skips, row)
        self._lowest_driven_m = float(bed_m[planes[kernels.DRIVEN] > 0].min(initial=np.inf))
        self._fastest_mps = self._measured_fastest_mps()

    def advance(
        self, until_s: float, sea_m: Callable[[float], float] = lambda _: 0.0, threads: int | None = None
    ) -> Iterator[float]:
        """Runs to a time, or a few steps past it, and yields the time reached several times a second.

        `sea_m` gives the driven level. The result does not depend on the number of threads.
        """
        most_threads = threads or cores()
        with ThreadPoolExecutor(most_threads, "simulation") as pool:
            while self.time_s < until_s:
                sweeps = self._batch_sweeps()
                self._fit_step(sweeps * SWEEP_STEPS, sea_m)
                needed = math.ceil((until_s - self.time_s) / self._step_s / SWEEP_STEPS)
                # An odd sweep would leave a thread idle.
                sweeps = min(sweeps, needed + needed % 2 if needed > 4 else needed)
                times_s = self.time_s + self._step_s * np.arange(1, sweeps * SWEEP_STEPS + 1)
                arguments = (
                    self._cells,
                    self._blocks,
                    self._skips,
                    np.zeros((sweeps + 1) * kernels.COUNTER_SPACING, np.int64),
                    times_s.astype(np.float32),
                    np.array([sea_m(time_s) for time_s in times_s.tolist()], np.float32),
                    tuple(
                        np.array(
                            [self._step_s, self.basin.cell_m / self._step_s, self.basin.film_m], np.float32
                        )
                    ),
                )
                helpers = min(self._threads(most_threads), sweeps) - 1
                others = [pool.submit(kernels.sweep, *arguments) for _ in range(helpers)]
                kernels.sweep(*arguments)
                for other in others:
                    other.result()
                self.time_s = float(times_s[-1])
                self._fastest_mps = self._measured_fastest_mps()
                yield self.time_s

    def _awake_cells(self) -> int:
        return int(np.count_nonzero(self._blocks)) * BLOCK

    def _batch_sweeps(self) -> int:
        """A multiple of four, which threads share evenly."""
        affordable = BATCH_CELL_STEPS // (SWEEP_STEPS * max(self._awake_cells(), 1))
        # Water that starts out of balance quickens most in its first steps.
        return min(max(affordable // 4 * 4, 4), BATCH_SWEEPS) if self.time_s else 1

    def _threads(self, most: int) -> int:
        room = len(self._blocks) // (2 * kernels.LEAD_ROWS)
        return max(min(most, room, self._awake_cells() // THREAD_CELLS), 1)

    def _measured_fastest_mps(self) -> float:
        fastest_mps = float(np.int32(kernels.fastest_signal(self._cells, self._skips)).view(np.float32))
        if not fastest_mps < RUNAWAY_MPS:
            raise Unstable
        return fastest_mps

    def _fit_step(self, steps: int, sea_m: Callable[[float], float]) -> None:
        cell_m = self.basin.cell_m
        fastest_mps = max(self._fastest_mps, math.sqrt(GRAVITY * self.basin.film_m))
        # The sea may rise during these steps, and its waves then run faster.
        ahead_s = self.time_s + np.linspace(0, steps * cell_m / fastest_mps, 17)
        levels_m = [sea_m(time_s) for time_s in ahead_s.tolist()]
        if (deepest_m := max(levels_m) - self._lowest_driven_m) > 0:
            fastest_mps = max(fastest_mps, math.sqrt(2 * GRAVITY * deepest_m))
            fastest_mps += (max(levels_m) - levels_m[0]) * math.sqrt(GRAVITY / deepest_m)
        least, most = COURANT_RANGE
        if not least <= self._step_s * fastest_mps / cell_m <= most:
            self._step_s = COURANT * cell_m / fastest_mps


def _aligned_zeros(shape: tuple[int, ...]) -> np.ndarray:
    """Each block starts a cache line."""
    size = math.prod(shape)
    spare = np.zeros(size + BLOCK, np.float32)
    start = -spare.ctypes.data // spare.itemsize % BLOCK
    return spare[start : start + size].reshape(shape)


def _blocks_near(wet: np.ndarray) -> np.ndarray:
    wet_blocks = wet.reshape(len(wet), -1, BLOCK).any(axis=2)
    near = ndimage.maximum_filter(wet_blocks, (2 * kernels.REACH_ROWS + 1, 3))
    blocks = np.where(wet_blocks, kernels.WET, np.where(near, kernels.AWAKE, kernels.ASLEEP)).astype(np.uint8)
    blocks[[0, -1]] = blocks[:, [0, -1]] = kernels.ASLEEP
    return blocks
