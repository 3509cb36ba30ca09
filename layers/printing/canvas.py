"""A PDF canvas for shapes and selectable text, measured from the top left corner."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import shapely
from fpdf import FPDF

from layers.printing.font import Producer, use_font
from layers.printing.paper import Paper

RGB = tuple[int, int, int]
INK = (28, 38, 48)
MUTED = (84, 96, 108)
WHITE = (255, 255, 255)
PT_A_MM = 72 / 25.4
# A word of Latin letters stays whole, and no line starts with closing punctuation or ends with an opening bracket.
UNBROKEN = re.compile(r"[（「《(]*(?:[!-~©]{1,30}|.)[、。）」》・ー]* *")


class Pen(NamedTuple):
    colour: RGB
    width: float
    dash: tuple[float, ...] = ()


class Sheet(FPDF):
    """Shapes are written as PDF operators: a city has too many for fpdf2's own drawing objects."""

    def __init__(self, paper: Paper) -> None:
        size = paper.short_mm / paper.unit_mm, paper.long_mm / paper.unit_mm
        super().__init__(unit=PT_A_MM * paper.unit_mm, format=size)
        self.paper = paper
        self.set_auto_page_break(False)
        self.face = use_font(self)

    def finished(self) -> bytes:
        return bytes(self.output(output_producer_class=Producer))

    def printable(self, text: str) -> str:
        """A letter that the font lacks is shown as 〓, as printers do, and never dropped."""
        return "".join(letter if ord(letter) in self.face.cmap else "〓" for letter in " ".join(text.split()))

    def measure(self, text: str, size: float) -> float:
        return float(sum(self.face.cw[ord(letter)] for letter in self.printable(text)) * size / 1000)

    def wrap(self, text: str, size: float, width: float) -> list[str]:
        lines = [""]
        for word in UNBROKEN.findall(self.printable(text)):
            if lines[-1] and self.measure(lines[-1] + word, size) > width:
                lines.append("")
            lines[-1] += word
        return lines

    def letter(
        self,
        text: str,
        x: float,
        y: float,
        size: float,
        colour: RGB = INK,
        *,
        anchor: float = 0,
        bold: bool = False,
        halo: bool = False,
    ) -> None:
        """One line, with its middle at `y`. An anchor of 0.5 centres it on `x`, and 1 ends it there."""
        x, y = x - anchor * self.measure(text, size), y + 0.37 * size
        if halo:
            # Its empty replacement text keeps the halo out of what a reader selects.
            self._out("/Span <</ActualText ()>> BDC")
            self._set(text, x, y, size, f"{self._pen(Pen(WHITE, 0.26 * size))} 1 Tr")
            self._out("EMC")
        weight = f"{self._pen(Pen(colour, 0.04 * size))} 2 Tr" if bold else ""
        self._set(text, x, y, size, f"{_colour(colour)} rg {weight}")

    def draw(self, shapes: Any, fill: RGB | None = None, pen: Pen | None = None) -> None:
        """A geometry, or an array of them."""
        if path := self._path(shapes):
            paint = "B*" if fill and pen else "f*" if fill else "S"
            self._out(f"q {_colour(fill or WHITE)} rg {self._pen(pen) if pen else ''}\n{path} {paint} Q")

    def hatch(self, area: shapely.Geometry, pen: Pen, gap: float, rising: bool = True) -> None:
        if area.is_empty:
            return
        left, top, right, bottom = area.bounds
        run = bottom - top
        ends = (bottom, top) if rising else (top, bottom)
        lines = [[(x, ends[0]), (x + run, ends[1])] for x in np.arange(left - run, right, gap)]
        with self.within(area):
            self.draw(shapely.linestrings(lines), pen=pen)

    @contextmanager
    def within(self, area: shapely.Geometry) -> Iterator[None]:
        self._out(f"q {self._path(area)} W* n")
        yield
        self._out("Q")

    def _set(self, text: str, x: float, y: float, size: float, state: str) -> None:
        self._out(f"q {state}")
        self.set_font_size(size * self.k)
        # The font is part of the state that the last Q threw away.
        self.current_font_is_set_on_page = False
        self.text(x, y, self.printable(text))
        self._out("Q")

    def _pen(self, pen: Pen) -> str:
        dash = " ".join(f"{length * self.k:.2f}" for length in pen.dash)
        return f"{_colour(pen.colour)} RG {pen.width * self.k:.2f} w 1 J 1 j [{dash}] 0 d"

    def _path(self, shapes: Any) -> str:
        parts = shapely.get_parts(shapely.get_parts(shapes))
        lines = parts[shapely.get_dimensions(parts) == 1]
        steps = []
        for strokes, ending in ((shapely.get_rings(parts), " l h"), (lines, " l")):
            for stroke in strokes[~shapely.is_empty(strokes)]:
                points = shapely.get_coordinates(stroke) * (self.k, -self.k) + (0, self.h_pt)
                first, *rest = (f"{x:.2f} {y:.2f}" for x, y in points.tolist())
                steps.append(f"{first} m {' l '.join(rest)}{ending}")
        return "\n".join(steps)


def _colour(rgb: RGB) -> str:
    return " ".join(f"{channel / 255:.3f}" for channel in rgb)
