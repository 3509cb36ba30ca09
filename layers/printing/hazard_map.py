"""The hazard map as a PDF: one sheet for the wall, and more only for an index that does not fit on it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from django.utils import timezone

from geo.models import Town
from geo.provenance import FICTIONAL
from geo.text import language, say
from layers.printing import symbols
from layers.printing.canvas import MUTED, WHITE, Pen, Sheet
from layers.printing.drawing import Drawing
from layers.printing.frame import Frame
from layers.printing.legend_panel import Panel, Row, flow
from layers.printing.map_contents import Contents
from layers.printing.paper import PAPERS, Box
from layers.printing.subject import Subject
from tsunami.water import Level

MARGIN = 10
GAP = 4
HEADER = 23
COLUMN = 78
# The shares of the sheet's height that the legend and the index may take below the map.
PANEL_SHARES = (0.12, 0.14, 0.16, 0.18, 0.2, 0.22, 0.24, 0.26)
POINTER_HEIGHT = 8


def hazard_map(subject: Subject, paper: str, orientation: str | None = None) -> bytes:
    sheet = Sheet(PAPERS[paper])
    orientation = orientation or _orientation(subject)
    sheet.add_page(orientation)
    _header(sheet, subject)
    # The frame decides what is in view, and that decides how much room the words leave for the frame.
    body = _body(sheet)
    contents = Contents(subject, Frame.around(subject.area, body, sheet.paper.unit_mm))
    for attempt in count():
        alerts, notes, left = _bands(sheet, contents, _body(sheet))
        if attempt > 1 and left.height >= body.height:
            break
        body = left if attempt < 2 else min(body, left, key=lambda box: box.height)
        frame, columns = _divide(sheet, contents, body)
        contents = Contents(subject, frame)
    Drawing(sheet, contents.frame, contents).draw()
    for row, x, y in (*alerts, *notes):
        row.draw(x, y)
    _panel(sheet, contents, columns, orientation)
    sheet.set_title(" ".join(filter(None, [_title(subject), _district(subject)])))
    sheet.set_lang(language.get())
    sheet.set_creator("Takadai")
    return sheet.finished()


def _orientation(subject: Subject) -> str:
    """The frames are the shapes that the legend leaves."""
    boxes = [("landscape", 318, 215), ("portrait", 277, 275), ("landscape", 400, 160)]
    return min(boxes, key=lambda box: Frame.around(subject.area, Box(0, 0, *box[1:]), 1).scale)[0]


def _title(subject: Subject) -> str:
    place = subject.place
    name = (place.parent.name if place.parent and place.kind == "ward" else "") + place.name
    title = say(f"{name} Tsunami Hazard Map", f"{name} 津波ハザードマップ")
    if place.fictional:
        title += say(" (fictional)", "（架空）")
    return title


def _district(subject: Subject) -> str:
    if isinstance(subject.district, Town):
        return say(f"Around {subject.district}", f"{subject.district} 周辺")
    return str(subject.district or "")


def _shown(subject: Subject) -> str:
    water = subject.water
    if water is None:
        return say("Around the plan's zones", "計画が定める区域とその周辺")
    if not isinstance(water, Level):
        return say(f"Official inundation map: {water.name}", f"公式の浸水想定「{water.name}」")
    level = f"T.P.{water.level_m:+g} m"
    named = water.name if level in water.name else f"{water.name} ({level})"
    if not subject.judged:
        return (
            say(
                f"Around the plan's zones. Depths at {named} are unknown",
                f"計画が定める区域とその周辺（{named} の浸水深は不明）",
            )
            if subject.zones_only
            else named
        )
    if water.wave_m is not None:
        named += say(
            f" (wave {water.wave_m:g} m + tide {water.tide_m:g} m)",
            f"（津波 {water.wave_m:g} m ＋ 潮位 {water.tide_m:g} m）",
        )
    if water.basis == "connected":
        return say(f"Land below {named} that is joined to the sea", f"{named} より低く、海とつながる土地")
    return say(f"Land below {named}", f"{named} より低い土地")


def _body(sheet: Sheet) -> Box:
    top = MARGIN + HEADER + 2
    return Box(MARGIN, top, sheet.w - 2 * MARGIN, sheet.h - MARGIN - top)


def _header(sheet: Sheet, subject: Subject) -> None:
    box = Box(MARGIN, MARGIN, sheet.w - 2 * MARGIN, HEADER)
    today = timezone.localdate()
    sheet.draw(box.shape, symbols.NAVY)
    advice = [
        say("After strong or long shaking, or a warning,", "強い揺れ・長い揺れ、津波警報のときは"),
        say("go to high ground at once.", "すぐに高い場所へ避難"),
        say(f"Made on {today.isoformat()}", f"{today.year}年{today.month}月{today.day}日 作成"),
    ]
    for text, y, size in zip(advice, (5, 11.3, 18.6), (3.2, 5.6, 2.8), strict=True):
        sheet.letter(
            text,
            box.right - 5,
            box.y + y,
            size,
            (255, 226, 110) if size > 3 else WHITE,
            anchor=1,
            bold=size > 3,
        )
    room = box.width - 16 - max(sheet.measure(advice[0], 3.2), sheet.measure(advice[1], 5.6))
    subtitle = " ｜ ".join(filter(None, [_district(subject), _shown(subject)]))
    for text, y, size in ((_title(subject), 8.2, 10), (subtitle, 18, 4.4)):
        sheet.letter(
            text, box.x + 5, box.y + y, min(size, room / sheet.measure(text, 1)), WHITE, bold=size > 5
        )


Placed = list[tuple[Row, float, float]]


def _bands(sheet: Sheet, contents: Contents, body: Box) -> tuple[Placed, Placed, Box]:
    """The alerts above the map, the caveats and credits below it, and the room between them."""
    panel = Panel(sheet, contents, body.width - 3)
    alerts = [
        _alert(sheet, panel.paragraph(text, 3.7, symbols.RED, 3, bold=True), body.width)
        for text in contents.alerts
    ]
    caveats = [each for each in contents.about["caveats"] if each != str(FICTIONAL)]
    notes = [
        *(panel.paragraph(say("• ", "・") + caveat, 2.55) for caveat in caveats),
        panel.paragraph(say("Sources: ", "出典: ") + " ／ ".join(_credits(contents)), 2.1, MUTED),
    ]
    top, foot = (sum(row.height for row in rows) for rows in (alerts, notes))
    below = Box(body.x, body.bottom - foot, body.width, foot + 1)
    between = Box(body.x, body.y + top, body.width, body.height - top - foot - 2)
    return flow(alerts, [body])[0], flow(notes, [below])[0], between


def _alert(sheet: Sheet, words: Row, width: float) -> Row:
    def draw(x: float, y: float) -> None:
        sheet.draw(Box(x, y, width, words.height + 2.4).shape, (255, 244, 240), Pen(symbols.RED, 0.3))
        words.draw(x, y + 1.2)

    return Row(words.height + 4.2, draw)


def _credits(contents: Contents) -> Iterator[str]:
    credited = defaultdict(list)
    for source in contents.about["sources"]:
        credited[source["credit"]].append(
            " ".join(filter(None, [source["title"], source["date"], source["accuracy"]]))
        )
    for credit, titles in credited.items():
        yield f"{credit} [{'; '.join(dict.fromkeys(titles))}]".strip()


def _divide(sheet: Sheet, contents: Contents, body: Box) -> tuple[Frame, list[Box]]:
    """The frame, and columns beside or below it: whichever holds the index, and then shows the place larger."""
    layouts = []
    for share in PANEL_SHARES:
        panel = body._replace(y=body.bottom - share * sheet.h, height=share * sheet.h)
        layouts.append((body._replace(height=panel.y - body.y - 2), _columns(panel)))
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


def _columns(box: Box) -> list[Box]:
    across = round(box.width / COLUMN)
    width = (box.width - GAP * (across - 1)) / across
    return [box._replace(x=box.x + number * (width + GAP), width=width) for number in range(across)]


def _panel(sheet: Sheet, contents: Contents, columns: list[Box], orientation: str) -> None:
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
        body = _body(sheet)
        across = int((body.width + GAP + 0.01) // (panel.width + GAP))
        columns = [
            body._replace(x=body.x + at * (panel.width + GAP), width=panel.width) for at in range(across)
        ]
    while True:
        for row, x, y in placed:
            row.draw(x, y)
        if not rest:
            return
        sheet.add_page(orientation)
        _header(sheet, contents.subject)
        # Even a row that is taller than a column is begun, so that the sheets come to an end.
        placed, rest = flow(
            [row._replace(height=min(row.height, columns[0].height / 2)) for row in rest], columns
        )
