"""Builds the nodes and edges of a walking network from road lines.

Coordinates are metres on a plane.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph

# Ends this close to another line are a junction that the data failed to join.
TOUCH_M = 3.0
SAME_M = 0.02
# No edge is longer, so the water and the slope are sampled this often.
STEP_M = 25.0
# A piece of network shorter than this is a scrap of data, not a place to walk from.
SCRAP_M = 500.0


@dataclass(frozen=True)
class Network:
    xy: np.ndarray
    # For each edge: its two nodes, its length, and the line that it is part of.
    ends: np.ndarray
    length_m: np.ndarray
    line: np.ndarray
    # Whether a node is on the ground, as the middle of a bridge or a tunnel is not.
    grounded: np.ndarray

    @cached_property
    def piece(self) -> np.ndarray:
        """For each node, the connected piece that it is in."""
        return _pieces(len(self.xy), self.ends)

    @cached_property
    def piece_m(self) -> np.ndarray:
        return np.bincount(self.piece[self.ends[:, 0]], self.length_m, self.piece.max(initial=-1) + 1)

    @cached_property
    def entrances(self) -> np.ndarray:
        """The nodes at which a walker can join."""
        return np.flatnonzero(
            self.grounded & (self.piece_m[self.piece] >= min(SCRAP_M, self.piece_m.max(initial=0) / 10))
        )


class _Segments(NamedTuple):
    points: np.ndarray
    first: np.ndarray
    line: np.ndarray
    level: np.ndarray
    is_end: np.ndarray
    tree: shapely.STRtree

    def of(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Their starts, and the vectors from start to end."""
        return self.points[self.first[chosen]], self.points[self.first[chosen] + 1] - self.points[
            self.first[chosen]
        ]


class _Junctions(NamedTuple):
    """Pairs of places that are one, each as a segment and a share of the way along it."""

    one: np.ndarray
    along_one: np.ndarray
    other: np.ndarray
    along_other: np.ndarray


def build(lines: np.ndarray, levels: np.ndarray) -> Network:
    """`levels` is 0 on the ground. Lines of any other level join only at their ends, or where they share a vertex."""
    points, owner = shapely.get_coordinates(
        shapely.segmentize(shapely.remove_repeated_points(lines), STEP_M), return_index=True
    )
    first = np.flatnonzero(owner[:-1] == owner[1:])
    is_end = np.ones(len(points), bool)
    is_end[1:-1] = owner[:-2] != owner[2:]
    tree = shapely.STRtree(shapely.linestrings(np.stack([points[first], points[first + 1]], axis=1)))
    segments = _Segments(points, first, owner[first], levels[owner[first]], is_end, tree)
    junctions = _Junctions(*map(np.concatenate, zip(_crossings(segments), _touches(segments), strict=True)))
    return _cut(segments, junctions, grounded=is_end | (levels[owner] == 0))


def _crossings(segments: _Segments) -> _Junctions:
    one, other = segments.tree.query(segments.tree.geometries)
    apart = (segments.first[other] > segments.first[one] + 1) & (segments.level[one] == segments.level[other])
    one, other = one[apart], other[apart]
    (p, r), (q, s) = segments.of(one), segments.of(other)
    with np.errstate(divide="ignore", invalid="ignore"):
        t, u = _cross(q - p, s) / _cross(r, s), _cross(q - p, r) / _cross(r, s)
        meet = (np.abs(t - 0.5) <= 0.5 + 1e-6) & (np.abs(u - 0.5) <= 0.5 + 1e-6)
        at_vertices = (np.abs(t - np.round(t)) < 1e-6) & (np.abs(u - np.round(u)) < 1e-6)
    joined = meet & ((segments.level[one] == 0) | at_vertices)
    return _Junctions(one[joined], t[joined].clip(0, 1), other[joined], u[joined].clip(0, 1))


def _touches(segments: _Segments) -> _Junctions:
    starts, stops = (np.flatnonzero(segments.is_end[segments.first + side]) for side in (0, 1))
    own = np.r_[starts, stops]
    side = np.r_[np.zeros_like(starts), np.ones_like(stops)]
    tips = segments.points[segments.first[own] + side]
    tip, other = segments.tree.query(shapely.points(tips), "dwithin", TOUCH_M)
    start, vector = segments.of(other)
    along = (
        np.sum((tips[tip] - start) * vector, axis=1) / np.maximum(np.sum(vector**2, axis=1), 1e-12)
    ).clip(0, 1)
    gap_m = np.hypot(*(start + vector * along[:, None] - tips[tip]).T)
    nearest_vertex = segments.first[other] + np.round(along).astype(int)
    vertex_m = np.hypot(*(segments.points[nearest_vertex] - tips[tip]).T)
    same_line = segments.line[other] == segments.line[own[tip]]
    end_to_end = segments.is_end[nearest_vertex] & (vertex_m <= TOUCH_M) & ~same_line
    meets_an_end = np.isin(tip, tip[end_to_end])
    same_level = segments.level[other] == segments.level[own[tip]]
    # A bridge that meets no other end lands on the road beside it. A road never climbs onto a bridge's middle.
    lands = (segments.level[other] == 0) & ~meets_an_end
    allowed = np.where(
        same_line,
        (gap_m < SAME_M) & (other != own[tip]),
        same_level | end_to_end | lands | (vertex_m < SAME_M),
    )
    order = np.flatnonzero(allowed)[np.argsort(gap_m[allowed], kind="stable")]
    _, nearest = np.unique(
        tip[order] * (segments.line.max(initial=0) + 1) + segments.line[other[order]], return_index=True
    )
    chosen = order[nearest]
    return _Junctions(own[tip[chosen]], side[tip[chosen]].astype(float), other[chosen], along[chosen])


def _cut(segments: _Segments, junctions: _Junctions, grounded: np.ndarray) -> Network:
    """Cut the segments at the junctions, and make each junction's two places one node."""
    count = len(segments.first)
    vertices = len(segments.points)
    pairs = len(junctions.one)
    cut = np.r_[junctions.one, junctions.other]
    cut_along = np.r_[junctions.along_one, junctions.along_other]
    start, vector = segments.of(cut)
    places = np.vstack([segments.points, start + vector * cut_along[:, None]])
    segment = np.r_[np.arange(count), cut, np.arange(count)]
    along = np.r_[np.zeros(count), cut_along, np.ones(count)]
    place = np.r_[segments.first, vertices + np.arange(2 * pairs), segments.first + 1]
    order = np.lexsort((along, segment))
    within = segment[order][:-1] == segment[order][1:]
    ends = np.column_stack([place[order][:-1], place[order][1:]])[within]
    length_m = np.hypot(*(places[ends[:, 0]] - places[ends[:, 1]]).T)
    same = np.vstack([vertices + np.arange(2 * pairs).reshape(2, pairs).T, ends[length_m < SAME_M]])
    node = _pieces(len(places), same)
    _, representative = np.unique(node, return_index=True)
    on_ground = np.bincount(node, np.r_[grounded, segments.level[cut] == 0]) > 0
    kept = node[ends[:, 0]] != node[ends[:, 1]]
    return Network(
        places[representative],
        node[ends[kept]],
        length_m[kept],
        segments.line[segment[order][:-1][within][kept]],
        on_ground,
    )


def _pieces(count: int, pairs: np.ndarray) -> np.ndarray:
    links = sparse.coo_array((np.ones(len(pairs), bool), pairs.T), shape=(count, count))
    return np.asarray(csgraph.connected_components(links, directed=False)[1])


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.asarray(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0])
