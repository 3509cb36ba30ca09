"""Permission checks that stop one government's staff from changing another's data."""

import re
from collections.abc import Mapping
from typing import Any

from django.contrib.gis.geos import GEOSGeometry

from geo.accounts.models import Account
from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.text import say


def require_options(officer: Account, options: Mapping[str, Any]) -> None:
    for code in [options["jurisdiction"].code, *options.get("only", [])]:
        officer.require(code)
    require_slug(officer, options.get("slug", ""))


def require_slug(officer: Account, slug: str) -> None:
    """Imports make slugs that begin with a government's code, so nobody else may take those first."""
    if coded := re.match(r"([0-9]{5})-|([0-9]{2})-official$", slug):
        officer.require(coded[1] or coded[2])


def require_touching(code: str, outline: GEOSGeometry) -> None:
    """Where the jurisdiction's own outline is not loaded, the area must not lie in another's instead."""
    own = Jurisdiction.objects.find(code)
    touched = set(Jurisdiction.objects.filter(geom__intersects=outline).values_list("code", flat=True))
    outlined = Jurisdiction.objects.filter(code=code, geom__isnull=False).exists()
    if touched.isdisjoint(own.codes) and (outlined or touched - set(own.lineage)):
        raise BadParameter("geometry", say(f"It lies wholly outside {own}.", f"全体が{own}の外にあります。"))
