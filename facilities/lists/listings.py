"""Builds a government's facilities from its imported listings and its staff's corrections."""

import uuid
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.contrib.gis.geos import Point

from facilities.derived_fields import locate, with_height
from facilities.lists import geocode, merge_duplicates
from facilities.models import Facility, Listing, Precision
from geo.db import revisions
from geo.errors import BadParameter
from geo.imports.engine import assign
from geo.models import Jurisdiction, Source
from geo.text import say

FACILITY_FIELDS = ["kind", "name", "address", "geom", "precision", "position_note", "details", "conflicts"]
LISTED = ["kind", "name", "address", "lon", "lat", "precision", "position_note", "details"]
STAFF = "staff:"


def lister(jurisdiction: Jurisdiction) -> str:
    """Wards keep no lists of their own."""
    return str(jurisdiction.parent_id) if jurisdiction.kind == Jurisdiction.Kind.WARD else jurisdiction.code


def stored_listings(code: str) -> list[Listing]:
    return list(Listing.objects.filter(jurisdiction=code).prefetch_related("source"))


def reconcile(code: str, listings: Sequence[Listing], edited: Collection[Listing] = ()) -> list[int]:
    """Make these the listings of a government. Returns the facilities that now need locating."""
    stored = {facility.pk: facility for facility in Facility.objects.filter(jurisdiction=code)}
    clusters = merge_duplicates.clusters(listings)
    facilities = [facility or Facility(jurisdiction_id=code) for facility in _heirs(clusters, stored)]
    changed = []
    moved = []
    for facility, cluster in zip(facilities, clusters, strict=True):
        before = facility.geom
        if _refresh(facility, cluster):
            changed.append(facility)
        if facility.geom is not before:
            moved.append(facility)
    _upsert(Facility, changed, FACILITY_FIELDS)
    dirty = {id(listing) for listing in edited}
    links = [
        (each, facility) for facility, cluster in zip(facilities, clusters, strict=True) for each in cluster
    ]
    relinked = [
        each for each, facility in links if assign(each, {"facility_id": facility.pk}) or id(each) in dirty
    ]
    _upsert(Listing, relinked, ["facility", *LISTED])
    Listing.objects.filter(jurisdiction=code).exclude(pk__in=[each.pk for each in listings]).delete()
    Facility.objects.filter(pk__in=stored.keys() - {facility.pk for facility in facilities}).delete()
    return [facility.pk for facility in moved]


def _heirs(clusters: list[list[Listing]], stored: dict[int, Facility]) -> list[Facility | None]:
    """The facility that each cluster carries on, so that its id and its corrections last."""
    unclaimed = dict(stored)
    heirs = list[Facility | None]()
    for cluster in clusters:
        earlier = [unclaimed[each.facility_id] for each in cluster if each.facility_id in unclaimed]
        heirs.append(
            unclaimed.pop(min(earlier, key=lambda each: (not each.corrections, each.pk)).pk)
            if earlier
            else None
        )
    # A row's key changes when it gains or loses a namesake.
    spare = {
        (each.kind, merge_duplicates.name_key(each.name), each.address): each for each in unclaimed.values()
    }
    identities = [
        (first.kind, merge_duplicates.name_key(first.name), first.address) for first, *_ in clusters
    ]
    return [heir or spare.pop(identity, None) for heir, identity in zip(heirs, identities, strict=True)]


def _refresh(facility: Facility, cluster: Sequence[Listing]) -> bool:
    facts = merge_duplicates.corrected(merge_duplicates.merge(cluster), facility.corrections)
    facts["details"] = with_height(facts["details"], facility.ground_cm)
    lon, lat = facts.pop("lon"), facts.pop("lat")
    if (facility.geom and facility.geom.coords) != (lon and (lon, lat)):
        facts["geom"] = lon and Point(lon, lat, srid=4326)
    return assign(facility, facts)


def _upsert(model: type[Facility | Listing], records: list, fields: list[str]) -> None:
    model.objects.bulk_create(
        records, 1000, update_conflicts=True, update_fields=fields, unique_fields=["id"]
    )


def correct(facility: Facility, changes: Mapping[str, Any]) -> Facility:
    """`changes` holds any of name, address, lon with lat, and the attributes of its kind."""
    now = {"name": facility.name, "address": facility.address, **facility.details}
    facility.corrections = facility.corrections | {
        key: value for key, value in changes.items() if now.get(key) != value
    }
    _refresh(facility, sorted(facility.listings.select_related("source"), key=merge_duplicates.rank))
    facility.save()
    return facility


def add(jurisdiction: Jurisdiction, kind: str, changes: Mapping[str, Any]) -> Facility:
    """A facility that no list gives. If a list gives it later, the two become one."""
    code = lister(jurisdiction)
    details = {key: value for key, value in changes.items() if value is not None}
    about = {"title": f"{Jurisdiction.objects.find(code).name} 職員入力", "fictional": jurisdiction.fictional}
    source, _ = Source.objects.get_or_create(key=STAFF + code, defaults=about)
    given = {key: details.pop(key) for key in ("name", "address", "lon", "lat") if key in details}
    precision = Precision.SURVEYED if "lon" in given else ""
    listing = Listing(
        source=source,
        jurisdiction_id=code,
        key=uuid.uuid4().hex,
        kind=kind,
        precision=precision,
        details=details,
        **given,
    )
    if not precision:
        assign(listing, geocode.by_address(listing.address, code))
    locate(Facility.objects.filter(pk__in=reconcile(code, [*stored_listings(code), listing])))
    return Facility.objects.get(pk=listing.facility_id)


def withdraw(facility: Facility) -> None:
    if listed := facility.listings.exclude(source__key__startswith=STAFF).select_related("source").first():
        raise BadParameter(
            "id",
            say(
                f"{listed.source} lists it, and would bring it back. Import that list without it.",
                f"「{listed.source}」に載っているため、ここでは削除できません。この施設を除いた一覧を取り込んでください。",
            ),
        )
    facility.delete()


def place_again(prefectures: Collection[str]) -> None:
    """Give the rows that have only an address the best position that the loaded data now allows."""
    rough = Listing.objects.exclude(precision=Precision.SURVEYED).exclude(address="")
    for code in set(rough.values_list("jurisdiction", flat=True)):
        if Jurisdiction.objects.find(code).lineage[-1] in prefectures:
            listings = stored_listings(code)
            addressed = [each for each in listings if each.precision != Precision.SURVEYED]
            with revisions.read_once():
                edited = [each for each in addressed if assign(each, geocode.by_address(each.address, code))]
            if edited:
                locate(Facility.objects.filter(pk__in=reconcile(code, listings, edited)))
