"""Removes a place and all that is loaded for it alone.

Orders, broadcasts and the incident record can never be deleted, so a government that has any keeps its name.
"""

from collections.abc import Iterator
from functools import partial

from django.contrib.gis.db.models import Extent
from django.contrib.gis.geos import Polygon
from django.db import transaction
from django.db.models import CASCADE, Exists, OuterRef, ProtectedError

from evacuation.models import Road
from facilities.models import Facility, SpecialArea
from geo.accounts import change_log
from geo.addresses.models import AddressPoint
from geo.boundaries import outlines
from geo.errors import Conflict
from geo.imports import engine
from geo.models import Building, Jurisdiction, MeshCell, Source, Town
from geo.signals import towns_changed
from geo.text import say
from incidents.orders import steps
from takadai import regions
from takadai.models import AdditionJob
from tsunami.models import Scenario, Terrain, Zone
from tsunami.terrain import stored_file


def refuse_if_busy(place: Jurisdiction) -> None:
    codes = _codes(place)
    if not place.fictional and any(order.jurisdiction_id in codes for order in steps.in_force(place)):
        raise Conflict(
            say(
                f"An order is in force in {place}. Lift it first.",
                f"{place}では避難情報を発令中です。先に解除してください。",
            )
        )
    if AdditionJob.objects.filter(jurisdiction__in=codes, state=AdditionJob.State.RUNNING).exists():
        raise Conflict(
            say(
                f"{place} is being added. Wait for that to end.",
                f"{place}を追加中です。終わるまでお待ちください。",
            )
        )


def _codes(place: Jurisdiction) -> list[str]:
    """A group's members are not its own."""
    if place.kind == Jurisdiction.Kind.GROUP:
        return [place.code]
    groups = Jurisdiction.objects.filter(kind=Jurisdiction.Kind.GROUP, parent=place)
    return [*place.codes, *groups.values_list("code", flat=True)]


@transaction.atomic
def remove(place: Jurisdiction) -> list[Jurisdiction]:
    """Returns the governments whose names stay, because accounts or history refer to them."""
    engine.take_turn()
    refuse_if_busy(place)
    codes = _codes(place)
    extent = Jurisdiction.objects.extent_of(codes)
    change_log.write(change_log.COMMAND_LINE, place, change_log.state(place), None)
    # A zone of the prefecture may follow a scenario of this place. It keeps the outline.
    for zone in Zone.objects.filter(scenario__jurisdiction__in=codes).exclude(jurisdiction__in=codes):
        Zone.objects.filter(pk=zone.pk).update(scenario=None, drawn=zone.geom, defined_by="polygon")
    for model in (Zone, Scenario, SpecialArea, Facility, Town):
        model._default_manager.filter(jurisdiction__in=codes).delete()
    AddressPoint.objects.filter(code__in=codes).delete()
    Jurisdiction.objects.filter(code__in=codes).update(boundary=None, featured=False, source=None)
    outlines.redraw(codes)
    if extent and place.kind != Jurisdiction.Kind.GROUP:
        _remove_ground(extent)
    # Neighbours lose a border, and the prefecture's scenarios some of their towns.
    towns_changed.send(Town, codes={*codes, *_codes_near(extent)})
    kept = list(_remove_governments(codes))
    _remove_unused_sources()
    regions.note_removal(codes)
    return kept


def _codes_near(extent: Polygon | None) -> list[str]:
    near = Town.objects.filter(geom__bboverlaps=extent) if extent else Town.objects.none()
    return list(near.order_by().values_list("jurisdiction", flat=True).distinct())


def _remove_ground(extent: Polygon) -> None:
    """Terrains, roads, buildings and meshes belong to no government. A file of them goes if it serves no town."""
    terrains = Terrain.objects.filter(footprint__bboverlaps=extent)
    for terrain in terrains.filter(~Exists(Town.objects.filter(geom__bboverlaps=OuterRef("footprint")))):
        transaction.on_commit(partial(stored_file.discard, Terrain(digest=terrain.digest)))
        terrain.delete()
    for model in (Road, Building, MeshCell):
        for row in model._default_manager.values("source").annotate(box=Extent("geom")):
            box = Polygon(Polygon.from_bbox(row["box"])[0], srid=4326)
            if box.intersects(extent) and not Town.objects.filter(geom__bboverlaps=box).exists():
                model._default_manager.filter(source=row["source"]).delete()


def _remove_governments(codes: list[str]) -> Iterator[Jurisdiction]:
    """The smallest first, and then the prefecture if nothing is left of it."""
    for relation in Jurisdiction._meta.get_fields(include_hidden=True):
        if relation.auto_created and getattr(relation, "on_delete", None) is CASCADE:
            relation.related_model._default_manager.filter(**{f"{relation.field.name}__in": codes}).delete()  # type: ignore[union-attr]
    places = Jurisdiction.objects.filter(code__in=codes).defer("geom", "boundary")
    for place in sorted(places, key=lambda place: -len(place.lineage)):
        if not _deleted(place):
            yield place
    for prefecture in Jurisdiction.objects.filter(code__in={code[:2] for code in codes}, children=None):
        if prefecture.fictional:
            _deleted(prefecture)


def _remove_unused_sources() -> None:
    unused = Source.objects.all()
    for relation in Source._meta.related_objects:
        users = relation.related_model._default_manager.filter(**{relation.field.name: OuterRef("pk")})
        unused = unused.exclude(Exists(users))
    unused.delete()


def _deleted(place: Jurisdiction) -> bool:
    try:
        Jurisdiction.objects.filter(pk=place.pk).delete()
    except ProtectedError:
        return False
    return True
