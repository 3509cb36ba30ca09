"""Requests are sorted into lanes, each with its own threads, so that no kind of work can starve another."""

import re
from typing import NamedTuple


class Lane(NamedTuple):
    name: str
    # Each holds one database connection.
    threads: int
    # Beyond this many in one process, a request is turned away at once.
    waiting: int
    statement_s: int
    # From one address to one process. What residents need has no such limit: a whole town may share an address.
    per_minute: int | None = None


LIVE = Lane("live", 2, 256, 5)
ORDERS = Lane("orders", 2, 32, 15)
DUTY = Lane("duty", 3, 64, 30)
RESIDENT = Lane("resident", 2, 256, 30)
GENERAL = Lane("general", 4, 128, 30)
HEAVY = Lane("heavy", 2, 16, 600, per_minute=300)
LANES = (LIVE, ORDERS, DUTY, RESIDENT, GENERAL, HEAVY)

IN_FORCE = ("/api/v1/warnings/", "/api/v1/orders/", "/api/v1/shelter-status/")
ALWAYS_UP = ("/go/", "/static/", "/cap/", "/healthz", "/readyz", "/metrics")
COMMANDING = ("/api/v1/orders/", "/api/v1/shelter-status/", "/api/v1/broadcasts/", "/api/v1/bulletins/")
STAFF = re.compile(
    r"/(duty|record|accounts)/|/api/v1/(duty|orders|drills|broadcasts|disasters|entries|record-forms)/"
)
PERSONAL = ("/api/v1/evacuation/route/", "/api/v1/geocode/", "/api/v1/place/")
BULKY = ("/downloads/", "/print/", "/api/v1/imports/")
EXPORT = re.compile(r"(^|&)format=(xlsx|gpkg|shp|kml)")


def lane_of(method: str, path: str, query: str) -> Lane:
    if method == "POST" and path.startswith(COMMANDING):
        return ORDERS
    if path.startswith(BULKY) or EXPORT.search(query):
        return HEAVY
    if path in IN_FORCE:
        return DUTY if "drill=" in query else LIVE
    if path.startswith(ALWAYS_UP):
        return LIVE
    if path in PERSONAL:
        return RESIDENT
    if path.startswith("/api/v1/evacuation/") and not as_job(query):
        return HEAVY
    return DUTY if STAFF.match(path) else GENERAL


def as_job(query: str) -> bool:
    return "wait=false" in query


def is_anonymous(environ: dict[str, str]) -> bool:
    return "HTTP_AUTHORIZATION" not in environ and "sessionid=" not in environ.get("HTTP_COOKIE", "")
