"""Rebuilds the outlines of jurisdictions.

A jurisdiction's outline is the union of what it holds, else the boundary that was imported for it.
"""

from collections.abc import Collection

from django.db.models import F, Q

from geo.geometry import shapes
from geo.models import Jurisdiction, Town

Kind = Jurisdiction.Kind


def redraw(codes: Collection[str]) -> None:
    """Redraw these jurisdictions and all that hold them, the smallest first."""
    changed = set(codes)
    for kind in (Kind.WARD, Kind.MUNICIPALITY, Kind.PREFECTURE, Kind.GROUP):
        affected = Q(code__in=changed) | Q(children__in=changed) | Q(members__in=changed)
        for code in set(Jurisdiction.objects.filter(affected, kind=kind).values_list("code", flat=True)):
            _redraw_one(code, kind)
            changed.add(code)


def _redraw_one(code: str, kind: Kind) -> None:
    within = Q(groups=code) if kind == Kind.GROUP else Q(parent=code) & ~Q(kind=Kind.GROUP)
    parts = [
        *Town.objects.filter(jurisdiction=code).values_list("geom", flat=True),
        *Jurisdiction.objects.filter(within, geom__isnull=False).values_list("geom", flat=True),
    ]
    outline = shapes.without_slivers(shapes.union(shapes.to_shape(part) for part in parts if part))
    Jurisdiction.objects.filter(code=code).update(geom=shapes.to_model(outline) if parts else F("boundary"))
