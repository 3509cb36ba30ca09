"""Tells a gap in a survey from water, when both are nodata.

Filling a river would dam it, and show the land upstream as cut off from the sea. Leaving a gap only makes
it unknown. So whatever could be a river is left.
"""

import numpy as np

GAP_M = 600


def gaps(surveyed: np.ndarray, land: np.ndarray, reach: tuple[int, int]) -> np.ndarray:
    """The cells that a coarser layer may fill, given where the finer ones speak and where any has a height.

    `reach` is half of GAP_M in rows and columns. The answer lacks a halo of twice that on every side.
    """
    rows, cols = reach
    empty = ~surveyed
    # Under a square of unsurveyed land, which no river could hold.
    wide = ~_eroded(~_eroded(empty & land, reach), reach)
    # Islets and ragged coasts hold no such square. Far from any surveyed bank, they cannot close a channel.
    far = _eroded(empty[rows:-rows, cols:-cols], reach)
    return wide | far


def _eroded(mask: np.ndarray, reach: tuple[int, int]) -> np.ndarray:
    """Where all within reach is set, less that margin. Doubling the span takes a few passes for any reach."""
    for cells in reach:
        span, width = 1, 2 * cells + 1
        while span < width:
            shift = min(span, width - span)
            mask = mask[:-shift] & mask[shift:]
            span += shift
        mask = mask.T
    return mask
