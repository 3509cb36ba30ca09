"""The map page's view, and the configuration passed to the scripts of every page with a map."""

from typing import Any

from django.conf import settings
from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from evacuation.models import Road
from facilities.kinds import KINDS
from geo.db import revisions
from geo.models import Source
from layers.legend import LEGEND
from layers.tiles.views import MAP_TABLES
from pages import place_list
from tsunami.models import Scenario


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
    own = place_list.own_code(request)
    # The sixth digit of a local government's code is only a check digit.
    asked = request.GET.get("jurisdiction", "")
    listed = place_list.offered(own, asked, asked[:5])
    shown = {code for place in listed for code in (place["code"], place["parent"])}
    maps = Scenario.objects.filter(level_m=None, jurisdiction__in=shown)
    config = {
        "start": place_list.start(listed, own),
        "jurisdictions": listed,
        "legend": [depth._asdict() for depth in LEGEND],
        "map_names": dict(maps.values_list("slug", "name")),
        "simulated": list(maps.filter(simulated=True).values_list("slug", flat=True)),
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
