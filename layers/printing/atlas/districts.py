"""Divides an atlas into sheets, and numbers its refuges across them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from facilities.derived_fields import positions
from geo.errors import BadParameter
from geo.text import say
from layers.printing.atlas.contents import AtlasContents
from layers.printing.atlas.cover import cover
from layers.printing.drawing import CHOME
from layers.printing.frame import Frame
from layers.printing.map_contents import IndexedRefuge
from layers.printing.paper import Box
from tsunami.heights import State

# A sheet whose list of refuges is too long is divided at the next scale.
WALKING_SCALES = (10000, 7500, 5000, 3000)
# A coast that takes no more sheets than this at the second scale is drawn at that one.
FEW_SHEETS = 10
# For the refuges on dry land that no walking sheet shows.
WIDE_SCALES = (25000, 15000, 7500)
MOST_SHEETS = 80
# The share of a sheet that counts as covered. The rest overlaps its neighbours, and shows where the ways lead.
CORE = 0.9
# No number is drawn this near the frame, in units of paper.
EDGE = 3
THINNED_M = 60
NAMED_TOWNS = 3


@dataclass
class District:
    frame: Frame
    name: str
    refuges: list[IndexedRefuge]
    # Whether it is at a walking scale, with arrows.
    walking: bool


class Divider:
    def __init__(
        self,
        contents: AtlasContents,
        box: Box,
        unit_mm: float,
        fits: Callable[[list[IndexedRefuge]], bool],
    ) -> None:
        """`fits` says whether a sheet has room to list these refuges."""
        self.contents = contents
        self.box = box
        self.unit_mm = unit_mm
        self.fits = fits
        self.placed = [entry for entry in contents.index if entry.placed]
        self.lonlat = positions(entry.facility for entry in self.placed)
        self.xy = contents.land.xy(self.lonlat)

    def districts(self) -> list[District]:
        contents = self.contents
        own = np.array([contents.is_own(entry.facility) for entry in self.placed], bool)
        dry = contents.scene.states_at(self.lonlat) == State.DRY
        flooded = np.unique(np.round(contents.flooded_xy / THINNED_M), axis=0) * THINNED_M
        everyone = np.ones(len(self.placed), bool)
        to_cover = np.vstack([flooded, self.xy[own & ~dry]])
        found = list(self._sheets(to_cover, WALKING_SCALES[1:], everyone, True))
        if len(found) > FEW_SHEETS:
            found = min(found, list(self._sheets(to_cover, WALKING_SCALES, everyone, True)), key=len)
        shown = {entry.facility.pk for district in found for entry in district.refuges}
        rest = own & np.array([entry.facility.pk not in shown for entry in self.placed], bool)
        tried = [list(self._sheets(self.xy[rest], WIDE_SCALES[first:], rest, False)) for first in (0, 1)]
        fewest = min(tried, key=len)
        found += fewest
        if len(found) > MOST_SHEETS:
            raise BadParameter(
                "jurisdiction",
                say(
                    f"It would take {len(found)} sheets, and {MOST_SHEETS} is the most. Print it by ward or by zone, or on A3.",
                    f"{len(found)} 枚になり、上限の {MOST_SHEETS} 枚を超えます。区や区域ごとに分けるか、A3 で印刷してください。",
                ),
            )
        return self._numbered(found)

    def _sheets(
        self, xy: np.ndarray, scales: Sequence[int], listed: np.ndarray, walking: bool
    ) -> Iterator[District]:
        """`listed` marks the refuges that these sheets number."""
        scale, *larger = scales
        size_m = np.array([self.box.width, self.box.height]) * CORE * scale * self.unit_mm / 1000
        for window in cover(xy, size_m):
            [[lon, lat]] = self.contents.land.lonlat(window.centre[None])
            frame = Frame.at(lon, lat, self.box, scale, self.unit_mm)
            seen = shapely.contains(self.box.shape.buffer(-EDGE), frame.on_paper(shapely.points(self.lonlat)))
            refuges = self._in_order([self.placed[index] for index in np.flatnonzero(seen & listed)])
            if larger and not self.fits(refuges):
                yield from self._sheets(xy[window.points], larger, listed, walking)
            else:
                yield District(frame, self._name(xy[window.points]), refuges, walking)

    def _in_order(self, refuges: list[IndexedRefuge]) -> list[IndexedRefuge]:
        """The place's own first, ward by ward. Then by number, or before there are any from west to east."""

        def order(entry: IndexedRefuge) -> tuple[bool, str, float]:
            assert entry.facility.geom
            code = self.contents.heading_of(entry.facility)
            return code not in self.contents.place.codes, code, entry.number or entry.facility.geom.x

        return sorted(refuges, key=order)

    def _numbered(self, districts: list[District]) -> list[District]:
        """A refuge that two sheets show has one number."""
        numbers: dict[int, int] = {}
        for district in districts:
            district.refuges = self._in_order(
                [
                    entry._replace(number=numbers.setdefault(entry.facility.pk, len(numbers) + 1))
                    for entry in district.refuges
                ]
            )
        return districts

    def _name(self, xy: np.ndarray) -> str:
        """After the towns that hold the most of what it was placed for."""
        land = self.contents.land
        towns = [land.towns[index] for index in land.town_of_cell[land.cells(xy)] if index >= 0]
        names = Counter(CHOME.sub("", town.name) for town in towns if town.name)
        return say(", ", "、").join(name for name, _ in names.most_common(NAMED_TOWNS))
