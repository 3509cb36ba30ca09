"""The census mesh (地域メッシュ, JIS X 0410): its codes, and a lattice of points over its cells."""

import re
from typing import NamedTuple

import numpy as np

from geo.errors import BadValue
from geo.homes.points import Points
from geo.text import say

# Positions are counted in lattice steps of about 30 m, of which a 1 km cell has 32 each way.
KM_STEPS = 32
LON_STEPS, LAT_STEPS = 80 * KM_STEPS, 120 * KM_STEPS
POINT_DEG2 = 1 / (LON_STEPS * LAT_STEPS)
CODE = re.compile(r"[0-9]{4}[0-7]{2}[0-9]{2}[1-4]{0,3}")


class Cell(NamedTuple):
    """Its south-west corner and its side, in lattice steps."""

    column: int
    row: int
    side: int

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        east, north = self.column + self.side, self.row + self.side
        return self.column / LON_STEPS, self.row / LAT_STEPS, east / LON_STEPS, north / LAT_STEPS


def cell_of(code: str) -> Cell:
    if not CODE.fullmatch(code):
        raise BadValue(
            say(
                f"{code[:20]} is not the code of a 1 km, 500 m, 250 m or 125 m mesh.",
                f"{code[:20]} は 1 km、500 m、250 m、125 m のメッシュコードではありません。",
            )
        )
    side = KM_STEPS
    row = (int(code[:2]) * 80 + int(code[4]) * 10 + int(code[6])) * side
    column = ((int(code[2:4]) + 100) * 80 + int(code[5]) * 10 + int(code[7])) * side
    for quarter in code[8:]:
        side //= 2
        north, east = divmod(int(quarter) - 1, 2)
        row += north * side
        column += east * side
    return Cell(column, row, side)


class Mesh:
    """Populated cells of one size and date."""

    def __init__(self, codes: list[str], population: list[int], source: list[int]) -> None:
        cells = np.array([cell_of(code) for code in codes])
        self.side = int(cells[0, 2])
        keys = self._keys(cells[:, 0], cells[:, 1])
        # A cell that two files hold counts once.
        self.keys, first = np.unique(keys, return_index=True)
        self.corners = cells[first, :2]
        self.population = np.array(population, float)[first]
        self.source = np.array(source)[first]

    def _keys(self, column: np.ndarray, row: np.ndarray) -> np.ndarray:
        return column // self.side * 90 * LAT_STEPS + row // self.side

    def cells_at(self, points: Points) -> np.ndarray:
        """The index of each point's cell, or -1."""
        keys = self._keys((points.lon * LON_STEPS).astype(int), (points.lat * LAT_STEPS).astype(int))
        found = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[found] == keys, found, -1)

    def lattice(self) -> Points:
        across, up = np.divmod(np.arange(self.side**2), self.side)
        lon = (self.corners[:, :1] + across + 0.5).ravel() / LON_STEPS
        lat = (self.corners[:, 1:] + up + 0.5).ravel() / LAT_STEPS
        return Points(lon, lat, np.ones(len(lon)), self.source.repeat(self.side**2)).in_order()
