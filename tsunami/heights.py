"""Heights as whole centimetres above T.P., and how a height compares with a water level."""

import math
from enum import IntEnum
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Heights = NDArray[np.int32]
Basis = Literal["ground", "connected"]
Status = Literal["below", "possibly_below", "outside", "unknown"]

LOWEST_LEVEL_M, HIGHEST_LEVEL_M = -5.0, 50.0
# Deeper than Japan's deepest pit, and higher than Fuji.
FLOOR_CM, CEILING_CM = -50_000, 400_000
NODATA = FLOOR_CM - 1
# The onset of a terrain that has no sea to flood from.
NEVER = CEILING_CM + 1
# A float32 holds 0.7 as 0.69999999, which must not count as lower than 0.7.
ROUNDING_CM = 0.02


def ground_cm(ground_m: NDArray[np.floating]) -> Heights:
    """Rounded down, so that `lower than a level` stays exact for any level in whole centimetres."""
    centimetres = np.clip(np.floor(ground_m.astype(np.float64) * 100 + ROUNDING_CM), FLOOR_CM, CEILING_CM)
    return np.where(np.isfinite(ground_m), centimetres, NODATA).astype(np.int32)


@lru_cache(maxsize=64)
def level_cm(level_m: float) -> int:
    """Rounded up: any doubt goes to the wet side."""
    return math.ceil(round(level_m * 100, 6))


def metres(height_cm: int | None) -> float | None:
    return None if height_cm is None else height_cm / 100


def depth_m(ground: int | None, level_m: float) -> float | None:
    return None if ground is None else max(level_cm(level_m) - ground, 0) / 100


class Verdict(NamedTuple):
    status: Status
    uncertain: bool


def judge(ground: int | None, onset: int | None, error_m: float, level_m: float, basis: Basis) -> Verdict:
    """Whether a place, with its ground and onset in centimetres, lies below a level."""
    if ground is None:
        return Verdict("unknown", True)
    level = level_cm(level_m)
    error = round(error_m * 100)
    height = onset if basis == "connected" else ground
    if height is None:
        # With no sea to measure from, only ground that is clear of the level can be judged.
        return Verdict("outside", False) if ground - level >= error else Verdict("unknown", True)
    uncertain = abs(height - level) < error
    if height < level:
        return Verdict("below", uncertain)
    return Verdict("possibly_below" if uncertain else "outside", uncertain)


class State(IntEnum):
    """Only DRY is a way out."""

    WET = 0
    DOUBTFUL = 1
    UNKNOWN = 2
    DRY = 3


STATUS: dict[int, Status] = dict(zip(State, ("below", "possibly_below", "unknown", "outside"), strict=True))


def states(ground: Heights, onset: Heights, error_m: np.ndarray, level_m: float, basis: Basis) -> np.ndarray:
    """`judge` for arrays, as a State for each cell. One table of cases tests both, and the browser's copy."""
    level = level_cm(level_m)
    error = np.round(error_m * 100)
    height = onset if basis == "connected" else ground
    no_sea = (height == NEVER) & (ground - level < error)
    conditions = [(ground == NODATA) | no_sea, height < level, height - level < error]
    return np.select(conditions, [State.UNKNOWN, State.WET, State.DOUBTFUL], State.DRY).astype(np.int8)
