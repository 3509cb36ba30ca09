"""Label placement on the printed map, with collision detection so that nothing overlaps."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from layers.printing.paper import Box

CELLS_A_UNIT = 4
Spot = tuple[float, float]


class Room:
    def __init__(self, box: Box) -> None:
        self.box = box
        self.taken = np.zeros((int(box.height * CELLS_A_UNIT), int(box.width * CELLS_A_UNIT)), bool)

    def take(self, box: Box) -> None:
        left, top, right, bottom = self._cells(box)
        self.taken[max(top, 0) : max(bottom, 0), max(left, 0) : max(right, 0)] = True

    def find(self, spots: Iterable[Spot], width: float, height: float) -> Spot | None:
        """Takes the first of these centres that has room around it, inside the frame."""
        for x, y in spots:
            box = Box(x - width / 2, y - height / 2, width, height)
            if self._is_free(box):
                self.take(box)
                return x, y
        return None

    def find_all(self, spots: Iterable[Spot], side: float) -> bool:
        """Takes a square at each of these centres, if every one has room: for a label that slants."""
        boxes = [Box(x - side / 2, y - side / 2, side, side) for x, y in spots]
        free = all(map(self._is_free, boxes))
        for box in boxes if free else ():
            self.take(box)
        return free

    def _is_free(self, box: Box) -> bool:
        left, top, right, bottom = self._cells(box)
        framed = min(left, top) >= 0 and bottom <= self.taken.shape[0] and right <= self.taken.shape[1]
        return framed and not self.taken[top:bottom, left:right].any()

    def _cells(self, box: Box) -> tuple[int, int, int, int]:
        x, y = (box.x - self.box.x) * CELLS_A_UNIT, (box.y - self.box.y) * CELLS_A_UNIT
        right, bottom = x + box.width * CELLS_A_UNIT, y + box.height * CELLS_A_UNIT
        return math.floor(x), math.floor(y), math.ceil(right), math.ceil(bottom)


def around(x: float, y: float, radii: Iterable[float]) -> Iterator[Spot]:
    """The point, then rings about it."""
    yield x, y
    for radius in radii:
        for turn in np.linspace(0, 2 * math.pi, 8 + 2 * int(radius), endpoint=False):
            yield x + radius * math.sin(turn), y - radius * math.cos(turn)
