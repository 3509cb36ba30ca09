"""Turning a government's listings into its facilities."""

from collections.abc import Collection, Sequence

from django.contrib.gis.geos import Point

from facilities import merging
from facilities.models import Facility, Listing
from geo.importing import assign

FACILITY_FIELDS = ["kind", "name", "address", "geom", "precision", "details", "conflicts"]
LISTING_FIELDS = ["facility", "kind", "name", "address", "lon", "lat", "precision", "details"]


def stored_listings(code: str) -> list[Listing]:
    return list(Listing.objects.filter(jurisdiction=code).prefetch_related("source"))


def reconcile(code: str, listings: Sequence[Listing], edited: Collection[Listing] = ()) -> list[int]:
    """Make these the listings of a government. Returns the facilities that now need locating."""
    unclaimed = {facility.pk: facility for facility in Facility.objects.filter(jurisdiction=code)}
    changed, moved, links = [], [], []
    for cluster in merging.clusters(listings):
        earlier = [each.facility_id for each in cluster if each.facility_id in unclaimed]
        facility = unclaimed.pop(min(earlier)) if earlier else Facility(jurisdiction_id=code)
        facts = merging.merge(cluster)
        lon, lat = facts.pop("lon"), facts.pop("lat")
        has_moved = (facility.geom and facility.geom.coords) != (lon and (lon, lat))
        if has_moved:
            facility.geom = lon and Point(lon, lat, srid=4326)
            moved.append(facility)
        if assign(facility, facts) or has_moved:
            changed.append(facility)
        links += [(listing, facility) for listing in cluster]
    _upsert(Facility, changed, FACILITY_FIELDS)
    dirty = {id(listing) for listing in edited}
    relinked = [
        each for each, facility in links if assign(each, {"facility_id": facility.pk}) or id(each) in dirty
    ]
    _upsert(Listing, relinked, LISTING_FIELDS)
    Listing.objects.filter(jurisdiction=code).exclude(pk__in=[each.pk for each in listings]).delete()
    Facility.objects.filter(pk__in=unclaimed).delete()
    return [facility.pk for facility in moved]


def _upsert(model: type[Facility | Listing], records: list, fields: list[str]) -> None:
    model.objects.bulk_create(
        records, 1000, update_conflicts=True, update_fields=fields, unique_fields=["id"]
    )
