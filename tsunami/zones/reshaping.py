"""Adds an area or some towns to a zone, or takes them out of it, and widens a scenario into a zone."""

from collections.abc import Sequence
from typing import Literal

import shapely
from django.contrib.gis.geos import MultiPolygon

from geo.errors import BadParameter
from geo.geometry import shapes
from geo.imports.engine import some
from geo.models import Town
from geo.text import say
from tsunami.models import Scenario, Zone, ZoneEntry
from tsunami.zones import definition, district_lists
from tsunami.zones.towns_inside import gaps, is_whole

How = Literal["add", "remove"]


def by_towns(zone: Zone, how: How, codes: Sequence[str]) -> list[str]:
    """A list stays a list, and keeps its marks and qualifiers. Returns only the warnings that are new."""
    entries = district_lists.entries_of_codes(zone.jurisdiction, codes)
    if zone.defined_by != "list":
        outlines = Town.objects.filter(code__in=codes).values_list("geom", flat=True)
        return by_outline(zone, how, shapes.to_model(shapes.union(map(shapes.to_shape, outlines))))
    zone.save()
    told = district_lists.warnings(zone)
    if how == "add":
        _extend(zone, _not_held(zone, entries), "towns")
    else:
        # A town that is named twice, itself and by a wider name, passes to the other entry.
        while zone.towns.filter(town__in=codes).exists():
            _extend(zone, _split_entries(zone, codes), "towns")
    return [warning for warning in district_lists.warnings(zone) if warning not in told]


def settle(zone: Zone, name: str, codes: Sequence[str]) -> None:
    """Puts these towns, or none, in place of a name that matches no town. They take its mark and qualifier."""
    entries = district_lists.entries_of_codes(zone.jurisdiction, codes)
    alike = list(zone.entries.filter(name=name, matched=False).select_related("jurisdiction"))
    if not alike:
        raise BadParameter(
            "unplaced",
            say(
                f"The zone's list has no {name} that matches no town.",
                f"この区域の場所が不明の地区に「{name}」はありません。",
            ),
        )
    # Two wards may each list the name.
    wards = {entry.jurisdiction_id for entry in entries}
    unplaced = min(alike, key=lambda entry: wards.isdisjoint(entry.jurisdiction.codes))
    for entry in entries:
        entry.marked, entry.qualifier = unplaced.marked, unplaced.qualifier
    unplaced.delete()
    _extend(zone, _not_held(zone, entries), "unplaced")


def _not_held(zone: Zone, entries: list[ZoneEntry]) -> list[ZoneEntry]:
    held = set(zone.towns.values_list("town", flat=True))
    return [entry for entry in entries if entry.code not in held]


def _extend(zone: Zone, entries: list[ZoneEntry], parameter: str) -> None:
    for entry in entries:
        entry.zone = zone
    ZoneEntry.objects.bulk_create(entries)
    if not zone.entries.exists():
        raise _nothing_left(parameter)
    definition.redraw(zone)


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
        raise BadParameter("geometry", _why_not_drawable(zone))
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


def _why_not_drawable(zone: Zone) -> str:
    """Names each part that has no outline, and says where to mend it."""
    found = gaps(zone)
    unmatched, no_towns, no_terrain = (
        some([gap["name"] for gap in found if gap["reason"] == reason])
        for reason in ("unmatched", "no_towns", "no_terrain")
    )
    sentences = [
        say(
            "Part of this zone has no outline, and drawing would lose that part.",
            "この区域には範囲が不明な部分があり、このまま描くとその部分が失われます。",
        )
    ]
    if unmatched:
        sentences.append(
            say(
                f"No town matches {unmatched}. Press the zone's Change, and replace or remove each under Names with no place.",
                f"「{unmatched}」の場所を特定できません。区域の「直す」の「場所が不明の地区」で、町丁・字に置き換えるか、一覧から外してください。",
            )
        )
    if no_towns:
        sentences.append(
            say(
                f"The towns of {no_towns} are not loaded. Ask an administrator to import them.",
                f"{no_towns}の町丁・字が未登録です。管理者に取り込みを依頼してください。",
            )
        )
    if no_terrain:
        sentences.append(
            say(
                f"Its scenario does not cover all of {no_terrain}. Ask an administrator to import the terrain or the map that is missing.",
                f"もとの想定に、{no_terrain}の判定できない範囲があります。足りない標高データか浸水想定の取り込みを、管理者に依頼してください。",
            )
        )
    if not unmatched:
        sentences.append(
            say(
                "To replace the whole zone, choose Draw it anew.",
                "区域全体を置き換える場合は、「作り直す」を選んでください。",
            )
        )
    return say(" ", "").join(sentences)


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
