"""Paper sizes and layout boxes."""

from typing import NamedTuple

import shapely


class Paper(NamedTuple):
    short_mm: float
    long_mm: float
    # Lengths are millimetres of A3. On A4 they shrink less than the paper does, so that type stays readable.
    unit_mm: float


PAPERS = {"A3": Paper(297, 420, 1.0), "A4": Paper(210, 297, 0.84)}


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def shape(self) -> shapely.Polygon:
        return shapely.box(self.x, self.y, self.right, self.bottom)
