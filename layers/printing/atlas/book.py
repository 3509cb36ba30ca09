"""Lays out the atlas as a PDF. Every sheet has the legend, the caveats and the QR code, so each can be handed out alone."""

import numpy as np
import segno
import shapely

from geo.db import revisions
from geo.installation.figures import is_local, public_address
from geo.text import say
from layers.printing import page, symbols
from layers.printing.atlas.arrows import Arrows
from layers.printing.atlas.contents import AtlasContents, SheetContents
from layers.printing.atlas.districts import District, Divider
from layers.printing.atlas.drawings import DistrictMap, Overview, sheet_number
from layers.printing.canvas import INK, MUTED, Sheet
from layers.printing.frame import Frame
from layers.printing.legend_panel import Panel, Row, flow, middle
from layers.printing.map_contents import IndexedRefuge
from layers.printing.page import COLUMN, GAP
from layers.printing.paper import PAPERS, Box
from layers.printing.subject import Subject

QR_SIDE = 24
LEGEND_HEIGHTS = range(QR_SIDE + 2, 90, 2)


def atlas(subject: Subject, paper: str, site: str) -> bytes:
    """`site` is the address by which Takadai was reached, for want of a public one."""
    with revisions.read_once():
        return Book(subject, paper, public_address(subject.place.code) or site).written()


class Book:
    def __init__(self, subject: Subject, paper: str, site: str) -> None:
        self.subject = subject
        self.site = site
        self.sheet = sheet = Sheet(PAPERS[paper])
        sheet.add_page("landscape")
        self.unit_mm = sheet.paper.unit_mm
        body = page.body_of(sheet)
        whole = subject.area if subject.district else subject.outline
        self.contents = AtlasContents(subject, Frame.around(whole, body, self.unit_mm))
        alerts, notes, body = page.bands(sheet, self.contents, body, compact=True)
        legend, foot = self._legend(body)
        self.on_every_sheet = [*alerts, *notes, *legend]
        self.qr_box = foot._replace(x=foot.right - COLUMN, width=COLUMN)
        self.map_box = Box(body.x, body.y, body.width - COLUMN - GAP, foot.y - body.y - 2)
        self.list_box = Box(self.map_box.right + GAP, body.y - 1.5, COLUMN, self.map_box.height + 1.5)
        self.panel = Panel(sheet, self.contents, COLUMN)

    def written(self) -> bytes:
        districts = Divider(self.contents, self.map_box, self.unit_mm, self._fits).districts()
        self._overview(districts)
        arrows = Arrows(self.contents)
        for number, district in enumerate(districts, 1):
            self.sheet.add_page(same=True)
            frame = district.frame
            if district.walking:
                contents = SheetContents(self.subject, frame, district.refuges)
                DistrictMap(self.sheet, frame, contents, list(arrows.on(frame))).draw()
            else:
                Overview(self.sheet, frame, self._dotted(frame, district.refuges), districts).draw()
            name = say(f"Sheet {number}  {district.name}", f"地区別 {number}　{district.name}")
            self._finish_sheet(name, self._refuge_rows(district.refuges))
        return page.finished(self.sheet, self.subject)

    def _dotted(self, frame: Frame, numbered: list[IndexedRefuge]) -> SheetContents:
        """With the place's other refuges as dots."""
        shown = {entry.facility.pk for entry in numbered}
        own = [entry for entry in self.contents.index if self.contents.is_own(entry.facility)]
        return SheetContents(
            self.subject, frame, numbered + [entry for entry in own if entry.facility.pk not in shown]
        )

    def _overview(self, districts: list[District]) -> None:
        covered = shapely.union_all([shapely.box(*district.frame.extent) for district in districts])
        frame = Frame.around(covered if districts else self.subject.area, self.map_box, self.unit_mm)
        Overview(self.sheet, frame, self._dotted(frame, []), districts).draw()
        panel = self.panel
        rows = [
            panel.heading(say("District sheets", "地区別の図")),
            *map(self._sheet_row, range(1, len(districts) + 1), districts),
        ]
        if not districts:
            rows.append(
                panel.paragraph(
                    say(
                        "There is no flooded land or refuge to show.",
                        "示せる浸水範囲も避難場所もありません。",
                    ),
                    2.9,
                )
            )
        if unplaced := [entry for entry in self.contents.index if not entry.placed]:
            rows += [
                panel.heading(say("Refuges with no known position", "位置を示せない避難場所")),
                *panel.entries(unplaced),
            ]
        self._finish_sheet(say("Overview", "全体図"), rows)

    def _sheet_row(self, number: int, district: District) -> Row:
        words = self.panel.paragraph(district.name or self.subject.place.name, 2.8, indent=7)

        def draw(x: float, y: float) -> None:
            sheet_number(self.sheet, number, x + 2.6, y + 2, 2.7)
            words.draw(x, y)

        return Row(words.height + 1, draw)

    def _refuge_rows(self, refuges: list[IndexedRefuge]) -> list[Row]:
        none = say(
            "None is on record on this sheet. Go to high ground, or up a strong building.",
            "この図の範囲には、登録された避難場所がありません。高台か、丈夫な建物の高い階へ逃げてください。",
        )
        rows = self.panel.entries(refuges) or [self.panel.paragraph(none, 2.9)]
        return [self.panel.heading(say("Tsunami refuges", "この図の津波の避難場所")), *rows]

    def _fits(self, refuges: list[IndexedRefuge]) -> bool:
        # An entry is shorter once it has a number, and any number is as wide as another.
        return not flow(self._refuge_rows([entry._replace(number=1) for entry in refuges]), [self.list_box])[
            1
        ]

    def _finish_sheet(self, name: str, rows: list[Row]) -> None:
        page.draw_header(self.sheet, self.subject, name)
        placed, rest = flow(rows, [self.list_box])
        page.draw_rows([*self.on_every_sheet, *placed])
        self._qr_code()
        page.run_on(self.sheet, self.subject, rest, COLUMN, name + say(" (continued)", "（続き）"))

    def _legend(self, body: Box) -> tuple[page.Placed, Box]:
        """Along the foot of the map, as low as it fits. Also the box that it shares with the QR code."""
        room = body._replace(width=body.width - COLUMN - GAP)
        panel = Panel(self.sheet, self.contents, page.columns_of(room)[0].width)
        rows = [*panel.legend()[1:], *self._own_keys(panel)]
        for height in LEGEND_HEIGHTS:
            foot = body._replace(y=body.bottom - height, height=height)
            placed, rest = flow(rows, page.columns_of(foot._replace(width=room.width)))
            if not rest:
                break
        return placed, foot

    def _own_keys(self, panel: Panel) -> list[Row]:
        def arrow(box: Box) -> None:
            _, y = middle(box)
            symbols.arrow(self.sheet, shapely.LineString([(box.x + 0.5, y), (box.right, y)]))

        keys = {
            say("The way to set out", "逃げる方向"): arrow,
            say(
                "Too far to walk: go up a tall building", "高台は遠いため、近くの高い建物の上へ"
            ): lambda box: symbols.climb(self.sheet, *middle(box)),
            say("Landmark", "目印になる施設"): lambda box: symbols.landmark(self.sheet, *middle(box)),
        }
        return (
            [panel.key(text, symbol) for text, symbol in keys.items()]
            if len(self.contents.flooded_xy)
            else []
        )

    def _qr_code(self) -> None:
        box = self.qr_box
        address = f"{self.site}/go/"
        modules = np.array(segno.make_qr(address, error="m").matrix, bool)
        side = QR_SIDE / len(modules)
        rows, columns = np.nonzero(modules)
        squares = shapely.union_all(shapely.box(columns, rows, columns + 1, rows + 1))
        self.sheet.draw(shapely.transform(squares, lambda xy: xy * side + (box.x + 2, box.y + 1)), INK)
        words = Panel(self.sheet, self.contents, box.width - QR_SIDE - 6)
        rows_of_text = [
            words.paragraph(
                say("Where to go from where you stand", "いまいる場所の避難先を調べる"),
                3,
                symbols.NAVY,
                bold=True,
            ),
            words.paragraph(address, 2.3, MUTED),
        ]
        if is_local(address):
            local = say(
                "It opens on the server alone. Set the residents' address before handing this out.",
                "このアドレスは住民からは開けません。配布の前に「想定と数値」で住民向けのアドレスを設定してください。",
            )
            rows_of_text.append(words.paragraph(local, 2.3, symbols.RED, bold=True))
        page.draw_rows(flow(rows_of_text, [Box(box.x + QR_SIDE + 6, box.y, words.width, 2 * box.height)])[0])
