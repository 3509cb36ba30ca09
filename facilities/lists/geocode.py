"""Geocodes a facility that has only an address."""

from typing import Any

from facilities.models import Facility, Precision
from geo import codes
from geo.addresses import accuracy
from geo.addresses.geocoder import Match, geocode
from geo.models import Jurisdiction

# Stored with the facility, and so written in both languages.
NOT_FOUND = "住所を特定できません / The address was not found"
AMBIGUOUS = "住所の候補が複数あります / The address has several candidates"


def by_address(address: str, code: str) -> dict[str, Any]:
    lister = Jurisdiction.objects.find(code)
    match, candidates = geocode(address, lister) if address else (None, [])
    if match and match.precision and match.lon is not None and not _strays(match, address, lister):
        return {"lon": match.lon, "lat": match.lat, "precision": match.precision, "position_note": match.note}
    note = (
        f"{AMBIGUOUS}: {'、'.join(each.municipality + each.town for each in candidates[:5])}"
        if len(candidates) > 1
        else NOT_FOUND
    )
    return {"lon": None, "lat": None, "precision": "", "position_note": note if address else ""}


def accuracy_m(facility: Facility) -> int | None:
    """How far from its point a facility that was placed by its address may stand. None for any other."""
    if facility.geom is None or facility.precision == Precision.SURVEYED:
        return None
    point = facility.geom.x, facility.geom.y
    match = geocode(facility.address, Jurisdiction.objects.find(facility.jurisdiction_id)).match
    if match is None or match.lon is None or match.lat is None:
        return accuracy.of_town(facility.stands_in_id or facility.jurisdiction_id, "", point)
    # Staff may have corrected the address since the point was placed.
    return (accuracy.of_match(match) or 0) + accuracy.farthest_m(point, [(match.lon, match.lat)])


def _strays(match: Match, address: str, lister: Jurisdiction) -> bool:
    """A town's name alone, found only in another municipality, is more likely one that is not loaded here."""
    own = {*lister.codes, *(each.code for each in codes.smallest_within([lister.code]))}
    return match.code not in own and match.municipality[-2:] not in address
