from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from evacuation.models import Road
from facilities.kinds import KINDS
from geo import revisions, sql
from geo.api.fields import by_slug
from geo.api.problems import problem
from geo.codes import is_fictional
from geo.errors import BadParameter, NotFound
from geo.models import ASSUMED_TIDE_M, Jurisdiction, Source
from layers.depth_tiles import depth_tile
from layers.legend import LEGEND
from layers.tiling import Tile
from tsunami.models import Scenario
from tsunami.water import of_scenario

# Those that have something to show, each with the towns of all that it holds.
PLACES = """
    WITH own AS (SELECT jurisdiction_id AS code, count(*) AS towns FROM geo_town GROUP BY 1
                 UNION ALL SELECT jurisdiction_id, 0 FROM tsunami_zone
                 UNION ALL SELECT jurisdiction_id, 0 FROM tsunami_scenario),
         held AS (SELECT unnest(ARRAY[code, parent_id, CASE WHEN kind = 'ward' THEN left(code, 2) END]) AS code, towns
                  FROM own JOIN geo_jurisdiction USING (code)),
         totals AS (SELECT code, sum(towns)::int AS towns FROM held GROUP BY 1),
         shown AS (SELECT * FROM totals UNION ALL
                   SELECT from_jurisdiction_id, sum(towns)::int
                   FROM geo_jurisdiction_members JOIN totals ON code = to_jurisdiction_id GROUP BY 1)
    SELECT place.code, place.name, place.full_name, place.kind, place.parent_id AS parent, towns,
           coalesce(place.tide_m, CASE WHEN place.kind = 'ward' THEN city.tide_m END) AS tide_m,
           ARRAY[ST_XMin(place.geom), ST_YMin(place.geom), ST_XMax(place.geom), ST_YMax(place.geom)] AS bbox
    FROM shown JOIN geo_jurisdiction place USING (code) LEFT JOIN geo_jurisdiction city ON city.code = place.parent_id
    ORDER BY place.code
"""


def tile_version() -> str:
    return revisions.version("tsunami_terrain", "geo_jurisdiction", "evacuation_road", "tsunami_scenario")


@require_safe
def map_page(request: HttpRequest) -> HttpResponse:
    places = [_place(row) for row in sql.rows(PLACES, {})]
    featured = Jurisdiction.objects.filter(featured=True).values_list("code", flat=True).first()
    with_towns = (place["code"] for place in places if place["towns"] and place["kind"] == "municipality")
    config = {
        "start": featured or next(with_towns, None),
        "jurisdictions": places,
        "version": tile_version(),
        "base_tiles": settings.BASE_TILES,
        "base_credit": settings.BASE_TILES_CREDIT,
        "own_base_credit": " | ".join(_own_base_credits()),
        "legend": [depth._asdict() for depth in LEGEND],
        "kinds": {key: str(kind.label) for key, kind in KINDS.items()},
    }
    return render(request, "layers/map.html", {"config": config})


@revisions.remembered("geo_source", "tsunami_terrain", "evacuation_road", size=1)
def _own_base_credits() -> list[str]:
    drawn = Q(Exists(Road.objects.filter(source=OuterRef("pk")))) | Q(terrain__isnull=False)
    return sorted(set(Source.objects.filter(drawn).exclude(credit="").values_list("credit", flat=True)))


def _place(row: dict[str, Any]) -> dict[str, Any]:
    return row | {
        "bbox": None if row["bbox"][0] is None else [round(degrees, 5) for degrees in row["bbox"]],
        "tide_m": ASSUMED_TIDE_M if row["tide_m"] is None else row["tide_m"],
        "tide_assumed": row["tide_m"] is None,
        "fictional": is_fictional(row["code"]),
    }


@require_safe
def tile(
    request: HttpRequest, z: int, x: int, y: int, draw: Callable[..., bytes], content_type: str, **more: str
) -> HttpResponse:
    current = request.GET.get("v") == tile_version()
    try:
        content = draw(Tile(z, x, y), **more)
    except BadParameter as error:
        return problem(404 if isinstance(error, NotFound) else 400, str(error), error.parameter)
    response = HttpResponse(content, content_type, status=200 if content else 204)
    response["Cache-Control"] = "public, max-age=31536000, immutable" if current else "no-cache"
    return response


def scenario_depths(tile: Tile, slug: str) -> bytes:
    return depth_tile(tile, of_scenario(by_slug(Scenario.objects.defer("geom"), slug)))


urlpatterns = [
    path(
        "tiles/depth/<str:slug>/<int:z>/<int:x>/<int:y>.png",
        tile,
        {"draw": scenario_depths, "content_type": "image/png"},
    )
]
