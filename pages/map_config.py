"""The map page's view, and the configuration passed to the scripts of every page with a map."""

from typing import Any

from django.conf import settings
from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from evacuation.models import Road
from facilities.kinds import KINDS
from geo.codes import is_fictional
from geo.db import revisions, sql
from geo.models import ASSUMED_TIDE_M, Jurisdiction, Source
from layers.legend import LEGEND
from layers.tiles.views import MAP_TABLES
from tsunami.models import Scenario

# Those that have something to show, each with the towns of all that it holds, and the official map
# that it opens on: of those that flood it, the most local, then the last added.
PLACES = """
    WITH own AS (SELECT jurisdiction_id AS code, count(*) AS towns FROM geo_town GROUP BY 1
                 UNION ALL SELECT jurisdiction_id, 0 FROM tsunami_zone
                 UNION ALL SELECT jurisdiction_id, 0 FROM tsunami_scenario),
         held AS (SELECT unnest(ARRAY[code, parent_id, CASE WHEN kind = 'ward' THEN left(code, 2) END]) AS code, towns
                  FROM own JOIN geo_jurisdiction USING (code)),
         totals AS (SELECT code, sum(towns)::int AS towns FROM held GROUP BY 1),
         shown AS (SELECT * FROM totals UNION ALL
                   SELECT from_jurisdiction_id, sum(towns)::int
                   FROM geo_jurisdiction_members JOIN totals ON code = to_jurisdiction_id GROUP BY 1),
         reached AS (SELECT DISTINCT scenario_id, jurisdiction_id AS code
                     FROM tsunami_floodedtown JOIN geo_town ON code = town_id),
         flooded AS (SELECT DISTINCT scenario_id, unnest(ARRAY[code, parent_id, left(code, 2)]) AS code
                     FROM reached JOIN geo_jurisdiction USING (code))
    SELECT place.code, place.name, place.full_name, place.kind, place.parent_id AS parent, towns,
           coalesce(place.tide_m, CASE WHEN place.kind = 'ward' THEN city.tide_m END) AS tide_m,
           (SELECT slug FROM flooded JOIN tsunami_scenario map ON map.id = scenario_id
            WHERE flooded.code = place.code AND map.level_m IS NULL
              AND map.jurisdiction_id IN (place.code, place.parent_id, left(place.code, 2))
            ORDER BY map.jurisdiction_id = place.code DESC, length(map.jurisdiction_id) DESC, map.id DESC
            LIMIT 1) AS official_map,
           ARRAY[ST_XMin(place.geom), ST_YMin(place.geom), ST_XMax(place.geom), ST_YMax(place.geom)] AS bbox
    FROM shown JOIN geo_jurisdiction place USING (code) LEFT JOIN geo_jurisdiction city ON city.code = place.parent_id
    ORDER BY place.code
"""


@revisions.remembered(
    "geo_jurisdiction", "geo_jurisdiction_members", "geo_town", "tsunami_zone", "tsunami_scenario", size=1
)
def places() -> list[dict[str, Any]]:
    return [_place(row) for row in sql.rows(PLACES, {})]


def start(listed: list[dict[str, Any]]) -> str | None:
    """Where the map opens."""
    featured = Jurisdiction.objects.filter(featured=True).values_list("code", flat=True).first()
    return featured or next(
        (place["code"] for place in listed if place["towns"] and place["kind"] == "municipality"), None
    )


def map_config() -> dict[str, Any]:
    """What the scripts of any page with a map need."""
    return {
        "version": revisions.version(*MAP_TABLES),
        "base_tiles": settings.BASE_TILES,
        "base_credit": settings.BASE_TILES_CREDIT,
        "own_base_credit": " | ".join(own_base_credits()),
        "kinds": {key: str(kind.label) for key, kind in KINDS.items()},
    }


@require_safe
def map_page(request: HttpRequest) -> HttpResponse:
    config = {
        "start": start(places()),
        "jurisdictions": places(),
        "legend": [depth._asdict() for depth in LEGEND],
        "map_names": dict(Scenario.objects.filter(level_m=None).values_list("slug", "name")),
        "depth_tiles": settings.DEPTH_TILES,
        "depth_credit": settings.DEPTH_TILES_CREDIT,
        **map_config(),
    }
    return render(request, "pages/map.html", {"config": config})


@revisions.remembered("geo_source", "tsunami_terrain", "evacuation_road", size=1)
def own_base_credits() -> list[str]:
    drawn = Q(Exists(Road.objects.filter(source=OuterRef("pk")))) | Q(terrain__isnull=False)
    return sorted(
        set(
            Source.objects.filter(drawn)
            .exclude(credit="")
            .exclude(fictional=True)
            .values_list("credit", flat=True)
        )
    )


def _place(row: dict[str, Any]) -> dict[str, Any]:
    return row | {
        "bbox": None if row["bbox"][0] is None else [round(degrees, 5) for degrees in row["bbox"]],
        "tide_m": ASSUMED_TIDE_M if row["tide_m"] is None else row["tide_m"],
        "tide_assumed": row["tide_m"] is None,
        "fictional": is_fictional(row["code"]),
    }
