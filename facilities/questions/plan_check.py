"""Checks a plan's evacuation zone against a water level.

Reports what the zone omits, what it includes needlessly, and which facilities are themselves under water.
"""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, cast

from facilities.questions import rows
from facilities.questions.below_or_in_zone import facilities_below, of_kinds
from geo.provenance import Provenance, combined
from geo.text import Text, say
from tsunami.models import Zone
from tsunami.people.entered_counts import Counts, count_caveats, counts
from tsunami.towns_below import not_cleared, towns_below
from tsunami.water import Water, WaterFacts
from tsunami.zones.towns_inside import zone_towns

Finding = Literal["omitted", "possibly_omitted", "above", "flooded", "conflict", "unjudged"]
RELIED_ON = ("shelter", "radio_station", "fire_station", "office")
NOTES = {
    "omitted": Text("Below the level, and not in the plan.", "水位より低いのに、計画に含まれていません。"),
    "more": Text(
        "More of it is below the level than the plan includes.",
        "水位より低い土地が、計画に含まれる範囲よりも広い町丁・字です。",
    ),
    "qualified": Text(
        "Below the level, and only partly in the plan.", "水位より低く、計画には一部だけが含まれます。"
    ),
    "near": Text(
        "Within the terrain's error of the level, and not in the plan.",
        "標高の誤差を考えると水位より低いおそれがありますが、計画に含まれていません。",
    ),
    "above": Text(
        "In the plan, and wholly above the level.", "計画に含まれますが、全域が水位より高い町丁・字です。"
    ),
    "maybe": Text(
        "Within the terrain's error of the level.",
        "水位との差が標高の誤差の範囲内で、確実には判定できません。",
    ),
}
# Outlines and cells differ by about this share of a town.
SLACK = 0.02


class Item(Counts):
    finding: Finding
    code: str | None
    id: int | None
    name: str
    kind: str | None
    lon: float | None
    lat: float | None
    population: int | None
    note: str


class CheckSummary(WaterFacts, Counts):
    zone: str
    name: str
    findings: dict[str, int | None]


class PlanCheck(Provenance):
    summary: CheckSummary
    results: list[Item]
    unknown: list[Item]


def check(zone: Zone, water: Water) -> PlanCheck:
    plan = zone_towns(zone)
    towns = towns_below(zone.jurisdiction, water)
    facilities = facilities_below(zone.jurisdiction, water, RELIED_ON)
    disputed = list(of_kinds(["shelter"]).of(zone.jurisdiction).exclude(conflicts={}))
    listed = {
        town["code"]: town for town in plan["results"] if town["jurisdiction"] in zone.jurisdiction.codes
    }
    exposed = not_cleared(towns)
    results = [
        *_omissions(towns["results"], listed),
        *(
            _item("possibly_omitted", town, NOTES["near"])
            for town in towns["possibly_below"]
            if town["code"] not in listed
        ),
        *(
            _item("above", town, NOTES["above"])
            for code, town in listed.items()
            if code and code not in exposed
        ),
        *(
            _item("flooded", each, _depth(each["depth_m"], each["uncertain"]))
            for each in facilities["results"]
        ),
        *(_item("conflict", rows.row(each), " ".join(rows.conflicts(each))) for each in disputed),
    ]
    doubts: list[Any] = [
        *towns["unknown"],
        *(gap for gap in plan["unknown"] if gap["reason"] == "unmatched"),
        *facilities["unknown"],
    ]
    unknown = [_item("unjudged", each, each["note"]) for each in doubts]
    unknown += [_item("unjudged", each, NOTES["maybe"]) for each in facilities["possibly_below"]]
    judged = dict.fromkeys(("omitted", "possibly_omitted", "above"), bool(towns["summary"]["towns_judged"]))
    judged |= {"flooded": facilities["summary"]["facilities_below"] is not None, "conflict": True}
    omitted = [item for item in results if item["finding"] == "omitted"]
    return {
        "summary": {
            "zone": zone.slug,
            "name": zone.name,
            **water.facts(),
            "findings": {
                finding: sum(item["finding"] == finding for item in results) if judged[finding] else None
                for finding in judged
            },
            **counts(omitted),
        },
        "results": results,
        "unknown": unknown,
        **combined([plan, towns, facilities], count_caveats(omitted)),
    }


def _omissions(below: list[Any], listed: Mapping[Any, Any]) -> Iterator[Item]:
    for town in below:
        planned = listed.get(town["code"])
        if planned is None:
            yield _item("omitted", town, NOTES["omitted"])
        elif planned["share_inside"] is None:
            yield _item("possibly_omitted", town, NOTES["qualified"])
        elif town["share_below"] > planned["share_inside"] + SLACK:
            yield _item("omitted", town, NOTES["more"])


def _depth(depth_m: float | None, uncertain: bool) -> str:
    return say(f"{depth_m} m under water.", f"浸水深 {depth_m} m。") + (
        f" {NOTES['maybe']}" if uncertain else ""
    )


def _item(finding: Finding, about: Mapping[str, Any], note: Text | str) -> Item:
    known = {key: about.get(key) for key in Item.__annotations__}
    return cast(Item, known | {"finding": finding, "note": str(note)})
