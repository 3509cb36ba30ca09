"""Map symbols and colours, shared by the printed map and its legend."""

import numpy as np
import shapely
from shapely.ops import substring

from layers.printing.canvas import INK, WHITE, Pen, Sheet

NAVY = (20, 58, 92)
GREEN = (0, 122, 72)
RED = (176, 32, 24)
WALK = (0, 78, 170)
BORDER = Pen((70, 76, 86), 0.4, (2.2, 0.9, 0.05, 0.9))
ISOCHRONE = Pen(WALK, 0.22)
ARROW_HEAD = 2.8
REFUGE_RADIUS = 2.1
SPEAKER_RADIUS = 1.2
# By purpose. A zone is never filled with a colour that could be read as a depth.
ZONE_PENS = {
    "target": Pen((200, 20, 30), 0.5),
    "caution": Pen((112, 48, 160), 0.42, (1.4, 0.9)),
    "shore": Pen((150, 90, 0), 0.22),
}


def zone(sheet: Sheet, area: shapely.Geometry, purpose: str, hatched: bool, gap: float = 1.15) -> None:
    """Hatched on a map with no depths, where it is the main thing to see."""
    pen = ZONE_PENS[purpose]
    if hatched and purpose != "shore":
        sheet.hatch(area, Pen(pen.colour, 0.17 if purpose == "target" else 0.11), gap, rising=False)
    sheet.draw(area, pen=pen._replace(width=pen.width * (0.7 if hatched else 1)))


def unknown(sheet: Sheet, area: shapely.Geometry) -> None:
    sheet.hatch(area, Pen((172, 176, 182), 0.11), 2.0)


def doubtful(sheet: Sheet, area: shapely.Geometry) -> None:
    sheet.hatch(area, Pen((222, 150, 40), 0.36, (0.01, 0.85)), 1.2)


def refuge(sheet: Sheet, x: float, y: float, number: int | str | None, certain: bool) -> None:
    if number is None:
        dot = shapely.Point(x, y).buffer(0.65, quad_segs=3)
        sheet.draw(dot, GREEN if certain else WHITE, Pen(WHITE, 0.1) if certain else Pen(GREEN, 0.25))
        return
    disc = shapely.Point(x, y).buffer(REFUGE_RADIUS - 0.1, quad_segs=6)
    sheet.draw(disc, GREEN if certain else WHITE, Pen(WHITE, 0.2) if certain else Pen(GREEN, 0.35))
    size = 2.7 if len(str(number)) < 3 else 1.95
    sheet.letter(str(number), x, y, size, WHITE if certain else GREEN, anchor=0.5)


def speaker(sheet: Sheet, x: float, y: float) -> None:
    horn = [(-0.9, -0.4), (-0.25, -0.4), (0.7, -1), (0.7, 1), (-0.25, 0.4), (-0.9, 0.4)]
    sheet.draw(
        shapely.Polygon([(x + dx * SPEAKER_RADIUS, y + dy * SPEAKER_RADIUS) for dx, dy in horn]),
        NAVY,
        Pen(WHITE, 0.12),
    )


def walk(sheet: Sheet, text: str, x: float, y: float) -> None:
    half = walk_width(sheet, text) / 2 - 1.6
    sheet.draw(shapely.LineString([(x - half, y), (x + half, y)]).buffer(1.6), WHITE, Pen(WALK, 0.15))
    sheet.letter(text, x, y, 2.2, WALK, anchor=0.5, bold=True)


def walk_width(sheet: Sheet, text: str) -> float:
    return max(sheet.measure(text, 2.2) + 2, 3.4)


def north_arrow(sheet: Sheet, x: float, y: float) -> None:
    sheet.letter("N", x, y - 4.6, 3, anchor=0.5, bold=True)
    for side, fill in ((-1, INK), (1, WHITE)):
        sheet.draw(shapely.Polygon([(x, y - 2.6), (x + 2 * side, y + 5), (x, y + 3.4)]), fill, Pen(INK, 0.2))


def arrow(sheet: Sheet, line: shapely.LineString) -> None:
    """Its head is at the line's end."""
    tip = np.array(line.coords[-1])
    shaft = substring(line, 0, line.length - ARROW_HEAD)
    base = np.array(shaft.coords[-1])
    across = (tip - base)[::-1] * (0.45, -0.45)
    head = shapely.Polygon([tip, base + across, base - across])
    sheet.draw(shaft, pen=Pen(WHITE, 1.35))
    sheet.draw(head, WALK, Pen(WHITE, 0.25))
    sheet.draw(shaft, pen=Pen(WALK, 0.8))


def climb(sheet: Sheet, x: float, y: float) -> None:
    """A building, with an arrow up it."""
    sheet.draw(shapely.box(x - 1.5, y - 2.1, x + 1.5, y + 2.1), RED, Pen(WHITE, 0.2))
    upward = [(0, -1.6), (1.1, -0.1), (0.35, -0.1), (0.35, 1.6), (-0.35, 1.6), (-0.35, -0.1), (-1.1, -0.1)]
    sheet.draw(shapely.Polygon([(x + dx, y + dy) for dx, dy in upward]), WHITE)


def landmark(sheet: Sheet, x: float, y: float) -> None:
    sheet.draw(shapely.box(x - 0.7, y - 0.7, x + 0.7, y + 0.7), INK, Pen(WHITE, 0.15))
