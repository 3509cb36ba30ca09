"""The page that lists every layer with its addresses, its credit and a preview."""

import math
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from geo.db import sql
from geo.exports.gis_formats import FORMATS
from geo.models import Jurisdiction
from layers import catalog, features
from layers.http_cache import public, site
from layers.layer import Layer
from layers.ogc import documents
from layers.ogc.views import catalog_version
from layers.selection import Selection, select
from pages import place_list

WIDTH = 240
HEIGHT = 160
MOST_SHAPES = 6000
DRAWN = """
    SELECT ST_AsSVG(ST_Simplify(ST_TransScale(it.geom, -%(west)s, -%(north)s, %(across)s, %(down)s), 0.3, true), 0, 1) AS svg
    {rows} AND it.geom IS NOT NULL LIMIT {most}
"""


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    listed = [place for place in place_list.offered(request.GET.get("jurisdiction")) if place["towns"]]
    code = request.GET.get("jurisdiction", place_list.start(listed, place_list.own_code(request)) or "")
    chosen = next((place for place in listed if place["code"] == code), None)
    asked = {"jurisdiction": code} if chosen else {}
    entries = [_entry(site(request), select(layer, asked)) for layer in catalog.layers()]
    context = {
        "site": site(request),
        "places": listed,
        "chosen": chosen,
        "query": f"?{urlencode(asked)}" if asked else "",
        "layers": [entry for entry in entries if entry["count"] or not entry["slug"]],
        "formats": FORMATS.values(),
        "fictional": any(entry["fictional"] for entry in entries),
    }
    return render(request, "pages/layer-directory.html", context)


def _entry(address: str, selection: Selection) -> dict[str, Any]:
    layer = selection.layer
    root = f"{address}/ogc"
    about = layer.provenance()
    return {
        "name": layer.name,
        "title": str(layer.title),
        "count": features.count(selection),
        "credit": layer.attribution(),
        "notes": [
            *map(str, layer.caveats),
            *dict.fromkeys(source["note"] for source in about["sources"] if source["note"]),
        ],
        "fictional": about["fictional"],
        "features": f"{root}/collections/{layer.name}",
        "tiles": documents.tile_template(root, layer),
        "slug": layer.scenario,
        "drawn": bool(layer.extent()),
    }


@public(version=catalog_version)
def preview(request: HttpRequest, name: str) -> HttpResponse:
    layer = catalog.find(name)
    asked = request.GET.dict()
    selection = select(layer, asked)
    extent = layer.extent()
    land = []
    if "jurisdiction" in asked:
        place = Jurisdiction.objects.find(asked["jurisdiction"])
        extent = list(place.geom.extent) if place.geom else extent
        land = _drawn(select(catalog.find("jurisdictions"), {"code": place.code}), extent)
    context = {"layer": layer, "land": land, "shapes": _drawn(selection, extent), "size": (WIDTH, HEIGHT)}
    return render(request, "pages/layer-preview.svg", context, "image/svg+xml")


def _drawn(selection: Selection, extent: list[float] | None) -> list[str]:
    """As SVG path data, fitted to the picture."""
    west, south, east, north = extent or documents.JAPAN
    narrowing = math.cos(math.radians(north))
    down = 0.92 * min(WIDTH / max((east - west) * narrowing, 1e-3), HEIGHT / max(north - south, 1e-3))
    corner = {
        "west": (west + east - WIDTH / down / narrowing) / 2,
        "north": (south + north + HEIGHT / down) / 2,
    }
    statement = DRAWN.format(rows=selection.rows_sql, most=MOST_SHAPES)
    return [
        _path(selection.layer, row["svg"])
        for row in sql.rows(
            statement, {**selection.values, **corner, "across": down * narrowing, "down": down}
        )
    ]


def _path(layer: Layer, svg: str) -> str:
    """A point is a line of no length, which a round cap makes a dot."""
    return "M{1} {3}h0".format(*svg.split('"')) if layer.geometry == "Point" else svg
