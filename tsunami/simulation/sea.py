"""Finds the sea in a grid of heights, says where its level is driven, and gives it a nominal bed."""

import numpy as np
from scipy import ndimage

# The level is driven this far from the shore: near enough to be the height at the coast.
OFFSHORE_M = 250.0
# A terrain that ends nearer to the shore is driven at its edge, but water this close to land is only a river.
NARROWEST_SEA_M = 60.0
# Ground below T.P. is a sea bed, not a polder or a dock, if this much of it is this deep.
SEA_BED_DEPTH_M, SEA_BED_M2 = 5.0, 100_000.0
# The nominal bed falls from the shore to the line where the level is driven.
SHORE_DEPTH_M, OFFSHORE_DEPTH_M = 2.0, 10.0


def joined_to(cells: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """The patches of `cells` that hold a seed."""
    patches, count = ndimage.label(cells)
    chosen = np.zeros(count + 1, bool)
    chosen[patches[seeds & cells]] = True
    return np.asarray(chosen[patches])


def rim(covered: np.ndarray) -> np.ndarray:
    """The last cells before the grid or the terrain ends."""
    return np.asarray(covered & ~ndimage.binary_erosion(covered))


def surveyed_sea(
    ground_m: np.ndarray,
    water: np.ndarray,
    covered: np.ndarray,
    cell_m: float,
    seeds: np.ndarray | None = None,
) -> np.ndarray:
    """The cells whose height is of a sea bed. `water` has no height, and `seeds` are known to be sea."""
    sunken = joined_to(ground_m <= 0, rim(covered) | ndimage.binary_dilation(water))
    patches, count = ndimage.label(sunken)
    deep_m2 = np.bincount(patches[sunken & (ground_m < -SEA_BED_DEPTH_M)], minlength=count + 1) * cell_m**2
    deep = np.asarray((deep_m2 >= SEA_BED_M2)[patches])
    if seeds is not None:
        return deep | joined_to(ground_m <= 0, seeds)
    # Where nothing else can be the sea, a shallow bed on the terrain's edge is.
    return deep if deep.any() or (water & rim(covered)).any() else joined_to(sunken, rim(covered))


def from_shore_m(water: np.ndarray, land: np.ndarray, cell_m: float) -> np.ndarray:
    """From each water cell's centre to the edge of the nearest land."""
    return np.where(water, (ndimage.distance_transform_edt(~land) - 0.5) * cell_m, 0).astype(np.float32)


def offshore(distance_m: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """The wide water that is joined to the sea at the seeds, in a harbour too. A lake is wide, but not joined."""
    widest_m = distance_m[seeds].max(initial=0)
    if widest_m <= 0:
        return np.zeros(distance_m.shape, bool)
    wide = distance_m >= min(OFFSHORE_M, 0.8 * widest_m)
    return wide & joined_to(distance_m > 0, seeds & wide)


def nominal_bed_m(distance_m: np.ndarray) -> np.ndarray:
    """A river gets the same bed as the shore: one that rose with its banks would dam it in a gorge."""
    return -np.interp(distance_m, [0, OFFSHORE_M], [SHORE_DEPTH_M, OFFSHORE_DEPTH_M]).astype(np.float32)
