"""A municipality's flooded area, evacuees and refuges under one hazard.

It is prepared once and cached for all the analyses of that municipality and hazard.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from evacuation.network import study_area
from evacuation.network.study_area import Land
from evacuation.refuges import Refuge, refuges_among
from facilities.derived_fields import positions
from facilities.models import Facility, Precision
from facilities.questions import rows
from geo.db import revisions
from geo.geometry import shapes
from geo.homes import basis as bases
from geo.homes.basis import OverallBasis, PeopleBasis
from geo.homes.surface import homes_of
from geo.models import TownHomes
from geo.provenance import Provenance, provenance
from geo.text import Text
from tsunami.hazards.hazard import Exposed, Hazard, Judged
from tsunami.heights import State
from tsunami.terrain import lookup

TABLES = (*study_area.TABLES, "geo_townhomes", "tsunami_scenario", "tsunami_zone", "facilities_facility")
ISLAND_M2 = 1e6
STRAIGHT = Text(
    "No roads are loaded here, so walks are straight lines. Real ones are longer, and a river may bar them.",
    "道路データがないため直線で計算しています。実際の道のりはより長く、川などで通れないことがあります。",
)
ON_FOOT = Text(
    "Walks follow the loaded roads, which may lack paths, and may be blocked after an earthquake.",
    "登録された道路に沿った計算です。データにない小道があることや、地震で通れなくなることがあります。",
)


class Crowd(NamedTuple):
    """The people who must leave, by the wet cells of their towns. A cell with no home has nobody."""

    cells: np.ndarray
    xy: np.ndarray
    town: np.ndarray
    people: np.ndarray


class Placing(NamedTuple):
    basis: OverallBasis
    caveats: list[Text]
    source_ids: set[int]


class Scene:
    def __init__(self, land: Land, hazard: Hazard) -> None:
        self.land = land
        self.hazard = hazard

    def states_at(self, lonlat: np.ndarray) -> np.ndarray:
        return self.hazard.states(lonlat[:, 0], lonlat[:, 1], lookup.surface(*lonlat.T))

    def judge(self, lonlat: np.ndarray) -> Judged:
        return self.hazard.judge(lonlat[:, 0], lonlat[:, 1], lookup.surface(*lonlat.T))

    @cached_property
    def cell_states(self) -> np.ndarray:
        lon, lat = self.land.cell_lonlat.T
        return self.hazard.states(lon, lat, self.land.surface)

    @cached_property
    def judged_nodes(self) -> Judged:
        lon, lat = self.land.node_lonlat.T
        return self.hazard.judge(lon, lat, self.land.node_surface)

    @property
    def node_states(self) -> np.ndarray:
        return self.judged_nodes.stop

    @cached_property
    def dry_nodes(self) -> np.ndarray:
        assert self.land.streets
        return np.asarray((self.node_states == State.DRY) & self.land.streets.grounded)

    @cached_property
    def islands(self) -> np.ndarray:
        """The cells of the dry patches that the water surrounds."""
        above = np.isin(self.cell_states, (State.DRY, State.DOUBTFUL)).reshape(self.land.shape)
        patches, _ = ndimage.label(above, np.ones((3, 3)))
        cells = np.bincount(patches.ravel())
        cells[0] = 0
        small = (cells * self.land.cell_m**2 < ISLAND_M2) & (cells < cells.max())
        small[np.r_[patches[0], patches[-1], patches[:, 0], patches[:, -1]]] = False
        # A patch too small to hold a cell's centre lies in a wet cell that has no mainland beside it.
        return ~ndimage.binary_dilation(above & ~small[patches], np.ones((3, 3))).ravel()

    @cached_property
    def shelters(self) -> list[Facility]:
        """Those designated for tsunami, whoever lists them, that are neither full nor closed."""
        fit = Facility.objects.filter(
            kind="shelter", details__tsunami="yes", geom__bboverlaps=self.land.area()
        )
        return list(
            fit.exclude(precision=Precision.TOWN)
            .exclude(status__in=["full", "closed"])
            .select_related("terrain")
        )

    @cached_property
    def refuges(self) -> list[Refuge]:
        return refuges_among(self.shelters, self.hazard)

    @cached_property
    def unjudged_sites(self) -> list[Refuge]:
        """Designated open ground whose height is unknown. No route ends there, but it may be all that there is."""
        counted = {refuge.facility.pk for refuge in self.refuges}
        others = [each for each in self.shelters if each.pk not in counted]
        states = self.states_at(np.reshape(positions(others), (-1, 2)))
        return [Refuge(others[index], "height_unknown") for index in np.flatnonzero(states == State.UNKNOWN)]

    @cached_property
    def refuge_xy(self) -> np.ndarray:
        return self.land.xy(positions(refuge.facility for refuge in self.refuges))

    @cached_property
    def judged_refuges(self) -> Judged:
        return self.judge(np.reshape(positions(refuge.facility for refuge in self.refuges), (-1, 2)))

    @cached_property
    def designates_refuges(self) -> bool:
        listed = Facility.objects.filter(
            jurisdiction__in=self.land.place.lineage, kind="shelter", details__tsunami="yes"
        )
        return listed.exists()

    def exposed(self) -> Exposed:
        return self.hazard.exposed(self.land.place)

    @cached_property
    def crowd(self) -> Crowd:
        land = self.land
        exposed = self.exposed().people
        counted = np.array([town.code in exposed for town in land.towns] + [False])
        cells = np.flatnonzero((self.cell_states == State.WET) & counted[land.town_of_cell])
        town = land.town_of_cell[cells]
        # A town whose wet part is too small to hold a cell's centre is taken at its lowest cell, or its middle.
        missed = np.setdiff1d(np.flatnonzero(counted), town)
        cells = np.r_[cells, [self._lowest_cell(index) for index in missed]].astype(int)
        town = np.r_[town, missed].astype(int)
        people = np.array([exposed.get(each.code) or 0 for each in land.towns], float)
        xy = land.centres(cells)
        weight = np.ones(len(cells))
        for index, (home_xy, share) in self._wet_homes.items():
            own = np.flatnonzero(town == index)
            weight[own] = np.bincount(KDTree(xy[own]).query(home_xy)[1], share, len(own))
        return Crowd(cells, xy, town, people[town] * weight / np.bincount(town, weight, len(people))[town])

    @cached_property
    def _wet_homes(self) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        """By the index of a town that has any: their positions, and their shares of its residents."""
        homes = homes_of(list(self.exposed().people))
        if not homes:
            return {}
        index = {town.code: number for number, town in enumerate(self.land.towns)}
        town = np.repeat([index[code] for code in homes], [len(each.lon) for each in homes.values()])
        lon, lat, share = map(np.concatenate, zip(*homes.values(), strict=True))
        lonlat = np.column_stack([lon, lat])
        wet = self.states_at(lonlat) == State.WET
        town, xy, share = town[wet], self.land.xy(lonlat[wet]), share[wet]
        return {int(each): (xy[town == each], share[town == each]) for each in np.unique(town)}

    @cached_property
    def placing(self) -> Placing:
        """What the crowd is placed on."""
        exposed = self.exposed().people
        homes = TownHomes.objects.defer("points").in_bulk(list(exposed))
        # Where nobody is counted, it is the homes that say so.
        on_homes = {self.land.towns[index].code for index in self._wet_homes}
        on_homes |= {code for code in homes if not exposed[code]}
        placed_on = [cast(PeopleBasis, homes[code].basis) if code in on_homes else "area" for code in exposed]
        return Placing(
            bases.overall(placed_on),
            bases.caveats(placed_on, sum(each.sparse_buildings for each in homes.values())),
            {source for code in on_homes for source in homes[code].sources},
        )

    def _lowest_cell(self, town: int) -> int:
        land = self.land
        cells = np.flatnonzero((land.town_of_cell == town) & (land.surface.terrain >= 0))
        if len(cells):
            return int(cells[land.surface.ground[cells].argmin()])
        middle = shapes.to_shape(land.towns[town].geom).representative_point()
        return int(land.cells(land.xy([(middle.x, middle.y)]))[0])

    @cached_property
    def source_ids(self) -> set[int | None]:
        land = self.land
        roads = land.streets.sources.tolist() if land.streets else []
        grounds = [terrain.source_id for terrain in land.surface.terrains]
        return {
            *self.hazard.source_ids,
            *roads,
            *grounds,
            *(town.source_id for town in land.towns),
            *rows.source_ids(self.shelters),
        }

    def about(self, *caveats: Text | str, sources: Iterable[int] = ()) -> Provenance:
        place = self.land.place
        none = Text(
            f"{place.name} designates no tsunami refuge in the loaded data.",
            f"登録されたデータには、{place.name}が指定した津波の避難場所がありません。",
        )
        walks = [ON_FOOT if self.land.streets else STRAIGHT]
        if not self.designates_refuges:
            walks.append(none)
        return provenance(
            {*self.source_ids, *sources}, [*self.hazard.caveats(place), *walks, *caveats], place
        )


@revisions.remembered(*TABLES, size=12)
def scene_of(code: str, hazard: Hazard) -> Scene:
    return Scene(study_area.land_of(code), hazard)
