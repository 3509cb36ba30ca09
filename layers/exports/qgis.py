"""A QGIS layer file that adds every layer, styled."""

from typing import Any
from urllib.parse import quote

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from geo.text import say
from layers import catalog
from layers.exports.downloads import attachment
from layers.http_cache import public, site
from layers.layer import Layer
from layers.ogc.views import catalog_version
from layers.ogc.wmts import FINEST_ZOOM, DepthLayer, depth_layers

SYMBOLS = {"Point": "Marker", "MultiLineString": "Line", "MultiPolygon": "Fill"}
SHOWN = ("shelters", "zones", "towns")


@public(version=catalog_version)
def layer_file(request: HttpRequest) -> HttpResponse:
    address = site(request)
    # Points come first, so that they are drawn on top.
    vectors = sorted(catalog.layers(), key=lambda layer: list(SYMBOLS).index(layer.geometry))
    entries = [
        *(_vector(address, each) for each in vectors),
        *(_raster(address, each) for each in depth_layers()),
    ]
    content = render_to_string("gis/takadai.qlr", {"site": address, "entries": entries})
    return attachment(content.encode(), "application/x-qgis-layer-definition", "takadai.qlr")


def _vector(address: str, layer: Layer) -> dict[str, Any]:
    look = layer.look
    rules = [{"label": str(layer.title), "filter": "", "options": _options(layer, look.colour, look.fill)}]
    if look.classes:
        rules = [
            {"label": str(label), "filter": condition, "options": _options(layer, colour, look.fill)}
            for label, condition, colour in look.classes
        ]
        rules.append(
            {
                "label": say("Other, or unknown", "その他・不明"),
                "filter": "ELSE",
                "options": _options(layer, look.colour, look.fill),
            }
        )
    return {
        "name": layer.name,
        "title": str(layer.title),
        "abstract": " ".join(layer.provenance()["caveats"]),
        "credit": layer.attribution(),
        "provider": "OAPIF",
        "source": f"restrictToRequestBBOX='1' typename='{layer.name}' url='{address}/ogc'",
        "shown": layer.name in SHOWN,
        "geometry": layer.geometry,
        "symbol": SYMBOLS[layer.geometry],
        "rules": rules,
    }


def _options(layer: Layer, colour: str, fill: float) -> dict[str, Any]:
    rgb = ",".join(str(channel) for channel in bytes.fromhex(colour[1:]))
    if layer.geometry == "Point":
        return {"color": f"{rgb},255", "outline_color": "255,255,255,255", "size": 2.6}
    if layer.geometry == "MultiLineString":
        return {"line_color": f"{rgb},255", "line_width": 0.5}
    return {
        "color": f"{rgb},{round(fill * 255)}",
        "outline_color": f"{rgb},255",
        "outline_width": 0.4 if fill else 0.15,
    }


def _raster(address: str, layer: DepthLayer) -> dict[str, Any]:
    template = quote(f"{address}{layer.path}/{{z}}/{{x}}/{{y}}.png", ":/")
    return {
        "name": layer.name,
        "title": say(f"Depth: {layer.title}", f"浸水深: {layer.title}"),
        "abstract": layer.abstract,
        "provider": "wms",
        "source": f"type=xyz&url={template}&zmax={FINEST_ZOOM}&zmin=0",
        "shown": False,
        "symbol": "",
    }
