"""Draws the printed map's layers inside its frame, bottom layer first."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from geo.db import sql
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.text import say
from layers.printing import symbols
from layers.printing.background import ground
from layers.printing.canvas import INK, MUTED, RGB, WHITE, Pen, Sheet
from layers.printing.frame import Frame
from layers.printing.labels import Room, Spot, around
from layers.printing.map_contents import Contents
from layers.printing.paper import Box
from layers.tiles.road_tiles import MAJOR

ROADS = """
    SELECT highway = ANY(%(major)s) AS major, ST_AsBinary(ST_Collect(geom)) AS wkb FROM evacuation_road
    WHERE geom && ST_MakeEnvelope(%(west)s, %(south)s, %(east)s, %(north)s, 4326) AND NOT tunnel AND highway <> 'ferry'
      AND (%(minor)s OR highway = ANY(%(major)s) OR highway = 'tertiary')
    GROUP BY 1 ORDER BY 1
"""
# Metres of ground to a unit of paper, up to which each is drawn.
MINOR_ROADS_M = 70
EACH_CHOME_M = 14
CHOME = re.compile("(?<=.)[0-9０-９一二三四五六七八九十]{1,3}丁目$")
# Wide enough for the streets to show through.
CLOSE_HATCHING = 2.8
FURNITURE = 60, 16


class Drawing:
    def __init__(self, sheet: Sheet, frame: Frame, contents: Contents) -> None:
        self.sheet = sheet
        self.frame = frame
        self.contents = contents
        self.room = Room(frame.box)
        self.close = frame.unit_m <= EACH_CHOME_M
        self.own = frame.on_paper(contents.subject.outline)
        self.towns = self._on_paper(contents.towns)
        self.municipalities = self._on_paper(contents.municipalities)
        self.zones = self._on_paper(contents.zones)
        self.bands = [(name, frame.on_paper(area).buffer(0)) for name, area in contents.bands]

    def draw(self) -> None:
        sheet = self.sheet
        box = self.frame.box
        with sheet.within(box.shape):
            self._base()
            for zone, area in reversed(list(zip(self.contents.zones, self.zones, strict=True))):
                symbols.zone(
                    sheet,
                    area,
                    zone.purpose,
                    not self.contents.subject.judged,
                    CLOSE_HATCHING if self.close else 1.15,
                )
            self._ways()
            corner = self._quiet_corner()
            self.room.take(corner)
            self._facilities()
            self._guides()
            self._municipality_names()
            self._walking_times()
            self._town_names()
            self._furniture(corner)
        sheet.draw(box.shape, pen=Pen(INK, 0.3))

    def _on_paper(self, records: Iterable[Any]) -> np.ndarray:
        outlines = np.array([shapes.to_shape(record.geom) for record in records], object)
        return np.asarray(self.frame.on_paper(outlines))

    def _smooth(self, area: shapely.Geometry) -> shapely.Geometry:
        """Without the steps of the cells that it was worked out on."""
        radius = max(0.5, self.contents.scene.land.cell_m / self.frame.unit_m)
        seen = shapely.clip_by_rect(area, *self.frame.box.shape.buffer(10).bounds).buffer(0)
        return seen.buffer(radius, quad_segs=3).buffer(-2 * radius, quad_segs=3).buffer(radius, quad_segs=3)

    def _base(self) -> None:
        sheet = self.sheet
        frame = self.frame
        subject = self.contents.subject
        strips = [frame.on_paper(shapes.to_shape(zone.shore)) for zone in self.contents.zones if zone.shore]
        # Beyond a fictional city there is only sea.
        shores = [frame.box.shape] if subject.place.fictional else [strip.buffer(0.4) for strip in strips]
        found = ground(frame, subject.water, self.municipalities, self.own, shores)
        sheet.image(found.image, *frame.box)
        symbols.doubtful(sheet, found.doubtful)
        symbols.unknown(sheet, found.unknown)
        if frame.unit_m <= MINOR_ROADS_M:
            sheet.draw(self.towns, pen=Pen((190, 180, 196), 0.2 if self.close else 0.1, (0.5, 0.5)))
        asked = dict(zip(("west", "south", "east", "north"), frame.extent, strict=True))
        for row in sql.rows(ROADS, {**asked, "major": MAJOR, "minor": frame.unit_m <= MINOR_ROADS_M}):
            lines = frame.on_paper(shapely.from_wkb(bytes(row["wkb"])))
            width = float(np.clip(3.5 / frame.unit_m, 0.1, 0.5))
            if row["major"]:
                sheet.draw(lines, pen=Pen((150, 152, 156), 0.18 + 1.8 * width))
                if self.close:
                    sheet.draw(lines, pen=Pen(WHITE, 1.8 * width - 0.1))
            else:
                sheet.draw(lines, pen=Pen((188, 186, 184), width))
        wards = [each.parent_id == subject.place.code for each in self.contents.municipalities]
        sheet.draw(self.municipalities[np.array(wards, bool)], pen=Pen(symbols.BORDER.colour, 0.2))
        sheet.draw(self.own, pen=symbols.BORDER)
        if isinstance(subject.district, Town):
            sheet.draw(self._on_paper([subject.district]), pen=Pen(INK, 0.7))

    def _ways(self) -> None:
        """The lines where one walking time meets a longer one."""
        areas = [area for _, area in self.bands]
        if not areas:
            return
        inner = self._smooth(shapely.union_all(areas)).buffer(-0.35)
        for index in range(1, len(areas)):
            edge = self._smooth(shapely.union_all(areas[index:])).boundary
            if edge and not edge.is_empty:
                lines = shapely.get_parts(shapely.line_merge(edge.intersection(inner)))
                self.sheet.draw(lines[shapely.length(lines) > 5], pen=symbols.ISOCHRONE)

    def _quiet_corner(self) -> Box:
        """The corner where the scale bar hides least."""
        box = self.frame.box
        width, height = FURNITURE
        corners = [
            Box(x, y, width, height)
            for y in (box.bottom - height - 2, box.y + 2)
            for x in (box.right - width - 2, box.x + 2)
        ]
        refuges = self._on_paper(entry.facility for entry in self.contents.index if entry.number)
        matters = self._what_matters()
        return min(
            corners,
            key=lambda corner: (
                shapely.intersects(refuges, corner.shape).sum(),
                sum(shapely.clip_by_rect(area, *corner.shape.bounds).area for area in matters),
            ),
        )

    def _what_matters(self) -> list[shapely.Geometry]:
        return [self.own, *self.zones, *(area for _, area in self.bands)]

    def _facilities(self) -> None:
        """A number that has no room where its refuge stands moves aside, on a line."""
        sheet = self.sheet
        side = 2 * symbols.REFUGE_RADIUS - 0.3
        entries = [entry for entry in self.contents.index if entry.number]
        points = shapely.get_coordinates(self._on_paper(entry.facility for entry in entries)).tolist()
        alone = [sum(np.abs(np.subtract(points, point)).max(1) < side) == 1 for point in points]
        spots: list[Spot | None] = [
            self.room.find([point], side, side) if free else None
            for point, free in zip(points, alone, strict=True)
        ]
        for (x, y), spot in zip(points, spots, strict=True):
            if not spot:
                self.room.take(Box(x - 0.3, y - 0.3, 0.6, 0.6))
        for x, y in shapely.get_coordinates(self._on_paper(self.contents.speakers)):
            symbols.speaker(sheet, x, y)
        others = [entry for entry in self.contents.index if entry.placed and not entry.number]
        for entry, point in zip(others, self._on_paper(entry.facility for entry in others), strict=True):
            symbols.refuge(sheet, point.x, point.y, None, entry.certain)
            self.room.take(Box(point.x - 0.5, point.y - 0.5, 1, 1))
        for index, (x, y) in enumerate(points):
            if not spots[index]:
                spots[index] = spot = self.room.find(around(x, y, np.arange(3, 60, 1.0)), side, side)
                sheet.draw(shapely.LineString([(x, y), spot or (x, y)]), pen=Pen(symbols.GREEN, 0.16))
                sheet.draw(shapely.Point(x, y).buffer(0.5, quad_segs=3), symbols.GREEN, Pen(WHITE, 0.1))
        for entry, spot in zip(entries, spots, strict=True):
            if spot and entry.number:
                symbols.refuge(sheet, *spot, entry.number, entry.certain)
        reach = symbols.SPEAKER_RADIUS
        for x, y in shapely.get_coordinates(self._on_paper(self.contents.speakers)):
            self.room.take(Box(x - reach, y - reach, 2 * reach, 2 * reach))

    def _guides(self) -> None:
        """For a kind of map that draws more, before the names take the room that is left."""

    def _walking_times(self) -> None:
        for name, area in reversed(self.bands):
            text = name.replace(" ", say(" ", ""))
            placed = list[Spot]()
            pieces = shapes.polygons(area.intersection(self.frame.box.shape)).geoms
            for piece in sorted(pieces, key=lambda piece: -piece.area):
                # The label's middle stays on its band, so that it cannot be taken for its neighbour's.
                apart = (
                    s for s in _spots_in(piece) if all(np.hypot(*np.subtract(s, p)) > 45 for p in placed)
                )
                if piece.area > (40 if placed else 6) and (
                    spot := self.room.find(apart, symbols.walk_width(self.sheet, text), 3.6)
                ):
                    symbols.walk(self.sheet, text, *spot)
                    placed.append(spot)

    def _municipality_names(self) -> None:
        place = self.contents.place
        parents = {each.parent_id for each in self.contents.municipalities}
        for each, area in zip(self.contents.municipalities, self.municipalities, strict=True):
            if each.code != place.code and each.code not in parents:
                own = each.code in place.codes
                elsewhere = each.kind == "ward" and each.parent_id not in place.lineage
                name = (
                    Jurisdiction.objects.find(each.parent_id or "").name + each.name
                    if elsewhere
                    else each.name
                )
                self._name(name, [area], 4.2 if own else 3.6, INK if own else MUTED, 150, bold=own)

    def _town_names(self) -> None:
        """The chosen town first, then the larger. From afar, the 丁目 of a town share one name."""
        named = defaultdict(list)
        district = self.contents.subject.district
        for town, area in zip(self.contents.towns, self.towns, strict=True):
            if town == district:
                self._name(town.name, [area], 4.2, INK, 0, bold=True)
            elif town.jurisdiction_id in self.contents.place.codes or district:
                named[town.jurisdiction_id, town.name if self.close else CHOME.sub("", town.name)].append(
                    area
                )
        for (_, name), areas in sorted(named.items(), key=lambda item: -shapely.area(item[1]).sum()):
            self._name(name, areas, 2.7 if self.close else 2.5, (56, 64, 74), 14)

    def _name(
        self, name: str, areas: list[Any], size: float, colour: RGB, least: float, bold: bool = False
    ) -> None:
        if not name or shapely.area(areas).sum() <= least:
            return
        whole = shapely.union_all(shapely.buffer(areas, 0.1, quad_segs=1))
        seen = shapes.polygons(whole.intersection(self.frame.box.shape))
        if seen.area > least:
            spots = _spots_in(max(seen.geoms, key=lambda piece: piece.area))
            if spot := self.room.find(spots, self.sheet.measure(name, size) + 1.4, size + 1):
                self.sheet.letter(name, *spot, size, colour, anchor=0.5, bold=bold, halo=True)

    def _furniture(self, box: Box) -> None:
        sheet = self.sheet
        frame = self.frame
        sheet.draw(box.shape, WHITE, Pen(MUTED, 0.15))
        symbols.north_arrow(sheet, box.right - 5.5, box.y + 9)
        length_m = frame.bar_m(box.width - 20)
        left = box.x + 4
        edges = left + np.linspace(0, length_m / frame.unit_m, 5)
        for index, (start, end) in enumerate(pairwise(edges)):
            sheet.draw(
                Box(start, box.y + 7, end - start, 1.5).shape, WHITE if index % 2 else INK, Pen(INK, 0.15)
            )
        per, unit = (1000, "km") if length_m >= 1000 else (1, "m")
        marks = "0", f"{length_m / per / 2:g}", f"{length_m / per:g} {unit}"
        for mark, x in zip(marks, edges[::2], strict=True):
            sheet.letter(mark, x, box.y + 4.4, 2.5, anchor=0.5)
        paper = f"{sheet.paper.short_mm:g}×{sheet.paper.long_mm:g} mm"
        ratio = say(f"1:{frame.scale:,} at {paper}", f"縮尺 1:{frame.scale:,}（{paper}）")
        sheet.letter(ratio, left - 0.7, box.y + 12.6, 2.4)


def _spots_in(area: shapely.Polygon) -> list[Spot]:
    """Points of an area, from its heart outwards."""
    heart = shapely.maximum_inscribed_circle(area, 0.5)
    x, y = heart.coords[0]
    spots = np.array(list(around(x, y, np.arange(1.5, 22, 1.5))))
    return [(x, y) for x, y in spots[shapely.contains_xy(area, *spots.T)].tolist()]
