"""Assigns each request to a lane: a thread pool of its own kind of work, so that none starves another.

A view class names its `lane`, and where they differ a `post_lane`, a `drill_lane` and a `job_lane`.
A function view is decorated with `served_in`. A view that declares nothing is served in GENERAL.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from django.conf import settings
from django.urls import Resolver404, ResolverMatch, resolve

V = TypeVar("V", bound=Callable[..., Any])
LONGEST_PATH = 300


class Lane(NamedTuple):
    name: str
    # Each holds one database connection.
    threads: int
    # Beyond this many in one process, a request is turned away at once.
    waiting: int
    statement_s: int
    # From one address to one process. What residents need has no such limit: a whole town may share an address.
    per_minute: int | None = None


# What everyone polls: warnings, orders, and the resident's page.
LIVE = Lane("live", 2, 256, 5)
ORDERS = Lane("orders", 2, 32, 15)
DUTY = Lane("duty", 3, 64, 30)
# Questions about one person's position. No shared cache keeps their answers.
RESIDENT = Lane("resident", 2, 256, 30)
GENERAL = Lane("general", 4, 128, 30)
HEAVY = Lane("heavy", 2, 16, 600, per_minute=300)
LANES = (LIVE, ORDERS, DUTY, RESIDENT, GENERAL, HEAVY)

EXPORT = re.compile(r"(^|&)format=(xlsx|gpkg|shp|kml)")


def served_in(lane: Lane) -> Callable[[V], V]:
    """Gives a function view its lane."""

    def declare(view: V) -> V:
        view.lane = lane  # type: ignore[attr-defined]
        return view

    return declare


def declared_lane(path: str) -> Lane:
    """The lane of a plain GET. Static files have no view, and every page needs them."""
    if path.startswith(settings.STATIC_URL):
        return LIVE
    return _declared(path, "lane") or GENERAL


def lane_of(method: str, path: str, query: str) -> Lane:
    if method == "POST" and (lane := _declared(path, "post_lane")):
        return lane
    if EXPORT.search(query):
        return HEAVY
    if "drill=" in query and (lane := _declared(path, "drill_lane")):
        return lane
    if as_job(query) and (lane := _declared(path, "job_lane")):
        return lane
    return declared_lane(path)


def _declared(path: str, name: str) -> Lane | None:
    found = view_at(path)
    if found is None:
        return None
    view_class = getattr(found.func, "view_class", None)
    return getattr(found.func, name, None) or getattr(view_class, name, None)


def view_at(path: str) -> ResolverMatch | None:
    """The view that serves a path. Overlong paths are served by none, and are kept out of the cache."""
    return _resolved(path) if len(path) < LONGEST_PATH else None


@lru_cache(maxsize=4096)
def _resolved(path: str) -> ResolverMatch | None:
    try:
        return resolve(path)
    except Resolver404:
        return None


def as_job(query: str) -> bool:
    return "wait=false" in query


def is_anonymous(environ: dict[str, str]) -> bool:
    return "HTTP_AUTHORIZATION" not in environ and "sessionid=" not in environ.get("HTTP_COOKIE", "")
