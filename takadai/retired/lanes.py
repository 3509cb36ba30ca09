"""Compatibility constants for the URL paths of each request lane in release 0.1.0.

Each view now declares its own lane.
"""

import re

ALWAYS_UP = ("/go/", "/static/", "/cap/", "/healthz", "/readyz", "/metrics")
COMMANDING = ("/api/v1/orders/", "/api/v1/shelter-status/", "/api/v1/broadcasts/", "/api/v1/bulletins/")
STAFF = re.compile(
    r"/(duty|record|accounts)/|/api/v1/(duty|orders|drills|broadcasts|disasters|entries|record-forms)/"
)
PERSONAL = ("/api/v1/evacuation/route/", "/api/v1/geocode/", "/api/v1/place/")
BULKY = ("/downloads/", "/print/", "/api/v1/imports/")
