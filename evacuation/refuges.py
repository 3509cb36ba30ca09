"""Rules for which shelters count as a tsunami refuge under a given hazard."""

import re
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from django.conf import settings

from facilities.models import Facility
from tsunami.heights import State

Standing = Literal["dry", "high_enough", "height_unknown"]
UPSTAIRS = re.compile("階|屋上|タワー")
OPEN_GROUND = re.compile("公園|広場|グラウンド|グランド|校庭|運動場|球場|緑地|駐車場|境内|空地")


class Refuge(NamedTuple):
    facility: Facility
    standing: Standing

    @property
    def certain(self) -> bool:
        return self.standing != "height_unknown"


def standing(
    name: str, details: Mapping[str, Any], state: State, depth_m: float | None, national: bool
) -> Standing | None:
    """Of a shelter that is designated for tsunami. None if it is no refuge from this water."""
    if state == State.DRY:
        return "dry"
    rules = settings.EVACUATION
    floors = details.get("floors")
    height_m = details.get("refuge_height_m")
    if height_m is None and floors:
        if floors < rules["lowest_floor"]:
            return None if state == State.WET else "height_unknown"
        height_m = (floors - 1) * rules["storey_m"]
    if height_m is not None and depth_m is not None:
        return "high_enough" if height_m > depth_m else None
    said = details.get("remarks", "") + details.get("usable_part", "")
    building = height_m is not None or details.get("tsunami_building") or UPSTAIRS.search(said)
    # GSI's national list tells neither what is a building nor how high it is.
    building = building or (national and not OPEN_GROUND.search(name))
    return "height_unknown" if building or state != State.WET else None
