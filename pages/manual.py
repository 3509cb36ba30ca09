"""Serves the manual's Markdown pages and pictures, so that they can be read with no network."""

import re
from itertools import pairwise
from pathlib import Path

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.safestring import SafeString
from django.views.decorators.http import require_safe
from markdown_it import MarkdownIt

from geo.text import say, speaking

# The officer's pages, in the order that they are needed.
CONTENTS = {
    "ja": ("ja/getting-started.md", "ja/map.md", "ja/incidents.md", "ja/record.md"),
    "en": ("getting-started.md", "map.md", "incidents.md", "record.md"),
}


@require_safe
def first_page(request: HttpRequest) -> HttpResponse:
    return redirect(f"/manual/{CONTENTS[say('en', 'ja')][0]}")


@require_safe
def page(request: HttpRequest, name: str) -> HttpResponse:
    path = settings.MANUAL / name
    if not re.fullmatch(r"([a-z]+/)?[a-z0-9-]+\.(md|png)", name) or not path.is_file():
        raise Http404
    if path.suffix == ".png":
        return HttpResponse(path.read_bytes(), "image/png")
    written_in = "ja" if name.startswith("ja/") else "en"
    wanted = request.GET.get("lang", written_in)
    if wanted != written_in and wanted in CONTENTS:
        own = CONTENTS[written_in]
        return redirect(f"/manual/{CONTENTS[wanted][own.index(name) if name in own else 0]}")
    context = {
        "title": _title(path),
        "text": _as_html(path.read_text("utf-8")),
        "contents": [(f"/manual/{each}", _title(settings.MANUAL / each)) for each in CONTENTS[written_in]],
    }
    with speaking(written_in):
        return render(request, "pages/manual.html", context)


def _title(path: Path) -> str:
    return path.read_text("utf-8").partition("\n")[0].removeprefix("# ")


def _as_html(markdown: str) -> SafeString:
    """Without its title, and with the anchors that GitHub gives headings."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse(markdown.partition("\n")[2])
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", re.sub(r"[^\w -]", "", following.content.lower()).replace(" ", "-"))
        elif token.type == "table_open":
            token.attrSet("tabindex", "0")
    return SafeString(parser.renderer.render(tokens, parser.options, {}))
