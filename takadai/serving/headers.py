"""Middleware that sets the Content-Security-Policy header, and Cache-Control for shared caches."""

import re
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from geo.api import lanes
from geo.middleware import View

IN_FORCE_KEPT_S = 1
OTHERS_KEPT_S = 10


def content_security(get_response: View) -> View:
    addresses = map(urlsplit, (settings.BASE_TILES, settings.DEPTH_TILES))
    tile_hosts = "".join(
        f" {each.scheme}://{re.sub(r'^.*[{].*[}]', '*', each.netloc)}" for each in addresses if each.netloc
    )
    policy = (
        f"default-src 'self'; img-src 'self' data:{tile_hosts}; object-src 'none'; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # Swagger UI styles itself inline. Its scripts are held to the rule like any others.
        inline_styles = "; style-src 'self' 'unsafe-inline'" if request.path == "/api/docs/" else ""
        response.setdefault("Content-Security-Policy", policy + inline_styles)
        return response

    return middleware


def shared_caching(get_response: View) -> View:
    """An answer given to nobody in particular is public, unless its address tells where someone is."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if not request.path.startswith(("/api/v1/", "/go/")) or request.path == "/go/offline.js":
            return response
        lane = lanes.declared_lane(request.path_info)
        in_force = lane is lanes.LIVE and request.path.startswith("/api/")
        personal = lane is lanes.RESIDENT or not request.GET.keys().isdisjoint(("lon", "address", "q"))
        if (
            request.method != "GET"
            or response.status_code != 200
            or personal
            or not lanes.is_anonymous(request.META)
        ):
            response.setdefault("Cache-Control", "no-store")
        elif in_force or "Cache-Control" not in response:
            response["Cache-Control"] = (
                f"public, max-age=0, s-maxage={IN_FORCE_KEPT_S if in_force else OTHERS_KEPT_S}"
            )
        return response

    return middleware
