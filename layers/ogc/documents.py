"""OGC API metadata documents: the landing page, collections, schemas, tilesets and TileJSON."""

from html import escape
from typing import Any

from geo.text import say
from layers import catalog, cql, crs
from layers.layer import Field, Layer
from layers.tiles.mercator import HALF_WORLD_M, MAX_ZOOM, PIXELS, Tile

Document = dict[str, Any]
JSON = "application/json"
GEOJSON = "application/geo+json"
SCHEMA = "application/schema+json"
OPENAPI = "application/vnd.oai.openapi+json;version=3.0"
MVT = "application/vnd.mapbox-vector-tile"
OGC = "http://www.opengis.net/def/rel/ogc/1.0"
MATRIX_SET = "WebMercatorQuad"
MATRIX_SET_URI = f"http://www.opengis.net/def/tilematrixset/OGC/1.0/{MATRIX_SET}"
MERCATOR_URI = "http://www.opengis.net/def/crs/EPSG/0/3857"
JAPAN = [122.0, 20.0, 154.0, 46.0]
# The standard's nominal pixel.
PIXEL_M = 0.00028
CONFORMANCE = [
    f"http://www.opengis.net/spec/{standard}/1.0/conf/{name}"
    for standard, names in {
        "ogcapi-features-1": "core oas30 geojson",
        "ogcapi-features-2": "crs",
        "ogcapi-features-3": "queryables queryables-query-parameters filter features-filter",
        "ogcapi-features-5": "schemas",
        "cql2": "cql2-text advanced-comparison-operators basic-spatial-functions basic-cql2",
        "ogcapi-tiles-1": "core tileset tilesets-list geodata-tilesets mvt",
    }.items()
    for name in names.split()
]


def link(rel: str, href: str, kind: str = JSON, **more: Any) -> Document:
    return {"rel": rel, "type": kind, "href": href, **more}


def landing(root: str) -> Document:
    return {
        "title": "Takadai",
        "description": say(
            "Towns, zones, shelters and tsunami scenarios.", "町丁・字、区域、避難場所、津波の想定。"
        ),
        "links": [
            link("self", f"{root}/"),
            link("service-desc", f"{root}/api", OPENAPI),
            *(link(rel, f"{root}/conformance") for rel in ("conformance", f"{OGC}/conformance")),
            *(link(rel, f"{root}/collections") for rel in ("data", f"{OGC}/data")),
            link(f"{OGC}/tiling-schemes", f"{root}/tileMatrixSets"),
        ],
    }


def collections(root: str) -> Document:
    return {
        "links": [link("self", f"{root}/collections")],
        "collections": [collection(root, each) for each in catalog.layers()],
    }


def collection(root: str, layer: Layer) -> Document:
    here = f"{root}/collections/{layer.name}"
    about = layer.provenance()
    notes = [source["note"] for source in about["sources"] if source["note"]]
    return {
        "id": layer.name,
        "title": str(layer.title),
        "description": " ".join(dict.fromkeys([str(layer.title), *about["caveats"], *notes])),
        "attribution": layer.attribution(),
        "itemType": "feature",
        "extent": {"spatial": {"bbox": [layer.extent() or JAPAN], "crs": crs.CRS84.uri}},
        "crs": [each.uri for each in crs.ALL],
        "storageCrs": crs.CRS84.uri,
        "links": [
            link("self", here),
            link("items", f"{here}/items", GEOJSON),
            link(f"{OGC}/queryables", f"{here}/queryables", SCHEMA),
            link(f"{OGC}/schema", f"{here}/schema", SCHEMA),
            link(f"{OGC}/tilesets-vector", f"{here}/tiles"),
        ],
    }


def value_schema(field: Field) -> Document:
    return {"type": "string", "format": "date"} if field.type == "date" else {"type": field.type}


def schema(address: str, layer: Layer) -> Document:
    """It serves for the queryables too: every property can be filtered on."""
    geometry = {"format": f"geometry-{layer.geometry.lower()}", "x-ogc-role": "primary-geometry"}
    properties = {field.name: value_schema(field) for field in layer.fields} | {cql.GEOMETRY: geometry}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$id": address,
        "type": "object",
        "title": str(layer.title),
        "properties": {
            name: {"title": name, "x-ogc-propertySeq": number, **each}
            for number, (name, each) in enumerate(properties.items(), 1)
        },
        "additionalProperties": False,
    }


def tile_template(root: str, layer: Layer) -> str:
    """The same tiles in the usual z/x/y order, from which GDAL also learns where a tile lies."""
    return f"{root.removesuffix('/ogc')}/tiles/vector/{layer.name}/{{z}}/{{x}}/{{y}}.pbf"


def tileset(root: str, layer: Layer) -> Document:
    here = f"{root}/collections/{layer.name}/tiles/{MATRIX_SET}"
    west, south, east, north = layer.extent() or JAPAN
    corners = [
        (Tile.holding(west, north, z), Tile.holding(east, south, z))
        for z in range(layer.min_zoom, MAX_ZOOM + 1)
    ]
    return {
        "title": str(layer.title),
        "attribution": layer.attribution(),
        "dataType": "vector",
        "crs": MERCATOR_URI,
        "tileMatrixSetURI": MATRIX_SET_URI,
        "tileMatrixSetLimits": [
            {
                "tileMatrix": str(one.z),
                "minTileRow": one.y,
                "maxTileRow": other.y,
                "minTileCol": one.x,
                "maxTileCol": other.x,
            }
            for one, other in corners
        ],
        "layers": [
            {
                "id": layer.name,
                "dataType": "vector",
                "minTileMatrix": str(layer.min_zoom),
                "maxTileMatrix": str(MAX_ZOOM),
            }
        ],
        "links": [
            link("self", here),
            link("alternate", f"{here}/tilejson.json", title="TileJSON"),
            link(f"{OGC}/tiling-scheme", f"{root}/tileMatrixSets/{MATRIX_SET}"),
            link("item", f"{here}/{{tileMatrix}}/{{tileRow}}/{{tileCol}}", MVT, templated=True),
        ],
    }


def tilejson(root: str, layer: Layer) -> Document:
    zooms = {"minzoom": layer.min_zoom, "maxzoom": MAX_ZOOM}
    kinds = {"integer": "Number", "number": "Number", "boolean": "Boolean"}
    return {
        "tilejson": "3.0.0",
        "name": str(layer.title),
        # Web maps read this as HTML.
        "attribution": escape(layer.attribution()),
        "tiles": [tile_template(root, layer)],
        "bounds": layer.extent() or JAPAN,
        **zooms,
        "vector_layers": [
            {
                "id": layer.name,
                **zooms,
                "fields": {each.name: kinds.get(each.type, "String") for each in layer.fields},
            }
        ],
    }


def matrices() -> list[Document]:
    return [
        {
            "id": str(z),
            "scaleDenominator": Tile(z, 0, 0).pixel_m / PIXEL_M,
            "cellSize": Tile(z, 0, 0).pixel_m,
            "pointOfOrigin": [-HALF_WORLD_M, HALF_WORLD_M],
            "tileWidth": PIXELS,
            "tileHeight": PIXELS,
            "matrixWidth": 2**z,
            "matrixHeight": 2**z,
        }
        for z in range(MAX_ZOOM + 1)
    ]


def matrix_set(root: str) -> Document:
    return {
        "id": MATRIX_SET,
        "uri": MATRIX_SET_URI,
        "crs": MERCATOR_URI,
        "orderedAxes": ["X", "Y"],
        "tileMatrices": matrices(),
        "links": [link("self", f"{root}/tileMatrixSets/{MATRIX_SET}")],
    }
