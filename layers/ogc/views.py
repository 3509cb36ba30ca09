"""Views for OGC API Features and Tiles."""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

import orjson
from django.http import HttpRequest, HttpResponse

from geo.db import revisions
from geo.errors import BadParameter, NotFound
from geo.text import say
from layers import catalog, crs, features
from layers.http_cache import View, as_json, as_tile, public, site
from layers.layer import Layer
from layers.ogc import definition, documents
from layers.ogc.documents import GEOJSON, JSON, MVT, Document, link
from layers.selection import Selection, select, typed
from layers.tiles.mercator import Tile

PAGING = ("limit", "after", "offset", "crs", "f")


def layer_version(name: str, **path: Any) -> str:
    return catalog.find(name).version()


def catalog_version(**path: Any) -> str:
    return revisions.version(
        "geo_source",
        *sorted({table for layer in [*catalog.LAYERS, catalog.SCENARIO] for table in layer.tables}),
    )


def root(request: HttpRequest) -> str:
    return f"{site(request)}/ogc"


def _asked(request: HttpRequest, *allowed: str) -> dict[str, str]:
    """With `allowed`, any other parameter is refused, as the standard demands."""
    asked = {name: request.GET.get(name, "") for name in request.GET}
    if asked.get("f", "json") not in ("json", "geojson", "mvt"):
        raise BadParameter("f", say("Only json is served.", "json のみ使えます。"))
    if allowed and (unknown := asked.keys() - {*allowed, "lang"}):
        raise BadParameter(
            min(unknown)[:80], say("There is no such parameter.", "このパラメーターはありません。")
        )
    return asked


def describing(write: Callable[[str], Document], kind: str = JSON) -> View:
    @public(version=catalog_version)
    def view(request: HttpRequest) -> HttpResponse:
        _asked(request, "f")
        return as_json(write(root(request)), kind)

    return view


def describing_layer(write: Callable[[str, Layer], Document]) -> View:
    @public(version=layer_version)
    def view(request: HttpRequest, name: str) -> HttpResponse:
        _asked(request, "f")
        return as_json(write(root(request), catalog.find(name)))

    return view


@public(version=layer_version)
def schema(request: HttpRequest, name: str) -> HttpResponse:
    _asked(request, "f")
    return as_json(documents.schema(site(request) + request.path, catalog.find(name)), documents.SCHEMA)


def _whole_number(asked: dict[str, str], name: str, default: int, least: int) -> int:
    text = asked.get(name, str(default))
    if not re.fullmatch("[0-9]+", text) or int(text[:18]) < least:
        raise BadParameter(
            name, say(f"Give a whole number from {least} up.", f"{least} 以上の整数を指定してください。")
        )
    return int(text[:18])


@public(version=layer_version)
def items(request: HttpRequest, name: str) -> HttpResponse:
    layer = catalog.find(name)
    asked = _asked(request)
    selection = select(layer, asked, PAGING)
    system = crs.find(asked.get("crs"), "crs")
    limit = min(_whole_number(asked, "limit", definition.DEFAULT_LIMIT, 1), definition.MAX_LIMIT)
    after = typed(layer.cursor, asked["after"], "after") if "after" in asked else None
    page = features.page(selection, system, limit, after, _whole_number(asked, "offset", 0, 0))
    here = site(request) + request.path
    links = [link("self", f"{here}?{request.META.get('QUERY_STRING', '')}".rstrip("?"), GEOJSON)]
    if page.more:
        onward = {key: value for key, value in asked.items() if key != "offset"} | {
            "limit": limit,
            "after": page.last,
        }
        links.append(link("next", f"{here}?{urlencode(onward)}", GEOJSON))
    head = {
        "type": "FeatureCollection",
        "numberMatched": features.count(selection),
        "numberReturned": page.returned,
        "links": links,
    }
    body = b"".join([orjson.dumps(head)[:-1], b',"features":[', page.body, b"]}"])
    return HttpResponse(body, GEOJSON, headers={"Content-Crs": f"<{system.uri}>"})


@public(version=layer_version)
def item(request: HttpRequest, name: str, key: str) -> HttpResponse:
    layer = catalog.find(name)
    system = crs.find(_asked(request, "f", "crs").get("crs"), "crs")
    missing = NotFound(
        "featureId", say(f"{name} has no feature {key[:40]!r}.", f"{name} に {key[:40]!r} はありません。")
    )
    selection = Selection(layer, layer.fields)
    try:
        selection.narrow(f"{layer.key.sql} = %(key)s", key=typed(layer.key, key, "featureId"))
    except BadParameter:
        raise missing from None
    if not (page := features.page(selection, system, 1)).returned:
        raise missing
    collection = f"{root(request)}/collections/{name}"
    links = [link("self", site(request) + request.get_full_path(), GEOJSON), link("collection", collection)]
    return as_json(orjson.loads(page.body) | {"links": links}, GEOJSON, **{"Content-Crs": f"<{system.uri}>"})


@public(version=layer_version)
def tile(request: HttpRequest, name: str, z: int, x: int, y: int) -> HttpResponse:
    return as_tile(
        features.vector_tile(select(catalog.find(name), _asked(request), ["f"]), Tile(z, x, y)), MVT
    )
