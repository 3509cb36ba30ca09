"""An area before it is ordered: its outline, and the facilities and speakers in it."""

from collections.abc import Sequence
from typing import Any, TypedDict

import shapely
from django.contrib.gis.geos import GEOSGeometry

from evacuation.analyses import hearing
from facilities.models import Facility, SpecialArea
from facilities.questions import rows
from facilities.questions.rows import FacilityRow
from geo.geometry import shapes
from geo.models import Jurisdiction
from incidents.duty_screen.choices import Choice, Choices, Proposed
from incidents.orders import areas

# About 5 m, which the duty screen's map cannot show.
SIMPLIFIED_DEG = 5e-5


class Inside(TypedDict):
    facilities: list[FacilityRow]
    facilities_unplaced: int
    special_areas: list[str]
    speakers: list[str]
    share_reached: float | None


class SpeakerPoint(TypedDict):
    name: str
    lon: float
    lat: float
    used: bool


class Preview(TypedDict):
    proposed: Proposed
    # The codes of the towns that it touches.
    touched: list[str]
    # The parts of a zone that fell away when a town was dropped from it.
    lost: list[str]
    outline: dict[str, Any] | None
    order_outline: dict[str, Any] | None
    inside: Inside | None
    speakers: list[SpeakerPoint]


def preview(choices: Choices, choice: Choice | None, add: Sequence[str], drop: Sequence[str]) -> Preview:
    place = choices.place
    chosen = choices.with_order(choices.area(choice))
    area, lost = areas.without(chosen | areas.named(place, towns=add), drop)
    outline = area.outline()
    found = None if outline.is_empty else inside(place, shapes.to_model(outline))
    used = set(found["speakers"]) if found else set()
    stations = [speaker.facility for speaker in hearing.speakers_of(place)]
    return {
        "proposed": choices.proposed(area),
        "touched": list(area.touched().values_list("code", flat=True)),
        "lost": lost,
        "outline": _geojson(outline),
        "order_outline": _geojson(choices.standing.outline()),
        "inside": found,
        "speakers": [
            {"name": each.name, "lon": each.geom.x, "lat": each.geom.y, "used": each.name in used}
            for each in stations
            if each.geom
        ],
    }


def _geojson(outline: shapely.MultiPolygon) -> dict[str, Any] | None:
    if outline.is_empty:
        return None
    return dict(shapely.geometry.mapping(shapes.without_slivers(outline).simplify(SIMPLIFIED_DEG)))


def inside(place: Jurisdiction, area: GEOSGeometry) -> Inside:
    speakers = hearing.broadcast(place, area)
    own = Facility.objects.counted().of(place)
    within = own.filter(geom__intersects=area).exclude(kind__in=["shelter", "radio_station"])
    special_areas = SpecialArea.objects.filter(geom__intersects=area)
    return {
        "facilities": [rows.row(each) for each in within],
        "facilities_unplaced": own.filter(geom=None).count(),
        "special_areas": list(special_areas.values_list("name", flat=True)),
        "speakers": [each["name"] for each in speakers["results"]],
        "share_reached": speakers["summary"]["share_reached"],
    }
