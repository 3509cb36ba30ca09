"""Draws special areas that are defined by lots, and tests whether an address is inside one."""

import re
from typing import Literal, TypedDict

from django.contrib.gis.geos import Point

from facilities.models import SpecialArea
from facilities.special_areas import lots
from facilities.special_areas.lots import Lot
from geo import codes
from geo.addresses.geocoder import Match, geocode
from geo.boundaries.spelling import town_key
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.provenance import Provenance, provenance
from geo.text import Text

NOTES = {
    "lots": Text("The address is one of its lots.", "指定された地番に含まれます。"),
    "outline": Text("The address lies inside its outline.", "区域の範囲内の地点です。"),
    "vague": Text(
        "The address is not exact enough to tell. Give its full lot number.",
        "住所が大まかで判定できません。地番を枝番まで指定してください。",
    ),
}
ONLY_LOADED = Text(
    "Only the special areas that are loaded are looked at.", "登録済みの特別防災区域だけを調べています。"
)


class AreaRow(TypedDict):
    id: int
    name: str
    jurisdiction: str
    note: str


class UnknownArea(AreaRow):
    reason: Literal["vague"]


class InsideSummary(TypedDict):
    address: str
    inside: bool | None


class AreasAt(Provenance):
    summary: InsideSummary
    results: list[AreaRow]
    unknown: list[UnknownArea]


def lots_of(area: SpecialArea) -> list[Lot]:
    return [Lot(*lot) for lot in area.lots]


def redraw(area: SpecialArea) -> None:
    """The lots' own polygons, and for each lot that has none, the town that holds it."""
    mapped = {Lot(*lot) for lot in area.mapped_lots}
    places = {lot.place for lot in lots_of(area) if lot not in mapped}
    towns = Town.objects.filter(jurisdiction__in=area.jurisdiction.codes).defer("geom")
    holders = [town.geom for town in towns if any(lots.same_place(town.name, place) for place in places)]
    outline = shapes.without_slivers(
        shapes.union(shapes.to_shape(each) for each in [area.parcels, *holders] if each)
    )
    area.geom = None if outline.is_empty else shapes.to_model(outline)
    area.approximate = bool(places)
    area.save()


def areas_at(address: str, jurisdiction: Jurisdiction | None = None) -> AreasAt:
    match, _ = geocode(address, jurisdiction)
    areas = list(
        SpecialArea.objects.select_related("jurisdiction").defer(
            "jurisdiction__geom", "jurisdiction__boundary"
        )
    )
    if (
        place := (match and Jurisdiction(code=match.code, parent_id=codes.parent_of(match.code)))
        or jurisdiction
    ):
        areas = [
            area
            for area in areas
            if place.code in area.jurisdiction.codes or area.jurisdiction_id in place.codes
        ]
    verdicts = [
        (area, _by_lots(area, address, match) if area.lots else _by_outline(area, match)) for area in areas
    ]
    results = [_row(area, "lots" if area.lots else "outline") for area, inside in verdicts if inside]
    unknown: list[UnknownArea] = [
        {**_row(area, "vague"), "reason": "vague"} for area, inside in verdicts if inside is None
    ]
    return {
        "summary": {
            "address": address,
            "inside": True if results else None if unknown or not areas else False,
        },
        "results": results,
        "unknown": unknown,
        **provenance([area.source_id for area in areas], [ONLY_LOADED], jurisdiction),
    }


def _by_lots(area: SpecialArea, address: str, match: Match | None) -> bool | None:
    listed = lots_of(area)
    lot = lots.parse_address(address)
    places = {each.place for each in listed}
    if lot and any(lots.same_place(lot.place, place) for place in places):
        several = re.search(r"[0-9０-９番号地]\s*(、|及び|・)", address)
        inside = lots.holds(listed, lot)
        return None if several and not inside else inside
    # Only an address that is wholly understood as another town's is outside. A slip or an omission is not.
    town = town_key(match.town) if match else ""
    understood = town and (lot is None or town_key(lot.place).endswith(town) or town.endswith("丁目"))
    return False if understood and not any(town in town_key(place) for place in places) else None


def _by_outline(area: SpecialArea, match: Match | None) -> bool | None:
    if not (area.geom and match and match.lon is not None):
        return None
    point = Point(match.lon, match.lat, srid=4326)
    if match.precision != "town":
        return bool(area.geom.intersects(point))
    town = Town.objects.filter(geom__intersects=point).first()
    return None if town is None or town.geom.intersects(area.geom) else False


def _row(area: SpecialArea, note: str) -> AreaRow:
    return {"id": area.pk, "name": area.name, "jurisdiction": area.jurisdiction_id, "note": str(NOTES[note])}
