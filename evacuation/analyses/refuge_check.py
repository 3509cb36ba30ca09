"""Whether residents are sent to each designated refuge under the worst known water, and if not, why."""

from typing import Literal, TypedDict

import numpy as np

from evacuation.refuges import Standing, has_height, is_taller_than_its_floors, refuges_among
from facilities.derived_fields import positions
from facilities.models import Facility
from facilities.questions import rows
from geo.models import Jurisdiction
from geo.provenance import Provenance, provenance
from geo.text import Text
from tsunami.hazards import worst_known
from tsunami.hazards.in_force import InForce
from tsunami.hazards.two_waters import in_force_waters
from tsunami.terrain import lookup

Verdict = Literal[
    "dry",
    "high_enough",
    "height_unknown",
    "within_error",
    "taller_than_its_floors",
    "on_water",
    "no_terrain",
    "too_low",
    "open_ground",
    "conditional",
    "no_position",
]
Use = Literal["certain", "doubtful", "unused"]
NOTES: dict[Verdict, Text] = {
    "dry": Text("It stands above the water.", "津波が届かない場所にあります。"),
    "high_enough": Text("Its floor is above the water.", "避難できる床が、水面より高い位置にあります。"),
    "height_unknown": Text(
        "No height is on record. If it is a building, enter its floors or its height.",
        "高さが未登録です。建物なら、階数か高さを入力してください。",
    ),
    "within_error": Text(
        "Its floor is too near the water's height to tell, given the error of the terrain or the map.",
        "床の高さと水面の差が、標高や浸水深の誤差より小さく、高さが足りるとは言い切れません。",
    ),
    "taller_than_its_floors": Text(
        "Its height is too great for its floors. Check both.",
        "階数に比べて床が高すぎます。入力の誤りがないか確認してください。",
    ),
    "on_water": Text(
        "By the terrain, it stands in the sea or a river. Check its position.",
        "標高データでは、海か川の上にあります。位置を確認してください。",
    ),
    "no_terrain": rows.NOTES["no_terrain"],
    "too_low": Text(
        "Its floor may be under the water.", "高さが足りず、避難できる床が浸水するおそれがあります。"
    ),
    "open_ground": Text(
        "The water may reach it, and it is not known to be a building. If it is one, enter its floors.",
        "浸水するおそれがある場所です。建物なら、階数か高さを入力してください。",
    ),
    "conditional": rows.NOTES["conditional"],
    "no_position": Text(
        "Its position is unknown or rough. Correct it on the map.",
        "位置が不明か、おおよそです。地図の「編集」で直してください。",
    ),
}


class CheckedRefuge(TypedDict):
    id: int
    name: str
    use: Use
    verdict: Verdict
    note: str


class RefugeCounts(TypedDict):
    water: str
    certain: int
    doubtful: int
    unused: int


class RefugeCheck(Provenance):
    summary: RefugeCounts
    results: list[CheckedRefuge]


def check(place: Jurisdiction) -> RefugeCheck:
    shelters = list(Facility.objects.of(place).for_tsunami().select_related("terrain").order_by("pk"))
    results = checked(place, shelters)
    uses = [each["use"] for each in results]
    return {
        "summary": {
            "water": worst_known.described(place),
            "certain": uses.count("certain"),
            "doubtful": uses.count("doubtful"),
            "unused": uses.count("unused"),
        },
        "results": results,
        **provenance(rows.source_ids(shelters), about=place),
    }


def checked(place: Jurisdiction, shelters: list[Facility]) -> list[CheckedRefuge]:
    """By the rules of residents' routes, whatever each one's status today."""
    placed = [each for each in shelters if each.is_placed]
    fit = [each for each in placed if each.details["tsunami"] == "yes"]
    standings = {
        each.facility.pk: each.standing for each in refuges_among(fit, in_force_waters(place, InForce()))
    }
    surface = lookup.surface(*np.reshape(positions(placed), (-1, 2)).T)
    on_water = dict(zip((each.pk for each in placed), surface.water, strict=True))

    def row(shelter: Facility) -> CheckedRefuge:
        standing = standings.get(shelter.pk)
        verdict = _verdict(shelter, standing, on_water[shelter.pk]) if shelter.is_placed else "no_position"
        use: Use = "unused" if standing is None else "doubtful" if standing == "height_unknown" else "certain"
        return {
            "id": shelter.pk,
            "name": shelter.name,
            "use": use,
            "verdict": verdict,
            "note": str(NOTES[verdict]),
        }

    return [row(each) for each in shelters]


def _verdict(shelter: Facility, standing: Standing | None, on_water: bool) -> Verdict:
    if shelter.details["tsunami"] == "conditional":
        return "conditional"
    if standing in ("dry", "high_enough"):
        return standing
    if shelter.ground_cm is None:
        return "on_water" if on_water else "no_terrain"
    if not has_height(shelter.details):
        return "height_unknown" if standing else "open_ground"
    if standing is None:
        return "too_low"
    return (
        "taller_than_its_floors"
        if is_taller_than_its_floors(shelter.name, shelter.details)
        else "within_error"
    )
