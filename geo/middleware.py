"""Middleware for language selection, request size limits, and reading table versions once a request."""

from collections.abc import Callable
from contextlib import nullcontext

from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers

from geo.api.problems import problem
from geo.db import revisions
from geo.text import LANGUAGES, language, say, speaking

View = Callable[[HttpRequest], HttpResponse]
MB = 1024 * 1024
UPLOAD_MB = 512
BODY_MB = 16


def choose_language(get_response: View) -> View:
    """`?lang=` decides. Without it, pages are Japanese, and the API follows Accept-Language."""

    def middleware(request: HttpRequest) -> HttpResponse:
        chosen = request.GET.get("lang", "")
        by_header = chosen not in LANGUAGES and request.path.startswith(("/api/", "/ogc", "/tiles/", "/wmts"))
        if by_header:
            chosen = "ja" if request.META.get("HTTP_ACCEPT_LANGUAGE", "").startswith("ja") else "en"
        elif chosen not in LANGUAGES:
            chosen = "ja"
        with speaking(chosen):
            response = get_response(request)
        if by_header:
            patch_vary_headers(response, ["Accept-Language"])
        return response

    return middleware


def translate_django(get_response: View) -> View:
    """Django's and DRF's own messages follow the chosen language."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with translation.override(language.get()):
            return get_response(request)

    return middleware


def limit_bodies(get_response: View) -> View:
    """Refuses by the declared length, before a byte is read. Django reads no further than that length."""

    def middleware(request: HttpRequest) -> HttpResponse:
        limit = UPLOAD_MB if request.path == "/api/v1/imports/" else BODY_MB
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if not (length.isdecimal() and float(length) > limit * MB):
            return get_response(request)
        return problem(
            413,
            say(
                f"The request is over the limit of {limit} MB. Split the file, or use `takadai import`.",
                f"上限の {limit} MB を超えています。ファイルを分割するか、管理者に取り込み（takadai import）を依頼してください。",
            ),
        )

    return middleware


def read_versions_once(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        with revisions.read_once() if request.method in ("GET", "HEAD") else nullcontext():
            return get_response(request)

    return middleware
