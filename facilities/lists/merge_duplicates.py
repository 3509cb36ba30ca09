"""Finds duplicate listings of one facility and merges their attributes.

The order of imports plays no part.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

from facilities.kinds import FLAG, KINDS, UNMARKED
from facilities.models import Listing, Precision
from geo.geometry.shapes import GEOD

# Lists place one school at its gate, its hall or the middle of its grounds.
SAME_PLACE_M = 300.0
SAME_PLACE_IF_ROUGH_M = 3000.0
FOUNDER = re.compile(r"^(?:.{1,5}?[都道府県市区町村]|[都道府県市区町村国私])立(?=.{3})")
SPELLINGS = {"高等学校": "高校", "ヶ": "ケ", "グランド": "グラウンド"}


def name_key(name: str) -> str:
    """The same for 神戸市立 東灘小学校 and 東灘小学校."""
    key = re.sub(r"[\s・()「」]", "", unicodedata.normalize("NFKC", name)).casefold()
    for variant, usual in SPELLINGS.items():
        key = key.replace(variant, usual)
    return FOUNDER.sub("", key)


def rank(listing: Listing) -> tuple[str, str]:
    return listing.source.key, listing.key


def clusters(listings: Iterable[Listing]) -> list[list[Listing]]:
    """Rows of different sources are one facility if their kind and name agree and they lie close together."""
    named = defaultdict(list)
    for listing in sorted(listings, key=rank):
        named[listing.kind, name_key(listing.name)].append(listing)
    return [cluster for namesakes in named.values() for cluster in _pair_off(namesakes)]


def _pair_off(namesakes: list[Listing]) -> list[list[Listing]]:
    groups = {index: [index] for index in range(len(namesakes))}
    pairs = [
        (apart, i, j)
        for (i, one), (j, other) in combinations(enumerate(namesakes), 2)
        if one.source_id != other.source_id and (apart := _apart_m(one, other)) is not None
    ]
    for _, i, j in sorted(pairs):
        joined = sorted(groups[i] + groups[j])
        if len({namesakes[index].source_id for index in joined}) == len(joined):
            groups |= dict.fromkeys(joined, joined)
    return [[namesakes[index] for index in group] for first, group in groups.items() if first == group[0]]


def _apart_m(one: Listing, other: Listing) -> float | None:
    """None if they are too far apart to be one place."""
    if one.lon is None or other.lon is None:
        return SAME_PLACE_IF_ROUGH_M
    metres: float = GEOD.inv(one.lon, one.lat, other.lon, other.lat)[2]
    rough = Precision.TOWN in (one.precision, other.precision)
    return metres if metres <= (SAME_PLACE_IF_ROUGH_M if rough else SAME_PLACE_M) else None


def merge(cluster: Sequence[Listing]) -> dict[str, Any]:
    """The best-placed listing gives the name and the position, the newer source first among equals."""
    newest = sorted(cluster, key=lambda each: each.source.date, reverse=True)
    lead = min(newest, key=lambda each: [*Precision.values, ""].index(each.precision))
    details = {}
    conflicts = {}
    for attribute in KINDS[lead.kind].attributes:
        said = [(each, each.details[attribute.key]) for each in newest if attribute.key in each.details]
        if said:
            details[attribute.key] = attribute.form.merge([value for _, value in said])
        said = [(each, value) for each, value in said if value != UNMARKED]
        if attribute.form is FLAG and len({value for _, value in said}) > 1:
            conflicts[attribute.key] = [[each.source.title, value] for each, value in said]
    return {
        "kind": lead.kind,
        "name": lead.name,
        "address": lead.address or next((each.address for each in newest if each.address), ""),
        "lon": lead.lon,
        "lat": lead.lat,
        "precision": lead.precision,
        "position_note": lead.position_note,
        "details": details,
        "conflicts": conflicts,
    }


def corrected(facts: dict[str, Any], corrections: Mapping[str, Any]) -> dict[str, Any]:
    """What staff have set outranks every list, and settles a conflict."""
    own = {key: value for key, value in corrections.items() if key in facts}
    details = facts["details"] | {key: value for key, value in corrections.items() if key not in facts}
    return {
        **facts,
        **own,
        **(
            {"precision": Precision.SURVEYED.value if own["lon"] else "", "position_note": ""}
            if "lon" in own
            else {}
        ),
        "details": {key: value for key, value in details.items() if value is not None},
        "conflicts": {key: said for key, said in facts["conflicts"].items() if key not in corrections},
    }
