"""Locates an entry, and checks whether it is inside a special disaster prevention area."""

from typing import NamedTuple

from django.contrib.gis.geos import Point

from facilities.models import SpecialArea
from geo import codes
from geo.addresses.geocoder import geocode
from geo.api.fields import check_position
from geo.boundaries.town_at_point import whereabouts
from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.text import say


class Place(NamedTuple):
    geom: Point | None = None
    precision: str = ""
    in_special_area: bool | None = None
    special_area: str = ""


def place(agency: str, address: str, lon: float | None, lat: float | None) -> Place:
    """A point outranks the address. An address that fits no place, or several, is kept and left unplaced."""
    if (lon is None) != (lat is None):
        raise BadParameter(
            "lat" if lat is None else "lon", say("Give both lon and lat.", "経度と緯度の両方が必要です。")
        )
    precision = "surveyed"
    if lon is None and address:
        match = geocode(
            address, Jurisdiction.objects.filter(code=agency).defer("geom", "boundary").first()
        ).match
        # A note says that the town is elsewhere, or unknown.
        if match and match.precision and not match.note:
            lon, lat, precision = match.lon, match.lat, match.precision
    if lon is None or lat is None:
        return Place()
    check_position(lon, lat)
    point = Point(lon, lat, srid=4326)
    if inside := SpecialArea.objects.filter(geom__intersects=point).values_list("name", flat=True).first():
        return Place(point, precision, True, inside)
    return Place(point, precision, False if precision != "town" and _all_areas_are_drawn(point) else None)


def _all_areas_are_drawn(point: Point) -> bool:
    """Where none is on record, there may be one all the same."""
    code = whereabouts([(point.x, point.y)])[0].jurisdiction
    areas = SpecialArea.objects.filter(jurisdiction__in=[code, codes.parent_of(code)] if code else [])
    return areas.exists() and not areas.filter(geom=None).exists()
