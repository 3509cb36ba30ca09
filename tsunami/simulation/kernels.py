"""The compiled loops of the shallow-water solver.

The scheme is Stelling and Duinmeijer's (2003): levels at the centres of cells, velocities on their faces,
upwind depths, and advection that conserves momentum, so that a bore runs at the right speed.

The state is one float32 array of (row, plane, column). A face belongs to the cell east or south of it.
A sweep goes down the rows and takes several time steps at once, each two rows behind the last, so that its
rows stay in the cache. Threads take whole sweeps in turn, each following the one before down the grid.
They meet at no barrier, and a thread that catches up sleeps, so a busy machine slows them only in proportion.
"""

from typing import Any

import numba
import numpy as np
from numba import int32, types, uint64
from numba.extending import intrinsic

GRAVITY = 9.80665
# DRIVEN is the flux that a metre between a cell's level and the sea's draws in, or 0.
# Each of the last eight planes is one of a pair: a step reads one and writes the other.
LEVEL, BED, DRAG, DRIVEN, PEAK, WET_LEVEL, ARRIVAL, SILL_X, SILL_Y = range(9)
SPEED_X, SPEED_Y, FLUX_X, FLUX_Y = 9, 11, 13, 15
PLANES = 17
# Even, so that a sweep ends on the first plane of each pair.
SWEEP_STEPS = 8
# Columns are skipped in blocks of this many, until water is within a sweep's reach.
BLOCK = 16
ASLEEP, AWAKE, WET = 0, 1, 2
REACH_ROWS = SWEEP_STEPS + 1
# A sweep's last step trails its first by two rows a step, and wakes the rows within its reach.
LEAD_ROWS = 2 * SWEEP_STEPS + REACH_ROWS + 2
# Counters that different threads write lie this far apart, on cache lines of their own.
COUNTER_SPACING = 16
NAP_US = 20
# A level this far below the bed shows that the run has become unstable.
OVERDRAWN_M = 1.0

# Without reference counts, which threads would contend for, and without checks that stop vector instructions.
OPTIONS: dict[str, Any] = {
    "cache": True,
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "nsz", "arcp"},
    "_nrt": False,
}
INNER = {**OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "cache": False}
ZERO, HALF, QUARTER, ONE = map(np.float32, (0, 0.5, 0.25, 1))
THIRD = np.float32(1 / 3)

# An intrinsic is called without its first parameter, which a type checker cannot follow.
_intrinsic: Any = intrinsic
_usleep: Any = types.ExternalFunction("usleep", int32(int32))


@_intrinsic
def _atomic_add(typing: Any, counters: Any, index: Any, amount: Any) -> Any:
    """Returns the value before. What a thread wrote before adding is seen by any thread that reads the sum."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", builder.gep(data, [arguments[1]]), arguments[2], "acq_rel")

    return types.int64(counters, types.int64, types.int64), generate


def _cast(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.bitcast(arguments[0], context.get_value_type(signature.return_type))


@_intrinsic
def _bits(typing: Any, number: Any) -> Any:
    return int32(types.float32), _cast


@_intrinsic
def _from_bits(typing: Any, bits: Any) -> Any:
    return types.float32(int32), _cast


@numba.njit(**INNER)
def _inverse_cube_root(x: Any) -> Any:
    """To 0.3%: a guess from the float's bits and a step of Newton's. Unlike a power, it vectorises."""
    guess = _from_bits(np.int32(np.float32(0x54A2FA8C) - np.float32(_bits(x)) * THIRD))
    return guess * (np.float32(4) - x * guess * guess * guess) * THIRD


@numba.njit(**INNER)
def _move(
    cells: np.ndarray, start: int, count: int, width: int, axis: int, old: int, scales: tuple[Any, ...]
) -> None:
    """The momentum equation, on a run of faces that look east (axis 0) or south (axis 1)."""
    step_s, cell_per_step, film_m = scales
    along = PLANES * width if axis else 1
    across = 1 if axis else PLANES * width
    sill_at = start + (SILL_X + axis) * width
    drag_at = start + DRAG * width
    speed_at = start + (SPEED_X + 2 * axis + old) * width
    flux_at = start + (FLUX_X + 2 * axis + old) * width
    cross_speed_at = start + (SPEED_Y - 2 * axis + old) * width
    cross_flux_at = start + (FLUX_Y - 2 * axis + old) * width
    to_new = (1 - 2 * old) * width
    pull = np.float32(GRAVITY) / cell_per_step
    # Faster than a cell a step, a face would take more water than the cell has.
    fastest = np.float32(0.9) * cell_per_step
    half_step_s = HALF * step_s
    # An unsigned index needs no test for counting from the end.
    for i in range(count):
        sill = cells[uint64(sill_at + i)]
        behind_m = max(cells[uint64(start - along + i)] - sill, ZERO)
        ahead_m = max(cells[uint64(start + i)] - sill, ZERO)
        speed = cells[uint64(speed_at + i)]

        # Water that flows in from each side brings its own velocity.
        flux = cells[uint64(flux_at + i)]
        from_behind = max(flux + cells[uint64(flux_at - along + i)], ZERO)
        from_ahead = max(-flux - cells[uint64(flux_at + along + i)], ZERO)
        left = cells[uint64(cross_flux_at + i)] + cells[uint64(cross_flux_at - along + i)]
        right = cells[uint64(cross_flux_at + across + i)] + cells[uint64(cross_flux_at + across - along + i)]
        from_left, from_right = max(left, ZERO), max(-right, ZERO)
        brought = (
            from_behind * (cells[uint64(speed_at - along + i)] - speed)
            + from_ahead * (cells[uint64(speed_at + along + i)] - speed)
            + from_left * (cells[uint64(speed_at - across + i)] - speed)
            + from_right * (cells[uint64(speed_at + across + i)] - speed)
        )
        inflow = from_behind + from_ahead + from_left + from_right
        # No more is brought than the face holds, which keeps a thin sheet of water stable.
        held = max(max(behind_m + ahead_m, film_m) * cell_per_step, inflow)

        # Manning's friction is implicit, so it never turns the flow round.
        cross = cells[uint64(cross_speed_at + i)] + cells[uint64(cross_speed_at + across - along + i)]
        pace = np.sqrt(speed * speed + QUARTER * cross * cross)
        root = _inverse_cube_root(max(behind_m, ahead_m, film_m))
        drag = half_step_s * (cells[uint64(drag_at + i)] + cells[uint64(drag_at - along + i)])
        friction = ONE + drag * pace * ((root * root) * (root * root))

        moved = ((speed - pull * (ahead_m - behind_m)) * held + brought) / (held * friction)
        depth_m = behind_m if moved > ZERO else ahead_m
        moved = min(max(moved, -fastest), fastest)
        # Denormal numbers, which a dying ripple would reach, are very slow on some processors.
        moved = moved if (depth_m > film_m) & (abs(moved) > np.float32(1e-12)) else ZERO
        cells[uint64(speed_at + to_new + i)] = moved
        cells[uint64(flux_at + to_new + i)] = moved * depth_m


@numba.njit(**INNER)
def _fill(
    cells: np.ndarray, start: int, count: int, width: int, new: int, ratio: Any, sea_m: Any, time_s: Any
) -> None:
    """The continuity equation on a run of cells, and their records."""
    x_at = start + (FLUX_X + new) * width
    y_at = start + (FLUX_Y + new) * width
    for i in range(count):
        outflow = (cells[uint64(x_at + 1 + i)] - cells[uint64(x_at + i)]) + (
            cells[uint64(y_at + PLANES * width + i)] - cells[uint64(y_at + i)]
        )
        level = cells[uint64(start + i)] - ratio * outflow
        grip = ratio * cells[uint64(start + DRIVEN * width + i)]
        level += (sea_m - level) * (grip / (ONE + grip))
        cells[uint64(start + i)] = level
        peak_at, arrival_at = uint64(start + PEAK * width + i), uint64(start + ARRIVAL * width + i)
        cells[peak_at] = max(cells[peak_at], level)
        arrival = time_s if level > cells[uint64(start + WET_LEVEL * width + i)] else np.float32(np.inf)
        cells[arrival_at] = min(cells[arrival_at], arrival)


@numba.njit(**INNER)
def _wake(cells: np.ndarray, blocks: np.ndarray, skips: np.ndarray, row: int, width: int) -> None:
    """Wakes the blocks around each block of a row that has just got wet."""
    first, end = _next_run(skips, row, 0)
    while first < end:
        for block in range(first, end):
            if blocks[row, block] == WET:
                continue
            start = row * PLANES * width + block * BLOCK
            wet = False
            for i in range(BLOCK):
                wet |= cells[uint64(start + PEAK * width + i)] > cells[uint64(start + BED * width + i)]
            if not wet:
                continue
            blocks[row, block] = WET
            for near_row in range(max(row - REACH_ROWS, 1), min(row + REACH_ROWS + 1, len(blocks) - 1)):
                for near in range(max(block - 1, 1), min(block + 2, blocks.shape[1] - 1)):
                    if blocks[near_row, near] == ASLEEP:
                        blocks[near_row, near] = AWAKE
                        index_row(blocks, skips, near_row)
        first, end = _next_run(skips, row, end)


@numba.njit(**OPTIONS)
def index_row(blocks: np.ndarray, skips: np.ndarray, row: int) -> None:
    """Notes for each block the next that is awake, or the next asleep if it is awake itself."""
    awake = asleep = blocks.shape[1] - 1
    for block in range(blocks.shape[1] - 1, -1, -1):
        if blocks[row, block] == ASLEEP:
            skips[row, block], asleep = awake, block
        else:
            skips[row, block], awake = asleep, block


@numba.njit(**INNER)
def _next_run(skips: np.ndarray, row: int, asleep: int) -> tuple[int, int]:
    """The run of awake blocks after one that is asleep, as the first and last of a row always are."""
    first = skips[uint64(row), uint64(asleep)]
    return first, skips[uint64(row), uint64(first)]


@numba.njit(**OPTIONS)
def sweep(
    cells: np.ndarray,
    blocks: np.ndarray,
    skips: np.ndarray,
    counters: np.ndarray,
    times_s: np.ndarray,
    sea_m: np.ndarray,
    scales: tuple[Any, ...],
) -> None:
    """Takes a step to each of `times_s`. Every thread calls this with the same arguments.

    The first counter is of the sweeps that have been taken up, and the others of each sweep's rows.
    """
    rows, width = len(blocks), blocks.shape[1] * BLOCK
    ratio = ONE / scales[1]
    while True:
        turn = _atomic_add(counters, 0, 1)
        if turn >= len(times_s) // SWEEP_STEPS:
            return
        cleared = 0
        for front in range(1, rows + 2 * SWEEP_STEPS):
            while turn and cleared < front + LEAD_ROWS:
                cleared = _atomic_add(counters, turn * COUNTER_SPACING, 0)
                if cleared < front + LEAD_ROWS:
                    _usleep(NAP_US)
            for step in range(SWEEP_STEPS):
                row, now = front - 2 * step, turn * SWEEP_STEPS + step
                if 0 < row < rows - 1:
                    first, end = _next_run(skips, row, 0)
                    while first < end:
                        start, count = row * PLANES * width + first * BLOCK, (end - first) * BLOCK
                        for axis in range(2):
                            _move(cells, start, count, width, axis, step % 2, scales)
                        first, end = _next_run(skips, row, end)
                row -= 1
                if 0 < row < rows - 1:
                    first, end = _next_run(skips, row, 0)
                    while first < end:
                        start, count = row * PLANES * width + first * BLOCK, (end - first) * BLOCK
                        _fill(cells, start, count, width, 1 - step % 2, ratio, sea_m[now], times_s[now])
                        first, end = _next_run(skips, row, end)
                    if step == SWEEP_STEPS - 1:
                        _wake(cells, blocks, skips, row, width)
            _atomic_add(counters, (turn + 1) * COUNTER_SPACING, 1)
        _atomic_add(counters, (turn + 1) * COUNTER_SPACING, LEAD_ROWS + 1)


@numba.njit(**OPTIONS)
def fastest_signal(cells: np.ndarray, skips: np.ndarray) -> np.int32:
    """The speed that limits the time step, as the bits of a float32, which order as it does and put NaN on top."""
    width = skips.shape[1] * BLOCK
    fastest = np.int32(0)
    for row in range(1, len(skips) - 1):
        first, end = _next_run(skips, row, 0)
        while first < end:
            start = row * PLANES * width + first * BLOCK
            for i in range((end - first) * BLOCK):
                depth_m = cells[uint64(start + i)] - cells[uint64(start + BED * width + i)]
                depth_m = abs(depth_m) if depth_m > -OVERDRAWN_M else np.float32(np.nan)
                flow = abs(cells[uint64(start + SPEED_X * width + i)])
                flow += abs(cells[uint64(start + SPEED_Y * width + i)])
                signal = np.float32(abs(np.sqrt(np.float32(2 * GRAVITY) * depth_m) + flow))
                fastest = max(fastest, _bits(signal))
            first, end = _next_run(skips, row, end)
    return fastest
