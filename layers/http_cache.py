"""The HTTP cache of the public layer routes: ETags, compression and stored responses, by data version."""

import gzip
import hashlib
import threading
from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, NamedTuple

import orjson
from cachetools import LRUCache
from django.conf import settings
from django.http import HttpRequest, HttpResponse

from geo.api import lanes
from geo.api.problems import handle_exception, problem
from geo.db import revisions
from geo.errors import TakadaiError
from geo.text import language, say

View = Callable[..., HttpResponse]
ALREADY_PACKED = ("image/png", "image/tiff", "application/zip", "application/vnd.openxmlformats")
METHODS = "GET, HEAD, OPTIONS"


class Stored(NamedTuple):
    status: int
    headers: dict[str, str]
    body: bytes


class Cache:
    """The latest responses of this process, up to a size. Keys hold the data's version, so none goes stale."""

    def __init__(self) -> None:
        self.lock = threading.Lock()

    @cached_property
    def entries(self) -> LRUCache[str, Stored]:
        return LRUCache(settings.CACHE_MB * 2**20, getsizeof=self.weight)

    def get(self, key: str) -> Stored | None:
        with self.lock:
            return self.entries.get(key)

    def put(self, key: str, stored: Stored) -> None:
        """One large response may not push out all the small ones."""
        with self.lock:
            if self.weight(stored) <= self.entries.maxsize // 8:
                self.entries[key] = stored

    @staticmethod
    def weight(stored: Stored) -> int:
        return len(stored.body) + 1000


cache = Cache()


def public(*tables: str, version: Callable[..., str] | None = None) -> Callable[[View], View]:
    """For a view that reads only these tables (or whose `version` covers what it reads), and never the user."""

    def decorate(view: View) -> View:
        @wraps(view)
        def serve(request: HttpRequest, **path: Any) -> HttpResponse:
            if request.method not in ("GET", "HEAD"):
                refusal = problem(405, say("This address is read-only.", "このアドレスは読み取り専用です。"))
                refusal["Allow"] = METHODS
                return refusal
            try:
                return _served(
                    request,
                    version(**path) if version else revisions.version(*tables),
                    lambda: view(request, **path),
                )
            except TakadaiError as error:
                return handle_exception(error) or problem(400, str(error))

        serve.is_public = True  # type: ignore[attr-defined]
        return serve

    return decorate


def _served(request: HttpRequest, version: str, make: Callable[[], HttpResponse]) -> HttpResponse:
    packed = "gzip" in request.META.get("HTTP_ACCEPT_ENCODING", "")
    identity = (
        settings.CODE_DIGEST,
        version,
        site(request),
        request.path,
        request.META.get("QUERY_STRING"),
        language.get(),
        packed,
    )
    tag = f'"{hashlib.sha256(repr(identity).encode()).hexdigest()[:32]}"'
    # Anyone may keep an answer, but must ask whether it still holds, unless its address names the version.
    keeping = "public, max-age=31536000, immutable" if request.GET.get("v") == version else "public, no-cache"
    headers = {"ETag": tag, "Cache-Control": keeping, "Vary": "Accept-Encoding"}
    if tag in request.META.get("HTTP_IF_NONE_MATCH", ""):
        return HttpResponse(status=304, headers=headers)
    if stored := cache.get(tag):
        return HttpResponse(stored.body, status=stored.status, headers=stored.headers)
    response = make()
    for name, value in headers.items():
        response[name] = value
    if packed and len(response.content) > 500 and not response["Content-Type"].startswith(ALREADY_PACKED):
        response.content = gzip.compress(response.content, 1, mtime=0)
        response["Content-Encoding"] = "gzip"
    if settings.CACHE_MB:
        cache.put(tag, Stored(response.status_code, dict(response.headers), response.content))
    return response


def as_json(document: Any, content_type: str = "application/json", **headers: str) -> HttpResponse:
    return HttpResponse(orjson.dumps(document, default=str), content_type, headers=headers)


def as_tile(content: bytes, content_type: str) -> HttpResponse:
    return HttpResponse(content, content_type, status=200 if content else 204)


def site(request: HttpRequest) -> str:
    return request.build_absolute_uri("/")[:-1]


def open_to_all(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """CORS for reads. With `*`, a browser sends no cookie, so another site sees only what the public does."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if not request.path.startswith(settings.OPEN_PATHS) or request.method not in (
            "GET",
            "HEAD",
            "OPTIONS",
        ):
            return get_response(request)
        if request.method == "OPTIONS" and "HTTP_ACCESS_CONTROL_REQUEST_METHOD" in request.META:
            allowed = {
                "Access-Control-Allow-Methods": METHODS,
                "Access-Control-Allow-Headers": "If-None-Match",
            }
            response = HttpResponse(status=204, headers=allowed)
        else:
            response = get_response(request)
        response["Access-Control-Allow-Origin"] = "*"
        response["Access-Control-Expose-Headers"] = "ETag, Content-Crs, Content-Disposition"
        return response

    return middleware


def public_first(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Serve a `public` view before sessions and accounts are set up: it is quicker, and it cannot see the user."""

    def middleware(request: HttpRequest) -> HttpResponse:
        found = lanes.view_at(request.path_info)
        if found and hasattr(found.func, "is_public"):
            return found.func(request, **found.kwargs)
        return get_response(request)

    return middleware
