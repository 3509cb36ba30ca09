"""Download views: layers in GIS file formats, the standard shelter CSV and depth as a GeoTIFF."""

import shapely
from django.http import HttpRequest, HttpResponse

from geo.api import lanes
from geo.api.fields import by_slug
from geo.db import sql
from geo.errors import BadParameter, NotFound
from geo.exports import spreadsheets
from geo.exports.gis_formats import FORMATS, Features
from geo.provenance import notice, provenance
from geo.text import say
from layers import catalog, features
from layers.exports import standard_shelter_csv
from layers.http_cache import public
from layers.ogc.views import layer_version
from layers.selection import Selection, select
from layers.tiles import depth_images
from layers.tiles.views import DEPTH_TABLES
from tsunami.models import Scenario
from tsunami.water import of_scenario

MOST_FEATURES = 50_000


def gathered(selection: Selection) -> Features:
    layer = selection.layer
    if (matched := features.count(selection)) > MOST_FEATURES:
        raise BadParameter(
            "jurisdiction",
            say(
                f"{matched:,} features are too many for one file (at most {MOST_FEATURES:,}). Narrow them, or page through /ogc/.",
                f"{matched:,} 件は1ファイルの上限（{MOST_FEATURES:,} 件）を超えます。団体で絞り込むか、/ogc/ を使ってください。",
            ),
        )
    # A file always says which feature a row is, and whose data.
    fields = {
        each.name: each
        for each in (layer.key, *selection.fields, layer.by_name["credit"], layer.by_name["fictional"])
    }
    selection.fields = tuple(fields.values())
    statement = f"SELECT ST_AsBinary(it.geom) AS wkb, {selection.columns_sql} {selection.rows_sql} ORDER BY {layer.key.sql}"
    rows = sql.rows(statement, selection.values, binary=True)
    shapes = [shapely.from_wkb(row.pop("wkb")) for row in rows]
    sources = sql.rows(f"SELECT DISTINCT {layer.source_sql} AS id {selection.rows_sql}", selection.values)
    about = provenance([row["id"] for row in sources], layer.caveats)
    return Features(
        layer.name, {name: each.type for name, each in fields.items()}, rows, shapes, about, layer.geometry
    )


def attachment(content: bytes, media_type: str, name: str) -> HttpResponse:
    return HttpResponse(
        content, media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )


@lanes.served_in(lanes.HEAVY)
@public(version=layer_version)
def layer_file(request: HttpRequest, name: str, ending: str) -> HttpResponse:
    chosen = next((each for key, each in FORMATS.items() if ending in (key, each.ending)), None)
    if chosen is None:
        endings = ", ".join(each.ending for each in FORMATS.values())
        raise NotFound(
            "format", say(f"A file's name ends in one of {endings}.", f"拡張子は {endings} のどれかです。")
        )
    selection = select(catalog.find(name), request.GET.dict())
    return attachment(chosen.write(gathered(selection)), chosen.media_type, f"{name}.{chosen.ending}")


@lanes.served_in(lanes.HEAVY)
@public(version=lambda: layer_version("shelters"))
def standard_shelters(request: HttpRequest) -> HttpResponse:
    selection = select(catalog.find("shelters"), request.GET.dict())
    selection.fields = selection.layer.fields
    return attachment(
        spreadsheets.to_csv(standard_shelter_csv.table(gathered(selection))),
        FORMATS["csv"].media_type,
        "evacuation_space.csv",
    )


@lanes.served_in(lanes.HEAVY)
@public(*DEPTH_TABLES, "geo_source")
def depth_file(request: HttpRequest, slug: str) -> HttpResponse:
    scenario = by_slug(Scenario.objects.select_related("jurisdiction"), slug)
    if not scenario.geom:
        raise NotFound(
            "slug", say(f"No depth is known for {scenario}.", f"「{scenario}」の浸水深は不明です。")
        )
    extent = (scenario.jurisdiction.geom or scenario.geom).envelope.union(scenario.geom.envelope).extent
    content = depth_images.geotiff(
        extent, of_scenario(scenario), notice(catalog.find(f"scenario-{slug}").provenance())
    )
    return attachment(
        content, "image/tiff; application=geotiff; profile=cloud-optimized", f"depth-{slug}.tif"
    )
