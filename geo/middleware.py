from collections.abc import Callable
from contextlib import nullcontext

from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers

from geo import revisions
from geo.text import LANGUAGES, speaking

View = Callable[[HttpRequest], HttpResponse]


def choose_language(get_response: View) -> View:
    """`?lang=` decides. Without it, pages are Japanese, and the API follows Accept-Language."""

    def middleware(request: HttpRequest) -> HttpResponse:
        chosen = request.GET.get("lang", "")
        by_header = chosen not in LANGUAGES and request.path.startswith("/api/")
        if by_header:
            chosen = "ja" if request.headers.get("Accept-Language", "").startswith("ja") else "en"
        elif chosen not in LANGUAGES:
            chosen = "ja"
        with speaking(chosen), translation.override(chosen):
            response = get_response(request)
        if by_header:
            patch_vary_headers(response, ["Accept-Language"])
        return response

    return middleware


def read_versions_once(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        with revisions.read_once() if request.method in ("GET", "HEAD") else nullcontext():
            return get_response(request)

    return middleware
