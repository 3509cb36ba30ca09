"""Places a town's residents by the best evidence: buildings, the census mesh, or streets."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from geo.homes import points
from geo.homes.basis import PeopleBasis
from geo.homes.mesh import POINT_DEG2, Mesh
from geo.homes.points import Points
from geo.homes.streets import Frontage

# Beyond these, the evidence is taken to miss most of a town's homes.
MOST_PEOPLE_A_DWELLING = 10
MOST_PEOPLE_A_STREET_M = 4
# A mesh must cover nearly all of a town, or else hold most of its residents.
MESH_COVER = 0.9
MESH_PEOPLE = 2 / 3


class Area(NamedTuple):
    outline: shapely.Geometry
    population: int


class Placed(NamedTuple):
    basis: PeopleBasis
    points: Points
    sources: list[int]
    sparse_buildings: bool


class _Shared:
    """A mesh's people, shared among the towns that reach into each cell by their land in it."""

    def __init__(self, mesh: Mesh, towns: Sequence[Area], houses: Sequence[Points]) -> None:
        """`houses` has each town's buildings, and none where they are too sparse."""
        self.mesh = mesh
        self.lattice = mesh.lattice()
        self.cell = mesh.cells_at(self.lattice)
        self.own = [self.lattice.within(town.outline) for town in towns]
        land = self._count(np.concatenate(self.own))
        self.people_a_point = mesh.population / np.maximum(land, 1)
        # A neighbour with no buildings keeps its part of a cell, which must not crowd onto ours.
        built = [own for own, each in zip(self.own, houses, strict=True) if len(each.lon)]
        built_land = self._count(np.concatenate([np.zeros(0, int), *built]))
        every = points.joined(houses)
        cell = mesh.cells_at(every)
        self.dwellings = np.bincount(cell[cell >= 0], every.weight[cell >= 0], len(land))
        self.people_a_dwelling = self.people_a_point * built_land / np.maximum(self.dwellings, 1)

    def _count(self, chosen: np.ndarray) -> np.ndarray:
        return np.bincount(self.cell[chosen], minlength=len(self.mesh.keys))

    def evenly(self, town: int) -> Points:
        own = self.own[town]
        return self.lattice.at(own)._replace(weight=self.people_a_point[self.cell[own]])

    def on_buildings(self, town: int, houses: Points) -> Points:
        """A cell that has people and no building keeps them, spread over it."""
        cell = self.mesh.cells_at(houses)
        weighted = houses._replace(
            weight=np.where(cell >= 0, houses.weight * self.people_a_dwelling[cell], 0)
        )
        unbuilt = self.evenly(town).at(self.dwellings[self.cell[self.own[town]]] == 0)
        return points.joined([weighted.at(weighted.weight > 0), unbuilt])


class Evidence:
    """Of some towns and their neighbours. Meshes come best first."""

    def __init__(
        self, towns: Sequence[Area], buildings: Points, meshes: Sequence[Mesh], streets: Callable[[], Points]
    ) -> None:
        self.towns = towns
        self._streets = streets
        found = [buildings.at(buildings.within(town.outline)) for town in towns]
        self.sparse = [
            0 < each.weight.sum() * MOST_PEOPLE_A_DWELLING < town.population
            for town, each in zip(towns, found, strict=True)
        ]
        self.houses = [
            points.NONE if sparse else each for each, sparse in zip(found, self.sparse, strict=True)
        ]
        self.meshes = [_Shared(mesh, towns, self.houses) for mesh in meshes]

    @cached_property
    def frontage(self) -> Frontage:
        return Frontage(self._streets())

    def place(self, town: int) -> Placed:
        houses = self.houses[town]
        shared = next((each for each in self.meshes if self._accounts_for(each, town)), None)
        if shared and len(houses.lon) and len((both := shared.on_buildings(town, houses)).lon):
            return self._placed(town, "buildings_in_mesh", both, shared.evenly(town))
        if len(houses.lon):
            return self._placed(town, "buildings", houses)
        if shared:
            return self._placed(town, "mesh", shared.evenly(town))
        outline, population = self.towns[town]
        own = self.frontage.points.within(outline)
        if len(own) and self.frontage.points.weight[own].sum() * MOST_PEOPLE_A_STREET_M >= population:
            return self._placed(town, "streets", self.frontage.weighted(own))
        return self._placed(town, "area", points.NONE)

    def _accounts_for(self, shared: _Shared, town: int) -> bool:
        """A file lists only populated cells, so one that stops short looks like empty land."""
        outline, population = self.towns[town]
        own = shared.evenly(town)
        if not len(own.lon):
            return False
        covered = len(own.lon) * POINT_DEG2 >= MESH_COVER * outline.area
        return bool(covered or own.weight.sum() >= MESH_PEOPLE * population)

    def _placed(self, town: int, basis: PeopleBasis, homes: Points, *also: Points) -> Placed:
        sources = np.unique(points.joined([homes, *also]).source).tolist()
        return Placed(basis, homes, sources, self.sparse[town])
