"""Views that serve the hazard map and the atlas as PDF, and the appendix workbook."""

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from evacuation import flooded_area
from geo.api import lanes
from geo.db import revisions
from geo.exports.gis_formats import FORMATS
from layers.exports.downloads import attachment
from layers.http_cache import public, site
from layers.printing.appendix import appendix
from layers.printing.subject import MapQuery, subject_of
from tsunami.views import BelowQuery
from tsunami.water import area_and_water

TABLES = (*flooded_area.TABLES, "geo_jurisdiction_members", "geo_source", "tsunami_townprofile")


def version() -> str:
    """What is printed bears its date."""
    return f"{revisions.version(*TABLES)}-{timezone.localdate()}"


@lanes.served_in(lanes.HEAVY)
@public(version=version)
def map_file(request: HttpRequest) -> HttpResponse:
    # The PDF library is slow to import, and most processes never print.
    from layers.printing.hazard_map import hazard_map

    asked = MapQuery.check(request.GET.dict())
    content = hazard_map(subject_of(asked), asked["paper"], asked.get("orientation"))
    return HttpResponse(
        content, "application/pdf", headers={"Content-Disposition": 'inline; filename="hazard-map.pdf"'}
    )


@lanes.served_in(lanes.HEAVY)
@public(version=version)
def atlas_file(request: HttpRequest) -> HttpResponse:
    from layers.printing.atlas.book import atlas

    asked = MapQuery.check(request.GET.dict())
    content = atlas(subject_of(asked), asked["paper"], site(request))
    return HttpResponse(
        content, "application/pdf", headers={"Content-Disposition": 'inline; filename="atlas.pdf"'}
    )


@lanes.served_in(lanes.HEAVY)
@public(version=version)
def appendix_file(request: HttpRequest) -> HttpResponse:
    place, water = area_and_water(BelowQuery.check(request.GET.dict()))
    return attachment(appendix(place, water), FORMATS["xlsx"].media_type, f"appendix-{place.code}.xlsx")
