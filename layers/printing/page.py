"""What every printed page has: its header, the alerts above the map, and the caveats and credits below it."""

import re
from collections import defaultdict
from collections.abc import Iterator

from django.utils import timezone

from geo.imports import engine
from geo.models import Jurisdiction, Source, Town
from geo.provenance import FICTIONAL
from geo.text import language, say
from layers.printing import symbols
from layers.printing.canvas import MUTED, WHITE, Pen, Sheet
from layers.printing.legend_panel import Panel, Row, flow
from layers.printing.map_contents import Contents
from layers.printing.paper import Box
from layers.printing.subject import Subject
from tsunami.water import Level, Simulated

MARGIN = 10
GAP = 4
HEADER = 23
COLUMN = 78


def title_of(subject: Subject) -> str:
    place = subject.place
    name = (place.parent.name if place.parent and place.kind == "ward" else "") + place.name
    title = say(f"{name} Tsunami Hazard Map", f"{name} 津波ハザードマップ")
    if place.fictional:
        title += say(" (fictional)", "（架空）")
    return title


def district_of(subject: Subject) -> str:
    if isinstance(subject.district, Town):
        return say(f"Around {subject.district}", f"{subject.district} 周辺")
    return str(subject.district or "")


def _shown(subject: Subject) -> str:
    water = subject.water
    if water is None:
        return say("Around the plan's zones", "計画が定める区域とその周辺")
    if isinstance(water, Simulated):
        return say(
            f"Simulation, not an official map: {water.name}",
            f"シミュレーション「{water.name}」（公式の想定ではありません）",
        )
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


def body_of(sheet: Sheet) -> Box:
    top = MARGIN + HEADER + 2
    return Box(MARGIN, top, sheet.w - 2 * MARGIN, sheet.h - MARGIN - top)


def draw_header(sheet: Sheet, subject: Subject, part: str = "") -> None:
    """`part` names the sheet, where there are several."""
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
    subtitle = " ｜ ".join(filter(None, [part or district_of(subject), _shown(subject)]))
    for text, y, size in ((title_of(subject), 8.2, 10), (subtitle, 18, 4.4)):
        sheet.letter(
            text, box.x + 5, box.y + y, min(size, room / sheet.measure(text, 1)), WHITE, bold=size > 5
        )


Placed = list[tuple[Row, float, float]]


def bands(sheet: Sheet, contents: Contents, body: Box, compact: bool = False) -> tuple[Placed, Placed, Box]:
    """The alerts above the map, the caveats and credits below it, and the room between them.

    `compact` runs the alerts together, and the caveats.
    """
    panel = Panel(sheet, contents, body.width - 3)
    warnings = contents.alerts
    caveats = [say("• ", "・") + each for each in contents.about["caveats"] if each != str(FICTIONAL)]
    if compact:
        warnings, caveats = ([" ".join(texts)] if texts else [] for texts in (warnings, caveats))
    alerts = [
        _alert(sheet, panel.paragraph(text, 3.7, symbols.RED, 3, bold=True), body.width) for text in warnings
    ]
    notes = [
        *(panel.paragraph(caveat, 2.55) for caveat in caveats),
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
    """Each publisher once, with the dates of its data. A file's name means nothing to a resident."""
    credited = defaultdict(list)
    for source in Source.objects.filter(pk__in=filter(None, contents.source_ids)).order_by("key"):
        credited[source.credit or _described(source)].append(source.date)
    for credit, dates in credited.items():
        known = ", ".join(sorted(set(filter(None, dates))))
        yield credit + say(f" ({known})", f"（{known}）") if known else credit


def _described(source: Source) -> str:
    """By its title, unless that is a file's name: then by whose it is and what it holds."""
    if not re.search(r"\.[A-Za-z0-9]{2,8}$", source.title):
        return source.title
    kind, owner, _ = [*source.key.split(":"), "", ""][:3]
    importer = engine.importers().get(kind)
    whose = Jurisdiction.objects.filter(code=owner).values_list("name", flat=True).first()
    what = str(importer.label) if importer and importer.label else say("Other data", "その他の資料")
    return f"{whose} {what}" if whose else what


def columns_of(box: Box) -> list[Box]:
    across = round(box.width / COLUMN)
    width = (box.width - GAP * (across - 1)) / across
    return [box._replace(x=box.x + number * (width + GAP), width=width) for number in range(across)]


def run_on(sheet: Sheet, subject: Subject, rows: list[Row], width: float, part: str = "") -> None:
    """Adds as many pages as it takes to hold these rows, which are of this width."""
    body = body_of(sheet)
    across = int((body.width + GAP + 0.01) // (width + GAP))
    columns = [body._replace(x=body.x + at * (width + GAP), width=width) for at in range(across)]
    while rows:
        sheet.add_page(same=True)
        draw_header(sheet, subject, part)
        # Even a row that is taller than a column is begun, so that the sheets come to an end.
        placed, rows = flow([row._replace(height=min(row.height, body.height / 2)) for row in rows], columns)
        draw_rows(placed)


def draw_rows(placed: Placed) -> None:
    for row, x, y in placed:
        row.draw(x, y)


def finished(sheet: Sheet, subject: Subject) -> bytes:
    sheet.set_title(" ".join(filter(None, [title_of(subject), district_of(subject)])))
    sheet.set_lang(language.get())
    sheet.set_creator("Takadai")
    return sheet.finished()
