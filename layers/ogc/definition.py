"""The service's OpenAPI definition, which QGIS and GDAL read for the page size and the filters."""

from drf_spectacular.plumbing import resolve_type_hint

from geo.api.problems import Problem
from layers import catalog, crs, selection
from layers.layer import Layer
from layers.ogc.documents import GEOJSON, JSON, MATRIX_SET, MVT, OPENAPI, SCHEMA, Document, value_schema
from layers.tiles.mercator import MAX_ZOOM

DEFAULT_LIMIT = 1000
MAX_LIMIT = 10_000
TEXT = {"type": "string"}
CRS = {"type": "string", "format": "uri", "enum": [each.uri for each in crs.ALL]}
QUERY: dict[str, Document] = {
    "limit": {"type": "integer", "minimum": 1, "maximum": MAX_LIMIT, "default": DEFAULT_LIMIT},
    "after": TEXT,
    "offset": {"type": "integer", "minimum": 0},
    "bbox": {"type": "array", "minItems": 4, "maxItems": 6, "items": {"type": "number"}},
    "bbox-crs": CRS,
    "crs": CRS,
    "datetime": TEXT,
    "filter": TEXT,
    "filter-lang": {"type": "string", "enum": ["cql2-text"]},
    "filter-crs": CRS,
    "jurisdiction": TEXT,
    "properties": {"type": "array", "items": TEXT},
    "f": {"type": "string", "enum": ["json"]},
    "lang": {"type": "string", "enum": ["ja", "en"]},
}
LINKS = {"type": "array", "items": {"type": "object", "required": ["rel", "href"]}}


def _shape(*required: str, **properties: Document) -> Document:
    return {"type": "object", "required": [*required, *properties], "properties": properties}


def _path(name: str, schema: Document) -> Document:
    return {"name": name, "in": "path", "required": True, "schema": schema}


def _query(name: str, schema: Document) -> Document:
    return {
        "name": name,
        "in": "query",
        "required": False,
        "style": "form",
        "explode": False,
        "schema": schema,
    }


def _shared(*names: str) -> list[Document]:
    return [{"$ref": f"#/components/parameters/{name}"} for name in names]


def _get(operation: str, schema: Document, *parameters: Document, kind: str = JSON) -> Document:
    responses = {
        "200": {"description": "The resource.", "content": {kind: {"schema": schema}}},
        **({"204": {"description": "An empty tile."}} if kind == MVT else {}),
        **dict.fromkeys(("400", "404"), {"$ref": "#/components/responses/problem"}),  # noqa: RUF024
    }
    return {
        "get": {
            "operationId": operation,
            "parameters": [*parameters, *_shared("f", "lang")],
            "responses": responses,
        }
    }


def _feature(layer: Layer) -> Document:
    properties = {field.name: value_schema(field) | {"nullable": True} for field in layer.fields}
    geometry = _shape("coordinates", type={"type": "string", "enum": [layer.geometry]}) | {"nullable": True}
    return _shape(
        "type",
        id=value_schema(layer.key),
        geometry=geometry,
        properties={"type": "object", "properties": properties},
    )


def _features(layer: Layer) -> Document:
    items = f"/collections/{layer.name}/items"
    feature = _feature(layer)
    page = _shape(
        "type", "numberMatched", "numberReturned", features={"type": "array", "items": feature}, links=LINKS
    )
    own = [
        _query(each.name, value_schema(each))
        for each in layer.fields
        if each.name not in selection.PARAMETERS
    ]
    shared = _shared(*(name for name in QUERY if name not in ("f", "lang")))
    return {
        items: _get(f"{layer.name}.getFeatures", page, *shared, *own, kind=GEOJSON),
        f"{items}/{{featureId}}": _get(
            f"{layer.name}.getFeature", feature, _path("featureId", TEXT), *_shared("crs"), kind=GEOJSON
        ),
    }


def definition(root: str) -> Document:
    layers = catalog.layers()
    one = "/collections/{collectionId}"
    named = _path("collectionId", {"type": "string", "enum": [each.name for each in layers]})
    tiles = f"{one}/tiles/{MATRIX_SET}"
    number = {"type": "integer", "minimum": 0}
    position = [
        _path("tileMatrix", number | {"maximum": MAX_ZOOM}),
        _path("tileRow", number),
        _path("tileCol", number),
    ]
    collection = _shape("id", "extent", "crs", links=LINKS)
    problem = {
        "description": "A problem document.",
        "content": {"application/problem+json": {"schema": resolve_type_hint(Problem)}},
    }
    return {
        "openapi": "3.0.3",
        "info": {"title": "Takadai layers", "version": "1"},
        "servers": [{"url": root}],
        "paths": {
            "/": _get("getLandingPage", _shape(links=LINKS)),
            "/api": _get("getApi", _shape("openapi"), kind=OPENAPI),
            "/conformance": _get("getConformance", _shape(conformsTo={"type": "array", "items": TEXT})),
            "/collections": _get(
                "getCollections", _shape(links=LINKS, collections={"type": "array", "items": collection})
            ),
            one: _get("describeCollection", collection, named),
            f"{one}/queryables": _get("getQueryables", _shape("$id", "properties"), named, kind=SCHEMA),
            f"{one}/schema": _get("getSchema", _shape("$id", "properties"), named, kind=SCHEMA),
            **{path: item for layer in layers for path, item in _features(layer).items()},
            f"{one}/tiles": _get(".collection.vector.getTileSetsList", _shape("tilesets"), named),
            tiles: _get(".collection.vector.getTileSet", _shape("dataType", "crs", links=LINKS), named),
            f"{tiles}/tilejson.json": _get("getTileJSON", _shape("tilejson", "tiles"), named),
            f"{tiles}/{{tileMatrix}}/{{tileRow}}/{{tileCol}}": _get(
                ".collection.vector.getTile",
                {"type": "string", "format": "binary"},
                named,
                *position,
                *_shared("filter", "jurisdiction", "properties"),
                kind=MVT,
            ),
            "/tileMatrixSets": _get("getTileMatrixSetsList", _shape("tileMatrixSets")),
            f"/tileMatrixSets/{MATRIX_SET}": _get("getTileMatrixSet", _shape("id", "tileMatrices")),
        },
        "components": {
            "parameters": {name: _query(name, schema) for name, schema in QUERY.items()},
            "responses": {"problem": problem},
        },
    }
