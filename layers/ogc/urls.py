"""URL routes of OGC API Features and Tiles, and of XYZ vector tiles."""

from django.urls import path

from layers.ogc import definition, documents, views
from layers.ogc.documents import MATRIX_SET
from layers.ogc.views import describing, describing_layer

ONE = "ogc/collections/<str:name>"
TILES = f"{ONE}/tiles/{MATRIX_SET}"
urlpatterns = [
    path(f"{ONE}/items", views.items),
    path(f"{TILES}/<int:z>/<int:y>/<int:x>", views.tile),
    path("tiles/vector/<str:name>/<int:z>/<int:x>/<int:y>.pbf", views.tile),
    path(f"{ONE}/items/<str:key>", views.item),
    path(ONE, describing_layer(documents.collection)),
    path(f"{ONE}/queryables", views.schema),
    path(f"{ONE}/schema", views.schema),
    path(
        f"{ONE}/tiles", describing_layer(lambda root, layer: {"tilesets": [documents.tileset(root, layer)]})
    ),
    path(TILES, describing_layer(documents.tileset)),
    path(f"{TILES}/tilejson.json", describing_layer(documents.tilejson)),
    *(path(landing, describing(documents.landing)) for landing in ("ogc", "ogc/")),
    path("ogc/api", describing(definition.definition, documents.OPENAPI)),
    path("ogc/conformance", describing(lambda root: {"conformsTo": documents.CONFORMANCE})),
    path("ogc/collections", describing(documents.collections)),
    path("ogc/tileMatrixSets", describing(lambda root: {"tileMatrixSets": [documents.matrix_set(root)]})),
    path(f"ogc/tileMatrixSets/{MATRIX_SET}", describing(documents.matrix_set)),
]
