"""Optimisation solvers that assign people to refuges and choose the best new sites."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse


class Offer(NamedTuple):
    """A destination, and the groups of people who can reach it in time."""

    groups: np.ndarray
    effort_m: np.ndarray
    capacity: float | None
    # Used only for those whom no certain place can take.
    doubtful: bool = False
    # A doubtful place that is used last of all, since its height is not on record.
    height_unknown: bool = False

    @property
    def preference(self) -> int:
        if self.height_unknown:
            return 1
        return 2 if self.doubtful else 3


def assign(people: np.ndarray, offers: Sequence[Offer]) -> list[np.ndarray]:
    """For each offer, how many of each of its groups go there.

    A transport problem, solved by HiGHS: first the most people in certain places, then in places of
    known height, then in any place, and then the least walking. A capacity of None is unlimited.
    """
    sizes = [len(offer.groups) for offer in offers]
    if not sum(sizes):
        return [np.zeros(0) for _ in offers]
    group, effort = (
        np.concatenate([getattr(offer, name) for offer in offers]) for name in ("groups", "effort_m")
    )
    which = np.repeat(np.arange(len(offers)), sizes)
    limited = [index for index, offer in enumerate(offers) if offer.capacity is not None]
    # Placing one more person may move others along a chain of full refuges, and must outweigh all that walking.
    placed = len(limited) + 2.0
    worth = placed * np.array([offer.preference for offer in offers])[which]
    ones = np.ones(len(group))
    flows = np.arange(len(group))
    leaving = sparse.csr_array((ones, (group, flows)), shape=(len(people), len(group)))
    arriving = sparse.csr_array((ones, (which, flows)), shape=(len(offers), len(group)))[limited]
    bounds = np.r_[people, [offers[index].capacity for index in limited]]
    solved = optimize.linprog(
        effort / max(effort.max(), 1) - worth, sparse.vstack([leaving, arriving]), bounds, method="highs"
    )
    if not solved.success:
        raise RuntimeError(solved.message)
    return np.split(solved.x, np.cumsum(sizes)[:-1])


def best_sites(people: np.ndarray, served: Sequence[np.ndarray], count: int) -> list[tuple[int, float]]:
    """Candidates by index, each with its gain. Each is the best given those before it (greedy covering)."""
    waiting = people.astype(float)
    chosen = []
    if not served:
        return []
    starts = np.r_[0, np.cumsum([len(groups) for groups in served])]
    reach = sparse.csr_array(
        (np.ones(starts[-1]), np.concatenate(served).astype(int), starts), shape=(len(served), len(people))
    )
    for _ in range(count):
        gains = reach @ waiting
        if gains.max() < 0.5:
            break
        best = int(gains.argmax())
        chosen.append((best, float(gains[best])))
        waiting[served[best]] = 0
    return chosen


def apportion(shares: Sequence[float], whole: int) -> list[int]:
    """Whole numbers that add up to `whole`. Each running total is rounded, so none of them moves against its share."""
    running = np.cumsum(shares, dtype=float)
    rounded = np.round(running / running[-1] * whole if running[-1] else running).astype(int)
    return [int(each) for each in np.diff(rounded, prepend=0)]
