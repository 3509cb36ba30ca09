"""Models for data sources, jurisdictions and census towns."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from copy import copy
from functools import cached_property

from django.contrib.gis.db import models
from django.contrib.gis.geos import Polygon
from django.contrib.postgres.fields import ArrayField
from django.db.models import Q

from geo import codes
from geo.db import revisions
from geo.errors import BadValue, NotFound
from geo.text import say

ASSUMED_TIDE_M = 1.0


class Source(models.Model):
    """Where records came from. Every answer names the sources that it drew on."""

    key = models.TextField(unique=True)
    title = models.TextField()
    credit = models.TextField(blank=True)
    date = models.TextField(blank=True, help_text="As the publisher gives it: 2015, or 2025-10.")
    accuracy = models.TextField(blank=True)
    note = models.TextField(blank=True)
    fictional = models.BooleanField(default=False)
    imported_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.title


class Jurisdictions(models.Manager["Jurisdiction"]):
    def find(self, text: str, parameter: str = "jurisdiction") -> Jurisdiction:
        """By code in any of its forms, or by a group's slug."""
        code = codes.normalise(text) if text[:1].isdigit() else text
        if found := _stored(code):
            return copy(found)
        if known := codes.governments().get(code):
            message = say(
                f"Nothing is loaded for {known.name} ({code}).",
                f"{known.name}（{code}）のデータは未登録です。",
            )
        else:
            message = say(f"No jurisdiction has the code {text}.", f"コード {text} の団体はありません。")
        raise NotFound(parameter, message)

    def prefecture_codes(self) -> set[str]:
        return set(self.filter(kind=Jurisdiction.Kind.PREFECTURE).values_list("code", flat=True))

    def extent_of(self, within: Collection[str]) -> Polygon | None:
        box = self.filter(code__in=within).aggregate(box=models.Extent("geom"))["box"]
        return box and Polygon(Polygon.from_bbox(box)[0], srid=4326)

    def ensure(self, code: str, names: Mapping[str, str] = {}) -> Jurisdiction:
        """The jurisdiction and those above it. `names` serves for codes that the national table lacks."""
        if found := self.filter(code=code).defer("geom", "boundary").first():
            return found
        known = codes.governments().get(code) or codes.Government(code, names.get(code, ""))
        if not known.name:
            raise BadValue(
                say(f"No jurisdiction has the code {code}.", f"コード {code} の団体はありません。")
            )
        parent_code = codes.parent_of(code)
        parent = self.ensure(parent_code, names) if parent_code else None
        kinds = {
            0: Jurisdiction.Kind.PREFECTURE,
            2: Jurisdiction.Kind.MUNICIPALITY,
            5: Jurisdiction.Kind.WARD,
        }
        return self.create(
            code=code,
            name=known.name,
            county=known.county,
            full_name=(parent.full_name if parent else "") + known.name,
            kind=kinds[len(parent_code)],
            parent=parent,
        )


class Jurisdiction(models.Model):
    class Kind(models.TextChoices):
        PREFECTURE = "prefecture"
        MUNICIPALITY = "municipality"
        WARD = "ward"
        GROUP = "group"

    code = models.CharField(primary_key=True, max_length=50, help_text="2 or 5 digits, or a group's slug.")
    kind = models.TextField(choices=Kind)
    name = models.TextField()
    county = models.TextField(blank=True)
    full_name = models.TextField()
    parent = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="children")
    members = models.ManyToManyField("self", symmetrical=False, blank=True, related_name="groups")
    tide_m = models.FloatField(null=True, blank=True, help_text="High tide, in metres above T.P.")
    arrival_min = models.FloatField(null=True, blank=True, help_text="When its plan expects the wave.")
    speed_mps = models.FloatField(null=True, blank=True, help_text="The walking speed of its plan.")
    delay_min = models.FloatField(null=True, blank=True, help_text="How long its people take to set out.")
    speaker_radius_m = models.FloatField(null=True, blank=True, help_text="For a speaker that states none.")
    site_url = models.TextField(blank=True, db_default="", help_text="Where residents reach Takadai.")
    featured = models.BooleanField(default=False, help_text="The map opens here.")
    boundary = models.MultiPolygonField(null=True, blank=True, spatial_index=False, help_text="As imported.")
    geom = models.MultiPolygonField(null=True, blank=True, help_text="Its towns' union, else the boundary.")
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True)

    objects = Jurisdictions()

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.full_name

    @property
    def fictional(self) -> bool:
        return codes.is_fictional(self.code)

    @cached_property
    def codes(self) -> list[str]:
        """Its own code and that of everything within it."""
        return _within(self.code)

    @property
    def lineage(self) -> list[str]:
        """Its own code and that of each government above it."""
        return list(dict.fromkeys(filter(None, [self.code, self.parent_id, (self.parent_id or "")[:2]])))

    @property
    def known_tide_m(self) -> float | None:
        """A ward has its city's tide."""
        if self.tide_m is None and self.kind == self.Kind.WARD and self.parent:
            return self.parent.tide_m
        return self.tide_m


@revisions.remembered("geo_jurisdiction", size=4096)
def _stored(code: str) -> Jurisdiction | None:
    return Jurisdiction.objects.filter(code=code).defer("geom", "boundary").first()


@revisions.remembered("geo_jurisdiction", "geo_jurisdiction_members", size=4096)
def _within(code: str) -> list[str]:
    tops = [code, *Jurisdiction.objects.filter(groups=code).values_list("code", flat=True)]
    below = (Q(parent__in=tops) | Q(parent__parent__in=tops)) & ~Q(kind=Jurisdiction.Kind.GROUP)
    return list(Jurisdiction.objects.filter(Q(code__in=tops) | below).values_list("code", flat=True))


class Town(models.Model):
    """A census small area (町丁・字)."""

    code = models.CharField(primary_key=True, max_length=11)
    name = models.TextField()
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="towns")
    population = models.PositiveIntegerField(null=True, blank=True)
    households = models.PositiveIntegerField(null=True, blank=True)
    needing_help = models.PositiveIntegerField(
        null=True, blank=True, help_text="People who need help to leave."
    )
    visitors = models.PositiveIntegerField(null=True, blank=True, help_text="Daytime visitors.")
    geom = models.MultiPolygonField()
    source = models.ForeignKey(Source, models.PROTECT)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.name or self.code


class Building(models.Model):
    """A building, as evidence of where people live."""

    source = models.ForeignKey(Source, models.CASCADE)
    dwellings = models.FloatField(help_text="How many homes it is taken for. 0 for a shed or a factory.")
    geom = models.PointField()


class MeshCell(models.Model):
    """A cell of the census mesh (地域メッシュ)."""

    source = models.ForeignKey(Source, models.CASCADE)
    code = models.CharField(max_length=11)
    population = models.PositiveIntegerField()
    geom = models.PolygonField()


class TownHomes(models.Model):
    """Where a town's residents are placed. A town that has none is spread evenly. See `geo.homes`."""

    town = models.OneToOneField(Town, models.CASCADE, primary_key=True, related_name="homes")
    basis = models.TextField()
    sparse_buildings = models.BooleanField(help_text="It has buildings, but too few to trust.")
    points = models.BinaryField(help_text="Positions and weights, as `geo.homes.points` packs them.")
    sources = ArrayField(models.BigIntegerField())
