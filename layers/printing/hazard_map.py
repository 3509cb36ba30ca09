"""The hazard map as a PDF: one sheet for the wall, and more only for an index that does not fit on it."""

from itertools import count

from geo.text import say
from layers.printing import symbols
from layers.printing.canvas import Sheet
from layers.printing.drawing import Drawing
from layers.printing.frame import Frame
from layers.printing.legend_panel import Panel, flow
from layers.printing.map_contents import Contents
from layers.printing.page import (
    COLUMN,
    GAP,
    bands,
    body_of,
    columns_of,
    draw_header,
    draw_rows,
    finished,
    run_on,
)
from layers.printing.paper import PAPERS, Box
from layers.printing.subject import Subject

# The shares of the sheet's height that the legend and the index may take below the map.
PANEL_SHARES = (0.12, 0.14, 0.16, 0.18, 0.2, 0.22, 0.24, 0.26)
POINTER_HEIGHT = 8


def hazard_map(subject: Subject, paper: str, orientation: str | None = None) -> bytes:
    sheet = Sheet(PAPERS[paper])
    orientation = orientation or _orientation(subject)
    sheet.add_page(orientation)
    draw_header(sheet, subject)
    # The frame decides what is in view, and that decides how much room the words leave for the frame.
    body = body_of(sheet)
    contents = Contents(subject, Frame.around(subject.area, body, sheet.paper.unit_mm))
    for attempt in count():
        alerts, notes, left = bands(sheet, contents, body_of(sheet))
        if attempt > 1 and left.height >= body.height:
            break
        body = left if attempt < 2 else min(body, left, key=lambda box: box.height)
        frame, columns = _divide(sheet, contents, body)
        contents = Contents(subject, frame)
    Drawing(sheet, contents.frame, contents).draw()
    draw_rows([*alerts, *notes])
    _panel(sheet, contents, columns)
    return finished(sheet, subject)


def _orientation(subject: Subject) -> str:
    """The frames are the shapes that the legend leaves."""
    boxes = [("landscape", 318, 215), ("portrait", 277, 275), ("landscape", 400, 160)]
    return min(boxes, key=lambda box: Frame.around(subject.area, Box(0, 0, *box[1:]), 1).scale)[0]


def _divide(sheet: Sheet, contents: Contents, body: Box) -> tuple[Frame, list[Box]]:
    """The frame, and columns beside or below it: whichever holds the index, and then shows the place larger."""
    layouts = []
    for share in PANEL_SHARES:
        panel = body._replace(y=body.bottom - share * sheet.h, height=share * sheet.h)
        layouts.append((body._replace(height=panel.y - body.y - 2), columns_of(panel)))
    if sheet.w > sheet.h:
        box = body._replace(width=body.width - COLUMN - GAP)
        layouts.append((box, [Box(box.right + GAP, body.y - 1.5, COLUMN, body.height + 1.5)]))
    panels = {width: Panel(sheet, contents, width) for width in {columns[0].width for _, columns in layouts}}
    rows = {width: (panel.legend(), panel.index()) for width, panel in panels.items()}

    def merit(layout: tuple[Frame, list[Box]]) -> tuple[float, ...]:
        frame, columns = layout
        legend, index = rows[columns[0].width]
        legend_over, over = (len(flow(each, _leaving_room(columns))[1]) for each in (legend, legend + index))
        return legend_over, bool(over), frame.scale, over, -frame.box.width * frame.box.height

    framed = [
        (Frame.around(contents.subject.area, box, sheet.paper.unit_mm), columns) for box, columns in layouts
    ]
    return min(framed, key=merit)


def _leaving_room(columns: list[Box]) -> list[Box]:
    """For the line that points to the next sheet."""
    return [*columns[:-1], columns[-1]._replace(height=columns[-1].height - POINTER_HEIGHT)]


def _panel(sheet: Sheet, contents: Contents, columns: list[Box]) -> None:
    panel = Panel(sheet, contents, columns[0].width)
    placed, rest = flow(panel.legend() + panel.index() + panel.unnumbered(), columns)
    if rest:
        placed, rest = flow(panel.legend() + panel.index(), _leaving_room(columns))
        text = say("The list of refuges goes on over the page.", "避難場所の一覧は次のページに続きます。")
        placed.append(
            (
                panel.paragraph(text, 2.9, symbols.NAVY, bold=True),
                columns[-1].x,
                columns[-1].bottom - POINTER_HEIGHT + 2,
            )
        )
        rest += panel.unnumbered()
    draw_rows(placed)
    run_on(sheet, contents.subject, rest, panel.width)
