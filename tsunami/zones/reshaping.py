"""Adds an area or some towns to a zone, or takes them out of it, and widens a scenario into a zone."""

from collections.abc import Sequence
from typing import Literal

import shapely
from django.contrib.gis.geos import MultiPolygon

from geo.errors import BadParameter
from geo.geometry import shapes
from geo.models import Town
from geo.text import say
from tsunami.models import Scenario, Zone, ZoneEntry
from tsunami.zones import definition, district_lists
from tsunami.zones.towns_inside import is_whole

How = Literal["add", "remove"]


def by_towns(zone: Zone, how: How, codes: Sequence[str]) -> list[str]:
    """A list stays a list, and keeps its marks and qualifiers."""
    entries = district_lists.entries_of_codes(zone.jurisdiction, codes)
    if zone.defined_by != "list":
        outlines = Town.objects.filter(code__in=codes).values_list("geom", flat=True)
        return by_outline(zone, how, shapes.to_model(shapes.union(map(shapes.to_shape, outlines))))
    if how == "add":
        held = set(zone.towns.values_list("town", flat=True))
        entries = [entry for entry in entries if entry.code not in held]
    else:
        entries = _split_entries(zone, codes)
    for entry in entries:
        entry.zone = zone
    ZoneEntry.objects.bulk_create(entries)
    if not zone.entries.exists():
        raise _nothing_left("towns")
    definition.redraw(zone)
    return district_lists.warnings(zone)


def _split_entries(zone: Zone, codes: Sequence[str]) -> list[ZoneEntry]:
    """Deletes the entries that name these towns, and returns new ones for the other towns that they named."""
    touched = list(zone.towns.filter(town__in=codes).values_list("entry", flat=True))
    others = zone.towns.filter(entry__in=touched).exclude(town__in=codes).select_related("town", "entry")
    kept = [
        ZoneEntry(
            jurisdiction_id=link.town.jurisdiction_id,
            name=link.town.name,
            code=link.town_id,
            marked=link.entry.marked,
            qualifier=link.entry.qualifier,
        )
        for link in others
        if link.entry
    ]
    zone.entries.filter(pk__in=touched).delete()
    return kept


def by_outline(zone: Zone, how: How, outline: MultiPolygon) -> list[str]:
    """The zone becomes a drawn one, which no longer follows its list or its scenario."""
    if zone.geom is None or not is_whole(zone):
        raise BadParameter(
            "geometry",
            say(
                "Part of this zone has no outline, and drawing would lose that part. Correct its list or its terrain first.",
                "この区域には範囲が不明な部分があり、描き直すとその部分が失われます。先に地区の一覧か標高を整えてください。",
            ),
        )
    now, other = shapes.to_shape(zone.geom), shapes.to_shape(outline)
    result = shapes.polygons(shapely.union(now, other) if how == "add" else now.difference(other))
    if result.is_empty:
        raise _nothing_left("geometry")
    was_drawn = zone.defined_by == "polygon"
    definition.define(zone, drawn=shapes.to_model(result))
    if was_drawn:
        return []
    return [
        say(
            "It is now a drawn zone, and no longer follows its list or its scenario.",
            "この区域は「描いた範囲」になり、地区の一覧や想定とは連動しなくなります。",
        )
    ]


def widened(scenario: Scenario | None, margin_m: float) -> MultiPolygon:
    """A scenario's outline with a margin around it, within its government's border."""
    if scenario is None or not scenario.geom:
        raise BadParameter(
            "margin_m",
            say(
                "It goes with a scenario that floods some land.", "浸水する範囲のある想定と一緒に指定します。"
            ),
        )
    lon, lat = scenario.geom.centroid.coords
    plane = f"+proj=tmerc +lon_0={lon:.2f} +lat_0={lat:.2f} +ellps=GRS80"
    flooded = shapes.to_shape(scenario.geom)
    wider = shapes.project(
        shapes.project(flooded, shapes.LONLAT, plane).buffer(margin_m, quad_segs=4), plane, shapes.LONLAT
    )
    border = scenario.jurisdiction.geom
    return shapes.to_model(shapes.polygons(wider.intersection(shapes.to_shape(border)) if border else wider))


def _nothing_left(parameter: str) -> BadParameter:
    return BadParameter(
        parameter,
        say(
            "Nothing would be left. Delete the zone instead.",
            "区域が残りません。なくす場合は、区域を削除してください。",
        ),
    )
