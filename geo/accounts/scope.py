"""What an officer may import, and the limits that keep one government's work off another's."""

import re
from collections.abc import Mapping
from typing import Any

from django.contrib.gis.geos import GEOSGeometry
from django.core.exceptions import PermissionDenied

from geo.accounts.models import Account
from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.text import Text, say

# These write only records of the import's own jurisdiction. Every other kind is for administrators.
SCOPED_KINDS = {
    "shelters": Text("Shelters", "避難場所・避難所"),
    "radio-stations": Text("Radio stations", "防災行政無線"),
    "facilities": Text("Other facilities", "その他の施設"),
    "zone": Text("Zone", "区域（避難対象地区など）"),
    "special-areas": Text("Special disaster prevention areas", "特別防災区域"),
    "inundation": Text("Official inundation map", "津波浸水想定"),
    "town-counts": Text("People needing help, and visitors", "町丁別の要支援者数・来訪者数"),
}
LABELS = SCOPED_KINDS | {
    "municipalities": Text("Municipal boundaries", "行政区域"),
    "towns": Text("Towns", "町丁・字の境界"),
    "addresses": Text("Address points", "住所の位置参照情報"),
    "terrain": Text("Terrain", "標高"),
    "roads": Text("Roads", "道路"),
}


def may_import(account: Account, kind: str) -> bool:
    return account.admin or kind in SCOPED_KINDS


def require_kind(account: Account, kind: str) -> None:
    if not may_import(account, kind):
        raise PermissionDenied(
            say(
                f"Only an administrator may import {kind}: it affects every jurisdiction.",
                f"{kind} は他の団体にも影響するため、管理者だけが取り込めます。",
            )
        )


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
