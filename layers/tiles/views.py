"""XYZ tile views for depth, heights, roads and the resident's two waters."""

from django.http import HttpRequest, HttpResponse

from geo.api.fields import by_slug
from geo.db import revisions
from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.text import say
from layers.http_cache import as_tile, public
from layers.tiles import depth_images, height_tiles, road_tiles, water_images
from layers.tiles.mercator import Tile
from tsunami.hazards import two_waters
from tsunami.hazards.in_force import in_force_at
from tsunami.models import Scenario
from tsunami.water import Level, Water, WaterQuery, of_scenario

DEPTH_TABLES = ("tsunami_terrain", "geo_jurisdiction", "geo_jurisdiction_members", "tsunami_scenario")
# One version for all that the map fetches, so that it can name it in their addresses.
MAP_TABLES = (*DEPTH_TABLES, "evacuation_road")
WATER_TABLES = (
    *DEPTH_TABLES,
    *two_waters.TABLES,
    "incidents_areawarning",
    "incidents_coast",
    "incidents_order",
)


@public(*MAP_TABLES)
def heights(request: HttpRequest, **zxy: int) -> HttpResponse:
    unit = request.GET.get("error", "dm")
    if unit not in ("dm", "cm"):
        raise BadParameter("error", say("Give `dm` or `cm`.", "dm か cm を指定してください。"))
    return as_tile(height_tiles.height_tile(Tile(**zxy), unit == "cm"), "application/octet-stream")


@public(*MAP_TABLES)
def roads(request: HttpRequest, **zxy: int) -> HttpResponse:
    return as_tile(road_tiles.street_tile(Tile(**zxy)), "application/json")


@public(*MAP_TABLES)
def depth(request: HttpRequest, z: int, x: int, y: int, **named: str) -> HttpResponse:
    return as_tile(
        depth_images.depth_tile(Tile(z, x, y), water_named(request.GET.get("basis"), **named)), "image/png"
    )


@public(*MAP_TABLES)
def depth_classes(request: HttpRequest, slug: str, **zxy: int) -> HttpResponse:
    return as_tile(depth_images.class_tile(Tile(**zxy), water_named(None, slug)), "application/octet-stream")


def _waters_version(code: str, **zxy: int) -> str:
    """A drill's telegrams and a silent feed change the water with no write, so the address carries `at` too."""
    in_force = in_force_at(Jurisdiction.objects.find(code))
    return f"{revisions.version(*WATER_TABLES)}-{in_force.outdated}"


@public(version=_waters_version)
def waters(request: HttpRequest, code: str, **zxy: int) -> HttpResponse:
    place = Jurisdiction.objects.find(code)
    in_force = in_force_at(place, request.GET.get("practice"))
    return as_tile(water_images.water_tile(Tile(**zxy), place, in_force), "image/png")


def water_named(basis: str | None, slug: str | None = None, level_m: str | None = None) -> Water:
    asked = WaterQuery.check({"level_m": level_m, "basis": basis})
    if slug is not None:
        return of_scenario(by_slug(Scenario.objects.defer("geom"), slug), asked.get("basis"))
    if "level_m" not in asked:
        raise BadParameter("level_m", say("This parameter is required.", "水位が必要です。"))
    return Level(asked["level_m"], asked.get("basis", "ground"))
