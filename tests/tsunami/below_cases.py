"""The cases in below_cases.csv, which every form of the rule for "below" must pass.

A case is a point in the middle of a terrain. A levee may ring it, and outside that lies the sea or, with
no sea, a plateau. A blank ground is a gap in the terrain.
"""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from tests.build import SEA, at, box, town

PLATEAU_M = 80.0
POINT = at(2, 2)


class Case(NamedTuple):
    sea: bool
    levee_m: float | None
    ground_m: float | None
    error_m: float
    level_m: float
    basis: str
    status: str
    why: str

    @classmethod
    def of(cls, row):
        heights = {key: float(text) if text else None for key, text in row.items() if key.endswith("_m")}
        return cls(**row | heights | {"sea": row["sea"] == "yes"})

    @property
    def onset_m(self):
        """The highest ground on the way in from the sea."""
        if not self.sea or self.ground_m is None:
            return None
        return self.ground_m if self.levee_m is None else max(self.levee_m, self.ground_m)

    def load_terrain(self, load):
        cells = np.full((5, 5), SEA if self.sea else PLATEAU_M)
        cells[1:4, 1:4] = SEA if self.ground_m is None else self.ground_m
        if self.levee_m is not None:
            cells[[1, 3], 1:4] = cells[1:4, [1, 3]] = self.levee_m
        load.terrain(cells, error_m=self.error_m)

    def load(self, load):
        self.load_terrain(load)
        load.towns(town(1, "浜", box(1, 4, 1, 4)))


with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
    CASES = [Case.of(row) for row in csv.DictReader(file)]

every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.why)
