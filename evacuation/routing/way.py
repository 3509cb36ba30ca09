"""A way that one person could walk, and where the walk starts."""

from typing import Literal, NamedTuple

import numpy as np

from evacuation.refuges import Refuge
from tsunami.hazards.hazard import Judged
from tsunami.heights import State

Danger = Literal["seaward", "shore", "river", "descent", "underpass"]
# Ways out that end closer together than this are one way.
DISTINCT_M = 150.0


class Way(NamedTuple):
    effort_m: float
    end: np.ndarray
    # None for a way to high ground.
    refuge: Refuge | None = None
    node: int = -1
    path: np.ndarray = np.zeros((0, 2))
    # The effort until the walker is out of the warning's water for good, or at the destination.
    exposed_m: float = 0.0
    # The effort, with penalties for its dangers: the less, the better.
    cost_m: float = 0.0
    dangers: tuple[Danger, ...] = ()
    # It ends on ground of rank 2.
    second_best: bool = False
    # It ends no nearer to the sea than it starts.
    inland: bool = True
    # A straight line over a river or the sea, which cannot be relied on.
    blocked: bool = False
    street: str = ""

    @property
    def certain(self) -> bool:
        return self.refuge.certain if self.refuge else not self.second_best

    @property
    def rank(self) -> int:
        return 1 if self.certain else 2


class Barrier(NamedTuple):
    """The water that a walk must keep out of, because it starts outside it."""

    warned: bool = False
    worst: bool = False

    @classmethod
    def around(cls, start: Judged) -> "Barrier":
        return cls(bool(start.leave[0] == State.DRY), bool(start.stop[0] != State.WET))

    def bars(self, judged: Judged) -> np.ndarray:
        in_warned = self.warned & (judged.leave <= State.DOUBTFUL)
        return np.asarray(in_warned | (self.worst & (judged.stop == State.WET)))


def exposed_m(efforts_m: np.ndarray, clear: np.ndarray) -> float:
    """Along a path, the effort at the point from which all of it is `clear`, or at its end."""
    exposed = np.flatnonzero(~clear)
    return float(efforts_m[min(exposed[-1] + 1, len(clear) - 1)]) if len(exposed) else 0.0


def distinct(ends: np.ndarray, count: int) -> list[int]:
    """The first of these points that lie well apart."""
    chosen: list[int] = []
    free = np.ones(len(ends), bool)
    while free.any() and len(chosen) < count:
        chosen.append(int(free.argmax()))
        free &= np.hypot(*(ends - ends[chosen[-1]]).T) > DISTINCT_M
    return chosen
