"""The depth tiles as a WMTS service."""

import re
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from geo.errors import BadParameter
from geo.text import say
from layers import catalog
from layers.http_cache import as_tile, public, site
from layers.ogc import documents
from layers.tiles import depth_images
from layers.tiles.mercator import Tile
from layers.tiles.views import MAP_TABLES, water_named

FINEST_ZOOM = 18


class DepthLayer(NamedTuple):
    name: str
    title: str
    abstract: str
    extent: list[float]
    path: str


def depth_layers() -> list[DepthLayer]:
    return [
        DepthLayer(
            f"depth-{layer.scenario}",
            str(layer.title),
            " ".join([*layer.provenance()["caveats"], layer.attribution()]),
            layer.extent() or documents.JAPAN,
            f"/tiles/depth/{layer.scenario}",
        )
        for layer in catalog.layers()
        if layer.scenario
    ]


@public(*MAP_TABLES, "geo_source")
def wmts(request: HttpRequest) -> HttpResponse:
    """WMTS 1.0 with keys and values. With none, it describes itself; `level_m` adds a layer for any level."""
    asked = {name.lower(): value for name, value in request.GET.dict().items()}
    operation = asked.get("request", "GetCapabilities").lower()
    if operation == "gettile":
        kind, _, name = asked.get("layer", "").partition("-")
        water = water_named(None, level_m=name) if kind == "level" else water_named(None, slug=name)
        tile = Tile(*(_index(asked, key) for key in ("tilematrix", "tilecol", "tilerow")))
        return as_tile(depth_images.depth_tile(tile, water), "image/png")
    if operation != "getcapabilities":
        raise BadParameter(
            "request", say("Give GetCapabilities or GetTile.", "GetCapabilities か GetTile を指定します。")
        )
    layers = depth_layers()
    if "level_m" in asked:
        level: Any = water_named(None, level_m=asked["level_m"])
        number = f"{level.level_m:g}"
        layers.insert(
            0,
            DepthLayer(
                f"level-{number}",
                level.name,
                str(level.caveats()[0]),
                documents.JAPAN,
                f"/tiles/level/{number}",
            ),
        )
    context = {
        "site": site(request),
        "operations": ["GetCapabilities", "GetTile"],
        "layers": layers,
        "matrices": documents.matrices()[: FINEST_ZOOM + 1],
    }
    return render(request, "gis/wmts.xml", context, "application/xml")


def _index(asked: dict[str, str], name: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", asked.get(name, "")):
        raise BadParameter(name, say("Give a whole number.", "整数を指定してください。"))
    return int(asked[name])
