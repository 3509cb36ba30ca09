"""Tells a gap in a survey from water, when both are nodata.

Filling a river would dam it, and show the land upstream as cut off from the sea. Leaving a gap only makes
it unknown. So whatever could be a river is left.
"""

import math

import numpy as np

# DEM10B has heights right across estuaries, and a square of 690 m fits in the mouth of the Tama.
LOW_GAP_M = 1500
# Rivers are narrower where the land stands this high.
HIGH_M = 10
HIGH_GAP_M = 500

Cells = tuple[int, int]


def halo(cell_m: tuple[float, float]) -> Cells:
    """The rows and columns that `gaps` must see on each side."""
    rows, cols = _reach(LOW_GAP_M, cell_m)
    return 2 * rows, 2 * cols


def gaps(surveyed: np.ndarray, land: np.ndarray, high: np.ndarray, cell_m: tuple[float, float]) -> np.ndarray:
    """The cells that a coarser layer may fill, less the halo.

    `surveyed` is where a better layer speaks, `land` where any has a height, `high` where one has HIGH_M.
    """
    empty = ~surveyed
    wide, narrow = _reach(LOW_GAP_M, cell_m), _reach(HIGH_GAP_M, cell_m)
    spare = 2 * (wide[0] - narrow[0]), 2 * (wide[1] - narrow[1])
    return (
        _under_squares(empty & land, wide)
        | _under_squares(_trimmed(empty & high, spare), narrow)
        # Islets and ragged coasts hold no square. Far from any surveyed bank, they cannot close a channel.
        | _eroded(_trimmed(empty, wide), wide)
    )


def _reach(width_m: float, cell_m: tuple[float, float]) -> Cells:
    return math.ceil(width_m / 2 / cell_m[0]), math.ceil(width_m / 2 / cell_m[1])


def _trimmed(mask: np.ndarray, margin: Cells) -> np.ndarray:
    return mask[margin[0] : mask.shape[0] - margin[0], margin[1] : mask.shape[1] - margin[1]]


def _under_squares(mask: np.ndarray, reach: Cells) -> np.ndarray:
    """A morphological opening, less a margin of twice the reach."""
    return ~_eroded(~_eroded(mask, reach), reach)


def _eroded(mask: np.ndarray, reach: Cells) -> np.ndarray:
    """Where all within reach is set, less that margin. Doubling the span takes a few passes for any reach."""
    for cells in reach:
        span = 1
        width = 2 * cells + 1
        while span < width:
            shift = min(span, width - span)
            mask = mask[:-shift] & mask[shift:]
            span += shift
        mask = mask.T
    return mask
