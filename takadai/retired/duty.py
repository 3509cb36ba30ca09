"""Names of the duty screen's first release that Takadai itself no longer uses."""

from datetime import timedelta

from django.contrib.gis.geos import GEOSGeometry

from geo.geometry import shapes
from geo.models import Town
from incidents.plan_rules.deadlines import DEFAULT_WITHDRAWAL_MIN
from tsunami.models import Zone

CREWS_LEAVE_BEFORE = timedelta(minutes=DEFAULT_WITHDRAWAL_MIN)


def area_of(zones: list[str], towns: list[str]) -> GEOSGeometry | None:
    chosen: list[Zone | Town] = [*Zone.objects.filter(slug__in=zones), *Town.objects.filter(code__in=towns)]
    outlines = [shapes.to_shape(each.geom) for each in chosen if each.geom]
    return shapes.to_model(shapes.union(outlines)) if outlines else None
