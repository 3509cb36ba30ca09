"""Reduces fine heights to a simulation's cells, without erasing a levee or damming a river.

A cell stands for its lowest point. The sill between two cells is the lowest level at which water can pass
from the lowest point of one to that of the other. Any way across a levee therefore has a sill at its crest,
however thin the levee is, and any way along a river has none.
"""

from typing import NamedTuple

import numpy as np

from tsunami.simulation.solver import SOLID_M

# The fine height of water that has no surveyed bed.
WATER = -np.inf


class Cells(NamedTuple):
    # The mean height of a cell's land, or infinity where it has none.
    ground_m: np.ndarray
    lowest_m: np.ndarray
    water_share: np.ndarray
    sill_west_m: np.ndarray
    sill_north_m: np.ndarray


def coarsened(fine_m: np.ndarray, side: int) -> Cells:
    """Each cell is `side` fine cells across. Ground that is unknown is SOLID_M."""
    rows, columns = fine_m.shape[0] // side, fine_m.shape[1] // side
    squares = _with_corners_opened(fine_m).reshape(rows, side, columns, side).transpose(1, 3, 0, 2).copy()
    water = squares == WATER
    known = ~water & (squares < SOLID_M)
    count = known.sum(axis=(0, 1))
    ground_m = np.where(
        count > 0, np.where(known, squares, 0).sum(axis=(0, 1)) / np.maximum(count, 1), np.inf
    )
    lowest_m = squares.min(axis=(0, 1))
    start = squares.reshape(side * side, rows, columns).argmin(axis=0)
    is_start = np.arange(side * side).reshape(side, side, 1, 1) == start
    return Cells(
        ground_m.astype(np.float32),
        lowest_m,
        water.mean(axis=(0, 1), dtype=np.float32),
        _sills(squares, is_start),
        _sills(squares.transpose(1, 0, 3, 2), is_start.transpose(1, 0, 3, 2)).T,
    )


def _with_corners_opened(fine_m: np.ndarray) -> np.ndarray:
    """Water passes only through sides, so a river whose cells meet at a corner gets one cell more."""
    opened_m = fine_m.copy()
    for heights_m in opened_m, opened_m[:, ::-1]:
        water = heights_m == WATER
        heights_m[:-1, 1:][water[:-1, :-1] & water[1:, 1:] & ~water[1:, :-1]] = WATER
    return opened_m


def _sills(squares: np.ndarray, is_start: np.ndarray) -> np.ndarray:
    """Between each cell and the one before it in its row. The axes are fine row, fine column, row and column."""
    side = len(squares)
    sills_m = np.full(squares.shape[2:], -np.inf, np.float32)
    uneven = squares.min(axis=(0, 1)) < squares.max(axis=(0, 1))
    pairs = uneven[:, :-1] | uneven[:, 1:]
    heights_m = np.concatenate([squares[..., :-1][:, :, pairs], squares[..., 1:][:, :, pairs]], axis=1).copy()
    level_m = np.full(heights_m.shape, np.inf, np.float32)
    np.copyto(level_m[:, :side], heights_m[:, :side], where=is_start[..., :-1][:, :, pairs])
    _flood(level_m, heights_m)
    ends_m = np.where(is_start[..., 1:][:, :, pairs], level_m[:, side:], np.inf)
    sills_m[:, 1:][pairs] = ends_m.min(axis=(0, 1))
    return sills_m


def _flood(level_m: np.ndarray, heights_m: np.ndarray) -> None:
    """Lowers each level to the least at which water gets there. Each pair of cells lies along the last axis."""
    before_m = level_m.copy()
    for axis in 0, 1:
        for direction in 1, -1:
            levels, heights = level_m.swapaxes(0, axis)[::direction], heights_m.swapaxes(0, axis)[::direction]
            for line in range(1, len(levels)):
                np.minimum(levels[line], np.maximum(levels[line - 1], heights[line]), out=levels[line])
    if (changed := (level_m != before_m).any(axis=(0, 1))).any():
        unsettled_m = level_m[..., changed].copy()
        _flood(unsettled_m, heights_m[..., changed].copy())
        level_m[..., changed] = unsettled_m
