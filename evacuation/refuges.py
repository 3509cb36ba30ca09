"""Rules for which shelters count as a tsunami refuge under a given hazard."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from django.conf import settings

from facilities.lists.row_parser import GSI_ID
from facilities.models import Facility, Listing
from facilities.questions.below_or_in_zone import site_of
from tsunami.hazards.hazard import Hazard
from tsunami.heights import State
from tsunami.terrain import lookup

Standing = Literal["dry", "high_enough", "height_unknown"]
UPSTAIRS = re.compile("階|屋上|タワー")
# Words in a name. A tower in a park is a tower, and a school's playing field is open ground.
RAISED = re.compile("タワー|ビル|築山|命山|マウンド|デッキ|屋上|立体駐車場|校舎|避難施設")
MOUND = re.compile("築山|命山|マウンド|高台広場|盛土")
OPEN_GROUND = re.compile(
    "公園|広場|グラウンド|グランド|校庭|運動場|球場|緑地|駐車場|境内|空地|空き地|遊園|高台|裏山|付近|交差点|墓地|霊園"
    "|屋外|神社|八幡宮|[寺山畑道]$"
)
# No building's storeys are taller on average. A tower's or a mound's decks can be.
TALLEST_STOREY_M = 6
TOWER = re.compile("タワー|築山|命山|マウンド|デッキ|避難施設")
BUILDING = re.compile("学校|高校|大学|センター|会館|マンション|ホテル|病院|庁舎|役所|役場|団地")


class Refuge(NamedTuple):
    facility: Facility
    standing: Standing

    @property
    def certain(self) -> bool:
        return self.standing != "height_unknown"


def refuges_among(shelters: Sequence[Facility], hazard: Hazard) -> list[Refuge]:
    """Each shelter is designated for tsunami, and has a position."""
    sites = [site_of(each) for each in shelters]
    lon, lat = np.reshape([(site.lon, site.lat) for site in sites], (-1, 2)).T
    judged = hazard.judge(lon, lat, lookup.surface(lon, lat))
    listings = Listing.objects.filter(facility__in=shelters, key__regex=GSI_ID.pattern)
    national = set(listings.values_list("facility", flat=True))
    most_m, least_m = hazard.depths_m(sites), hazard.least_depths_m(sites)
    refuges = []
    for index, each in enumerate(shelters):
        state = judged.stop[index]
        found = standing(each.name, each.details, state, most_m[index], each.pk in national, least_m[index])
        if found or judged.second_best[index]:
            refuges.append(Refuge(each, found or "height_unknown"))
    return refuges


def standing(
    name: str,
    details: Mapping[str, Any],
    state: State,
    depth_m: float | None,
    national: bool,
    least_depth_m: float | None = None,
) -> Standing | None:
    """Of a shelter that is designated for tsunami. None if it is no refuge from this water.

    `depth_m` allows for the terrain's error, and `least_depth_m` does not. A floor between the two is
    not known to be high enough, nor known to be too low.
    """
    if state == State.DRY:
        return "dry"
    rules = settings.EVACUATION
    floors = details.get("floors")
    height_m = details.get("refuge_height_m")
    if height_m is None and floors:
        if floors < rules["lowest_floor"]:
            return None if state == State.WET else "height_unknown"
        height_m = (floors - 1) * rules["storey_m"]
    if height_m is None:
        return "height_unknown" if _is_raised(name, details, state, national) else None
    if depth_m is not None and height_m > depth_m:
        return "height_unknown" if is_taller_than_its_floors(name, details) else "high_enough"
    too_low_m = depth_m if least_depth_m is None else least_depth_m
    return None if too_low_m is not None and height_m <= too_low_m else "height_unknown"


def is_taller_than_its_floors(name: str, details: Mapping[str, Any]) -> bool:
    """One of the two is then a slip, such as 30 for 3.0."""
    floors, height_m = details.get("floors"), details.get("refuge_height_m")
    return bool(floors and height_m and height_m > floors * TALLEST_STOREY_M and not TOWER.search(name))


def has_height(details: Mapping[str, Any]) -> bool:
    return not {"floors", "refuge_height_m"}.isdisjoint(details)


def _is_raised(name: str, details: Mapping[str, Any], state: State, national: bool) -> bool:
    """Whether it is a building, a tower or a mound."""
    said = details.get("remarks", "") + details.get("usable_part", "")
    if details.get("tsunami_building") or UPSTAIRS.search(said) or RAISED.search(name):
        return True
    if MOUND.search(details.get("category", "") + said):
        return True
    if OPEN_GROUND.search(name):
        return False
    # GSI's national list tells neither what is a building nor how high it is.
    return national or state != State.WET or bool(BUILDING.search(name))
