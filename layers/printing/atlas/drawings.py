"""Draws an atlas's maps: the overview with its sheets, and each district with its arrows, streets and landmarks."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.ops import substring

from facilities.models import Facility, Precision
from geo.db import sql
from layers.printing import symbols
from layers.printing.atlas.arrows import Start
from layers.printing.atlas.districts import District
from layers.printing.canvas import INK, WHITE, Pen, Sheet
from layers.printing.drawing import Drawing
from layers.printing.frame import Frame
from layers.printing.labels import around
from layers.printing.map_contents import Contents
from layers.printing.paper import Box
from layers.tiles.landmark_tiles import KINDS
from layers.tiles.road_tiles import MAJOR

STREETS = """
    SELECT name, ST_AsBinary(ST_LineMerge(ST_Collect(geom))) AS wkb FROM evacuation_road
    WHERE name <> '' AND NOT tunnel AND highway <> 'ferry'
      AND geom && ST_MakeEnvelope(%(west)s, %(south)s, %(east)s, %(north)s, 4326)
    GROUP BY name ORDER BY bool_or(highway = ANY(%(major)s)) DESC, sum(ST_Length(geom)) DESC
"""
# In units of paper.
LONGEST_ARROW = 24
SHORTEST_ARROW = 6
ARROWS_APART = 2
NAME_SIZE = 2.4
MOST_LANDMARKS = 40
SHEET_PEN = Pen(symbols.NAVY, 0.45)


class Overview(Drawing):
    def __init__(self, sheet: Sheet, frame: Frame, contents: Contents, districts: Sequence[District]) -> None:
        super().__init__(sheet, frame, contents)
        self.districts = districts

    def _guides(self) -> None:
        """Each sheet's outline and number."""
        for number, district in enumerate(self.districts, 1):
            outline = self.frame.on_paper(shapely.box(*district.frame.extent))
            if district.frame != self.frame and (
                district.walking or outline.area < self.frame.box.shape.area
            ):
                self.sheet.draw(
                    outline,
                    pen=SHEET_PEN if district.walking else SHEET_PEN._replace(width=0.25, dash=(2, 1.5)),
                )
                left, top, _, _ = outline.bounds
                if spot := self.room.find(around(left + 4, top + 3.5, range(1, 12)), 7, 6):
                    sheet_number(self.sheet, number, *spot)


def sheet_number(sheet: Sheet, number: int, x: float, y: float, size: float = 4) -> None:
    sheet.draw(Box(x - 0.85 * size, y - 0.65 * size, 1.7 * size, 1.3 * size).shape, symbols.NAVY)
    sheet.letter(str(number), x, y, size, WHITE, anchor=0.5, bold=True)


class DistrictMap(Drawing):
    def __init__(self, sheet: Sheet, frame: Frame, contents: Contents, starts: Sequence[Start]) -> None:
        super().__init__(sheet, frame, contents)
        self.starts = starts
        self.arrows = list[shapely.LineString]()

    def _ways(self) -> None:
        """Under the numbers. Where ways run together, one arrow stands for all."""
        for way in filter(None, (start.way for start in self.starts)):
            line = substring(self.frame.on_paper(way).simplify(0.4), 0, LONGEST_ARROW)
            if line.length >= SHORTEST_ARROW and not shapely.dwithin(line, self.arrows, ARROWS_APART).any():
                symbols.arrow(self.sheet, line)
                self.arrows.append(line)

    def _what_matters(self) -> list[shapely.Geometry]:
        return [self.frame.on_paper(start.point).buffer(LONGEST_ARROW) for start in self.starts]

    def _guides(self) -> None:
        for start in self.starts:
            x, y = self.frame.on_paper(start.point).coords[0]
            if start.way is None and (spot := self.room.find(around(x, y, (2, 4)), 3.4, 4.6)):
                symbols.climb(self.sheet, *spot)
        for x, y in shapely.get_coordinates(shapely.segmentize(self.arrows, 1)):
            self.room.take(Box(x - 0.8, y - 0.8, 1.6, 1.6))
        self._landmarks()
        self._street_names()

    def _landmarks(self) -> None:
        """A school is a landmark even if it is listed only as a shelter. A numbered refuge needs no second mark."""
        seen = Facility.objects.filter(geom__within=self.contents.view).exclude(precision=Precision.TOWN)
        schools = seen.filter(kind="shelter", name__endswith="学校")
        found = [
            *sorted(seen.filter(kind__in=KINDS), key=lambda each: (KINDS.index(each.kind), len(each.name))),
            *schools,
        ]
        numbered = {entry.facility.name for entry in self.contents.index}
        named = set[str]()
        for facility, point in zip(found, self._on_paper(found), strict=True):
            if len(named) == MOST_LANDMARKS or facility.name in named:
                continue
            marked = facility.name in numbered
            width = self.sheet.measure(facility.name, NAME_SIZE)
            gap = 2.6 if marked else 1.3
            beside = [(point.x + side * (width / 2 + gap), point.y) for side in (1, -1)]
            spots = [*beside, *((point.x, point.y + side * (gap + 1.6)) for side in (1, -1))]
            if spot := self.room.find(spots, width, NAME_SIZE + 0.4):
                if not marked:
                    symbols.landmark(self.sheet, point.x, point.y)
                self.sheet.letter(facility.name, *spot, NAME_SIZE, INK, anchor=0.5, bold=True, halo=True)
                named.add(facility.name)

    def _street_names(self) -> None:
        asked = dict(zip(("west", "south", "east", "north"), self.frame.extent, strict=True))
        for street in sql.rows(STREETS, {**asked, "major": MAJOR}):
            lines = self.frame.on_paper(shapely.from_wkb(bytes(street["wkb"]))).intersection(
                self.frame.box.shape
            )
            parts = [part for part in shapely.get_parts(lines) if part.length]
            for line in sorted(parts, key=lambda line: -line.length):
                if self._along(street["name"], line):
                    break

    def _along(self, name: str, line: shapely.LineString) -> bool:
        """Letters the name on the straight stretch nearest to the line's middle that has room."""
        width = self.sheet.measure(name, NAME_SIZE)
        room_to_slide = line.length - width
        for offset in sorted(
            np.arange(0, room_to_slide, 5), key=lambda offset: abs(offset - room_to_slide / 2)
        ):
            start, end = sorted(
                shapely.get_coordinates(
                    shapely.line_interpolate_point(line, [offset, offset + width])
                ).tolist()
            )
            letters = np.linspace(start, end, 2 * len(name) + 1)
            if math.dist(start, end) > 0.97 * width and self.room.find_all(letters, NAME_SIZE):
                x, y = letters[len(name)]
                with self.sheet.rotation(
                    -math.degrees(math.atan2(end[1] - start[1], end[0] - start[0])), x, y
                ):
                    self.sheet.letter(name, x, y, NAME_SIZE, (70, 60, 40), anchor=0.5, halo=True)
                return True
        return False
