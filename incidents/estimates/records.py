"""Looks up a place's stored figures as inputs to the estimates, and lists those that are missing."""

from collections.abc import Iterable
from typing import NamedTuple

from facilities.models import Facility, Listing
from geo import codes
from geo.models import Jurisdiction, Town
from geo.text import say
from incidents.estimates.methods import Gap


class Counted(NamedTuple):
    counts: list[int]
    gaps: list[Gap]
    source_ids: set[int | None]

    @property
    def total(self) -> int | None:
        return sum(self.counts) if self.counts else None


def housing_room(place: Jurisdiction) -> Counted:
    sites = list(Facility.objects.of(place).filter(kind="housing_site"))
    counts: list[int] = []
    gaps: list[Gap] = []
    for site in sites:
        if site.details.get("homes") is None:
            note = say("Its number of homes is not on record.", "想定戸数が未登録です。")
        elif site.geom is None and site.jurisdiction_id not in place.codes:
            note = say("It has no position, and may lie elsewhere.", "位置が不明で、区域外かもしれません。")
        else:
            counts.append(site.details["homes"])
            continue
        gaps.append({"key": "site", "name": site.name, "note": note})
    if sites and place.kind in (Jurisdiction.Kind.PREFECTURE, Jurisdiction.Kind.GROUP):
        listing = [code for site in sites for code in (site.jurisdiction_id, site.stands_in_id) if code]
        # A city lists its sites as a whole, so a ward without one is not a gap.
        lacking = _parts_without(place, listing, wards=False)
        gaps += _gap("sites", lacking, say("No site is on record.", "候補地が未登録です。"))
    listed_by = Listing.objects.filter(facility__in=sites).values_list("source", flat=True)
    return Counted(counts, gaps, set(listed_by))


def population(place: Jurisdiction) -> Counted:
    towns = list(Town.objects.filter(jurisdiction__in=place.codes).defer("geom"))
    uncounted = [str(town) for town in towns if town.population is None]
    if towns:
        uncounted += _parts_without(place, {town.jurisdiction_id for town in towns}, wards=True)
    return Counted(
        [town.population for town in towns if town.population is not None],
        _gap("population", uncounted, say("No population is on record.", "人口が未登録です。")),
        {town.source_id for town in towns},
    )


def _parts_without(place: Jurisdiction, having: Iterable[str], wards: bool) -> list[str]:
    """The names of the place's municipalities that are not among those, whether loaded or not."""
    within = set(place.codes)
    covered = {code for each in having for code in (each, codes.parent_of(each))}
    return [
        part.name
        for part in codes.governments().values()
        if (part.parent in within or part.code in within)
        and part.parent
        and part.code not in covered
        and (len(part.parent) == 2 or (wards and part.parent in covered))
    ]


def _gap(key: str, names: list[str], note: str) -> list[Gap]:
    shown = names[:5]
    more = len(names) - 5
    name = say(", ", "、").join(shown) + (say(f" and {more} more", f" ほか {more} 件") if more > 0 else "")
    return [{"key": key, "name": name, "note": note}] if names else []
