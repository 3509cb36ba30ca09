"""Says what a change takes out of a saved zone, so that an officer can be asked first."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import shapely

from geo.geometry import shapes
from geo.imports.engine import some
from geo.text import say
from tsunami.models import Zone
from tsunami.zones.towns_inside import zone_towns

# About 10 cm: corners that a browser sends back are rounded.
ROUNDING_DEG = 1e-6


class Held(NamedTuple):
    name: str
    share: float


class Contents(NamedTuple):
    # By code, or by government and name where the towns are not loaded.
    towns: dict[str, Held]
    towns_counted: int | None
    residents: int | None
    unplaced: list[str]
    outline: shapely.Geometry


NOTHING = Contents({}, 0, 0, [], shapely.MultiPolygon())


def contents(zone: Zone) -> Contents:
    listed = zone_towns(zone)
    shares = dict(zone.towns.values_list("town", "share"))
    towns = {
        row["code"] or row["jurisdiction"] + row["name"]: Held(
            row["name"] or row["code"] or "", shares.get(row["code"] or "", 1.0)
        )
        for row in listed["results"]
    }
    return Contents(
        towns,
        listed["summary"]["towns"],
        listed["summary"]["population_inside"],
        [gap["name"] for gap in listed["unknown"] if gap["reason"] == "unmatched"],
        shapes.to_shape(zone.geom) if zone.geom else NOTHING.outline,
    )


def warnings(name: str, before: Contents, after: Contents, *, replaced: bool = False) -> list[str]:
    """None where nothing is lost, unless the zone is `replaced` by another outline."""
    lost = _lost(before, after)
    if not lost and not (replaced and not before.outline.equals(after.outline)):
        return []
    sizes = say(
        f"The zone {name}. Before: {_size(before)}. After: {_size(after)}.",
        f"区域「{name}」　変更前：{_size(before)} → 変更後：{_size(after)}",
    )
    return [sizes, *lost]


def _lost(before: Contents, after: Contents) -> list[str]:
    lost = []
    if gone := _names(town for key, town in before.towns.items() if key not in after.towns):
        lost.append(say(f"Taken out: {gone}.", f"区域から外れる町丁・字：{gone}"))
    if not before.outline.difference(after.outline).buffer(-ROUNDING_DEG).is_empty:
        kept = ((town, after.towns[key]) for key, town in before.towns.items() if key in after.towns)
        if cut := _names(was for was, now in kept if now.share < was.share - 1e-6):
            lost.append(say(f"Partly taken out: {cut}.", f"一部が区域から外れる町丁・字：{cut}"))
        if not lost:
            lost.append(say("Part of its outline is taken out.", "範囲の一部が区域から外れます。"))
    if dropped := some(list(Counter(before.unplaced) - Counter(after.unplaced))):
        lost.append(
            say(
                f"No longer listed as matching no town: {dropped}.",
                f"一覧からなくなる、場所が不明の地区：{dropped}",
            )
        )
    return lost


def _names(towns: Iterable[Held]) -> str:
    """The census gives one name to several towns."""
    counted = Counter(town.name for town in towns)
    return some(
        [
            name if n == 1 else say(f"{name} ({n} areas)", f"{name}（{n} か所）")
            for name, n in counted.items()
        ],
        most=20,
    )


def _size(held: Contents) -> str:
    towns, residents = (
        say("unknown", "不明") if number is None else f"{number:,}"
        for number in (held.towns_counted, held.residents)
    )
    people = "" if held.residents is None else " 人"
    return say(
        f"towns {towns}, residents (est.) {residents}", f"町丁・字 {towns}、居住者（推計）{residents}{people}"
    )
