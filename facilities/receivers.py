"""Signal receivers that keep facilities' towns and heights, and special areas' outlines, up to date."""

from typing import Any

from django.contrib.gis.geos import GEOSGeometry
from django.db.models import Q
from django.db.models.signals import post_save
from django.dispatch import receiver

from facilities.derived_fields import locate
from facilities.lists import listings
from facilities.models import Facility, SpecialArea
from facilities.special_areas import extent as special_areas
from geo.db import upgrades
from geo.models import Jurisdiction
from geo.signals import addresses_changed, towns_changed
from tsunami.signals import terrain_changed


@receiver(towns_changed)
def follow_towns(codes: set[str], **signal: Any) -> None:
    if extent := Jurisdiction.objects.extent_of(codes):
        locate(Facility.objects.filter(Q(stands_in__in=codes) | Q(geom__bboverlaps=extent.buffer(0.001))))


@receiver([towns_changed, addresses_changed])
def follow_addresses(codes: set[str], **signal: Any) -> None:
    listings.place_again({code[:2] for code in codes})


@receiver(towns_changed)
def follow_lots(codes: set[str], **signal: Any) -> None:
    for area in SpecialArea.objects.exclude(lots=[]):
        if codes & set(area.jurisdiction.codes):
            special_areas.redraw(area)


@receiver(terrain_changed)
def follow_terrain(area: GEOSGeometry, **signal: Any) -> None:
    locate(Facility.objects.filter(geom__bboverlaps=area))


@receiver(post_save, sender=Facility)
def follow_move(instance: Facility, **signal: Any) -> None:
    locate(Facility.objects.filter(pk=instance.pk))
    instance.refresh_from_db(fields=["town", "stands_in", "ground_cm", "onset_cm", "terrain", "details"])


def _place_again() -> None:
    """Version 0.1.0 could place an address in another municipality."""
    listings.place_again(Jurisdiction.objects.prefecture_codes())


upgrades.follow(("facilities", "0005_gsi_blanks"), _place_again)
