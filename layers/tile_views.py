"""Raster tiles, as XYZ and as WMTS, and the tiles that the map draws itself from."""

import re
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from geo.api.fields import by_slug
from geo.errors import BadParameter
from geo.text import say
from layers import catalog, depth_tiles, relief, streets
from layers.ogc import documents
from layers.serving import as_tile, public, site
from layers.tiling import Tile
from tsunami.models import Scenario
from tsunami.water import Level, Water, WaterQuery, of_scenario

DEPTH_TABLES = ("tsunami_terrain", "geo_jurisdiction", "geo_jurisdiction_members", "tsunami_scenario")
# One version for all that the map fetches, so that it can name it in their addresses.
MAP_TABLES = (*DEPTH_TABLES, "evacuation_road")
FINEST_ZOOM = 18


class DepthLayer(NamedTuple):
    name: str
    title: str
    abstract: str
    extent: list[float]
    path: str


@public(*MAP_TABLES)
def heights(request: HttpRequest, **zxy: int) -> HttpResponse:
    return as_tile(relief.height_tile(Tile(**zxy)), "application/octet-stream")


@public(*MAP_TABLES)
def roads(request: HttpRequest, **zxy: int) -> HttpResponse:
    return as_tile(streets.street_tile(Tile(**zxy)), "application/json")


@public(*MAP_TABLES)
def depth(request: HttpRequest, z: int, x: int, y: int, **named: str) -> HttpResponse:
    return as_tile(
        depth_tiles.depth_tile(Tile(z, x, y), _water(request.GET.get("basis"), **named)), "image/png"
    )


def _water(basis: str | None, slug: str | None = None, level_m: str | None = None) -> Water:
    asked = WaterQuery.check({"level_m": level_m, "basis": basis})
    if slug is not None:
        return of_scenario(by_slug(Scenario.objects.defer("geom"), slug), asked.get("basis"))
    if "level_m" not in asked:
        raise BadParameter("level_m", say("This parameter is required.", "水位が必要です。"))
    return Level(asked["level_m"], asked.get("basis", "ground"))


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
        water = _water(None, level_m=name) if kind == "level" else _water(None, slug=name)
        tile = Tile(*(_index(asked, key) for key in ("tilematrix", "tilecol", "tilerow")))
        return as_tile(depth_tiles.depth_tile(tile, water), "image/png")
    if operation != "getcapabilities":
        raise BadParameter(
            "request", say("Give GetCapabilities or GetTile.", "GetCapabilities か GetTile を指定します。")
        )
    layers = depth_layers()
    if "level_m" in asked:
        level: Any = _water(None, level_m=asked["level_m"])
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
