"""The legend and the index of refuges, as rows that flow down columns."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from typing import NamedTuple

import shapely

from geo.models import Jurisdiction, Town
from geo.text import say
from layers.legend import LEGEND
from layers.printing import background, symbols
from layers.printing.canvas import INK, MUTED, RGB, Pen, Sheet
from layers.printing.map_contents import Contents, IndexedRefuge
from layers.printing.paper import Box
from tsunami.models import Zone
from tsunami.water import Level

LEADING = 1.36
EDGE = Pen((130, 138, 146), 0.12)


class Row(NamedTuple):
    height: float
    draw: Callable[[float, float], None]
    # A heading is never left at the foot of a column.
    heads: bool = False


class Panel:
    def __init__(self, sheet: Sheet, contents: Contents, width: float) -> None:
        self.sheet = sheet
        self.contents = contents
        self.width = width

    def paragraph(
        self, text: str, size: float, colour: RGB = INK, indent: float = 0, bold: bool = False
    ) -> Row:
        lines = self.sheet.wrap(text, size, self.width - indent)

        def draw(x: float, y: float) -> None:
            for number, line in enumerate(lines):
                self.sheet.letter(
                    line, x + indent, y + (number + 0.5) * size * LEADING, size, colour, bold=bold
                )

        return Row(len(lines) * size * LEADING, draw)

    def heading(self, text: str) -> Row:
        def draw(x: float, y: float) -> None:
            self.sheet.letter(text, x, y + 3.4, 3.5, symbols.NAVY, bold=True)
            self.sheet.draw(Box(x, y + 6, self.width, 0.3).shape, symbols.NAVY)

        return Row(7.6, draw, heads=True)

    def legend(self) -> list[Row]:
        return [self.heading(say("Legend", "凡例")), *self._water_keys(), *self._other_keys()]

    def index(self) -> list[Row]:
        """The refuges that have a number."""
        rows = self.entries([entry for entry in self.contents.index if entry.number])
        none = self.paragraph(
            say("None can be shown in this map's area.", "この地図の範囲に示せる避難場所はありません。"), 2.9
        )
        return [self.heading(say("Tsunami refuges", "津波の避難場所")), *(rows or [none])]

    def unnumbered(self) -> list[Row]:
        rows = self.entries([entry for entry in self.contents.index if not entry.number])
        return rows and [self.heading(say("Other tsunami refuges", "その他の津波の避難場所")), *rows]

    def entries(self, entries: list[IndexedRefuge]) -> list[Row]:
        rows = []
        for number, (code, group) in enumerate(
            groupby(entries, lambda entry: self.contents.heading_of(entry.facility))
        ):
            if number or code != self.contents.place.code:
                title = self.paragraph(Jurisdiction.objects.find(code).name, 2.9, MUTED, bold=True)
                rows.append(title._replace(heads=True, height=4.2))
            rows += map(self._entry, group)
        return rows

    def _entry(self, entry: IndexedRefuge) -> Row:
        where = entry.facility.town if entry.placed else say("position unknown", "位置不明")
        name = entry.facility.name
        remarks = entry.remarks
        name += say(f" ({where})", f"（{where}）") if where and not entry.number else ""
        after = 5.4 + self.sheet.measure(name, 2.8) + 1.5
        beside = after + self.sheet.measure(remarks, 2.5) <= self.width
        title = self.paragraph(name, 2.8, indent=5.4)
        below = self.paragraph(remarks, 2.2, symbols.RED, indent=5.4)

        def draw(x: float, y: float) -> None:
            symbols.refuge(self.sheet, x + 2.1, y + 1.95, entry.number, entry.certain)
            title.draw(x, y)
            if remarks and beside:
                self.sheet.letter(remarks, x + after, y + 1.95, 2.5, symbols.RED, bold=True)
            elif remarks:
                below.draw(x, y + title.height)

        return Row(title.height + 0.6 + (below.height if remarks and not beside else 0), draw)

    def key(self, text: str, symbol: Callable[[Box], None]) -> Row:
        words = self.paragraph(text, 2.7, indent=13)

        def draw(x: float, y: float) -> None:
            symbol(Box(x, y + 0.1, 10.5, 3.5))
            words.draw(x, y)

        return Row(words.height + 1.1, draw)

    def _swatch(self, fill: RGB, pattern: Callable[[Sheet, shapely.Geometry], None] | None, box: Box) -> None:
        self.sheet.draw(box.shape, fill, EDGE)
        if pattern:
            pattern(self.sheet, box.shape)

    def _depths(self, x: float, y: float) -> None:
        self.sheet.letter(say("Depth of water", "浸水の深さ"), x, y + 1.8, 2.9, bold=True)
        for index, (low, high, rgb) in enumerate(reversed(LEGEND)):
            column, row = divmod(index, 4)
            box = Box(x + column * self.width / 2, y + 4.4 + row * 4, 10.5, 4)
            self.sheet.draw(box.shape, rgb, EDGE)
            if high is None:
                text = say(f"{low:g} m and over", f"{low:g} m 以上")
            else:
                text = (
                    say(f"{low:g}–{high:g} m", f"{low:g}〜{high:g} m")
                    if low
                    else say(f"Under {high:g} m", f"{high:g} m 未満")
                )
            self.sheet.letter(text, box.x + 13, box.y + 2, 2.7)

    def _water_keys(self) -> Iterator[Row]:
        subject = self.contents.subject
        if self.contents.shows_depths:
            yield Row(22, self._depths)
            if isinstance(subject.water, Level):
                text = say("May flood: within the heights' error", "浸水のおそれ（標高の誤差の範囲内）")
                yield self.key(text, partial(self._swatch, background.LAND, symbols.doubtful))
            text = say("Outside this scenario; may still flood", "想定の範囲外（浸水することもあります）")
            yield self.key(text, partial(self._swatch, background.LAND, None))
        text = say("Unknown: too little data to judge", "浸水するか不明（データ不足）")
        yield self.key(text, partial(self._swatch, background.LAND, symbols.unknown))
        yield self.key(say("Sea or river", "海・川"), partial(self._swatch, background.SEA, None))

    def _other_keys(self) -> Iterator[Row]:
        sheet = self.sheet
        contents = self.contents
        for purpose, zones in groupby(contents.zones, lambda zone: zone.purpose):
            pattern = partial(symbols.zone, purpose=purpose, hatched=not contents.subject.judged)
            names = say(", ", "、").join(dict.fromkeys(map(_zone_name, zones)))
            if len(names) > 80:
                names = names[:80] + "…"
            yield self.key(names, partial(self._swatch, background.LAND, pattern))
        refuges = {
            True: say("Tsunami refuge", "津波の避難場所"),
            False: say("Tsunami refuge, not known to be high enough", "避難場所（高さが足りるか未確認）"),
        }
        for certain, text in refuges.items():
            if any(entry.placed and entry.certain == certain for entry in contents.index):
                yield self.key(text, partial(self._refuge, certain))
        if any(entry.placed and not entry.number for entry in contents.index):
            yield self.key(
                str(contents.unnumbered_key), lambda box: symbols.refuge(sheet, *middle(box), None, True)
            )
        if contents.speakers:
            yield self.key(
                say("Warning speaker", "防災行政無線の屋外スピーカー"),
                lambda box: symbols.speaker(sheet, *middle(box)),
            )
        if contents.walked:
            out_of = contents.hazard.zone or say("the water", "浸水のおそれのある範囲")
            text = say(
                f"Time on foot out of {out_of}, or to a refuge",
                f"{out_of}の外か避難場所まで、歩いてかかる時間",
            )
            yield self.key(text, lambda box: symbols.walk(sheet, say("min", "○分"), *middle(box)))
        yield self.key(
            say(f"Border of {contents.place.name}", f"{contents.place.name}の境界"),
            partial(self._line, symbols.BORDER),
        )
        if isinstance(contents.subject.district, Town):
            yield self.key(str(contents.subject.district), partial(self._line, Pen(INK, 0.7)))

    def _refuge(self, certain: bool, box: Box) -> None:
        symbols.refuge(self.sheet, *middle(box), "", certain)

    def _line(self, pen: Pen, box: Box) -> None:
        _, y = middle(box)
        self.sheet.draw(shapely.LineString([(box.x, y), (box.right, y)]), pen=pen)


def flow(rows: list[Row], columns: list[Box]) -> tuple[list[tuple[Row, float, float]], list[Row]]:
    """Each row that fits with where it goes, and the rows that are left over."""
    placed = []
    at = 0
    for column in columns:
        y = column.y
        while at < len(rows):
            last = next((i for i in range(at, len(rows)) if not rows[i].heads), at)
            if y + sum(row.height for row in rows[at : last + 1]) > column.bottom:
                break
            placed.append((rows[at], column.x, y))
            y = y + rows[at].height
            at = at + 1
    return placed, rows[at:]


def _zone_name(zone: Zone) -> str:
    if zone.level_m is None:
        return zone.name
    return zone.name + say(f" (for T.P.{zone.level_m:+g} m)", f"（T.P.{zone.level_m:+g} m を想定）")


def middle(box: Box) -> tuple[float, float]:
    return box.x + box.width / 2, box.y + box.height / 2
