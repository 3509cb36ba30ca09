"""Middleware that routes public reads to PostgreSQL read replicas.

A replica is used only if it has caught up with the primary. No request waits for a replica.
"""

import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.db import DatabaseError, InterfaceError, connections
from django.http import HttpRequest, HttpResponse

from geo.api import lanes
from geo.db import revisions
from geo.middleware import View

State = Literal["level", "behind", "down"]
LEFT_ALONE_S = 5
_failed_at: dict[str, float] = {}


def names() -> list[str]:
    return [name for name in settings.DATABASES if name != "default"]


def state(name: str) -> State:
    wanted = revisions.version()
    if time.monotonic() < _failed_at.get(name, -LEFT_ALONE_S) + LEFT_ALONE_S:
        return "down"
    try:
        with _reading_from(name), revisions.read_once():
            return "level" if revisions.version() == wanted else "behind"
    except (DatabaseError, InterfaceError):
        connections[name].close()
        _failed_at[name] = time.monotonic()
        return "down"


@contextmanager
def _reading_from(name: str) -> Iterator[None]:
    """For this thread. Unlike a router, it takes raw SQL along."""
    primary = connections["default"]
    connections["default"] = connections[name]
    try:
        yield
    finally:
        connections["default"] = primary


def read_from_replicas(get_response: View) -> View:
    if not names():
        raise MiddlewareNotUsed

    def middleware(request: HttpRequest) -> HttpResponse:
        query = request.META.get("QUERY_STRING", "")
        reads = request.method == "GET" and lanes.is_anonymous(request.META) and not lanes.as_job(query)
        if reads and lanes.lane_of("GET", request.path, query) in (lanes.GENERAL, lanes.HEAVY):
            name = random.choice(names())
            if state(name) == "level":
                with _reading_from(name):
                    response = get_response(request)
                if response.status_code < 500:
                    response["Takadai-Database"] = name
                    return response
        return get_response(request)

    return middleware
