"""Models for facilities, the source listings they are merged from, and special areas."""

from django.contrib.gis.db import models
from django.contrib.postgres.indexes import GistIndex
from django.db.models.functions import Cast

from facilities.kinds import FOR_WAYFINDING
from geo.models import Jurisdiction, Source, Town
from tsunami.models import Terrain


class Precision(models.TextChoices):
    """From the best down."""

    SURVEYED = "surveyed"
    HOUSE = "house"
    BLOCK = "block"
    TOWN = "town"


class Facilities(models.QuerySet["Facility"]):
    @staticmethod
    def belonging_to(jurisdiction: Jurisdiction) -> models.Q:
        """Those that it lists, and those that stand in it. One with no position may stand in any ward."""
        unplaced = models.Q(geom=None, jurisdiction__in=jurisdiction.lineage[:-1] or jurisdiction.codes)
        return (
            models.Q(jurisdiction__in=jurisdiction.codes)
            | models.Q(stands_in__in=jurisdiction.codes)
            | unplaced
        )

    def of(self, jurisdiction: Jurisdiction) -> "Facilities":
        return self.filter(self.belonging_to(jurisdiction))

    def for_tsunami(self) -> "Facilities":
        """The shelters that are designated for it, if only on conditions."""
        return self.filter(kind="shelter", details__tsunami__in=["yes", "conditional"])

    def counted(self) -> "Facilities":
        """Without the stations, beaches and landmarks, which are there to be searched for."""
        return self.exclude(kind__in=FOR_WAYFINDING)


class Facility(models.Model):
    """One real place, however many sources list it. Its facts are merged from its listings."""

    class Status(models.TextChoices):
        STANDBY = "standby"
        OPEN = "open"
        FULL = "full"
        CLOSED = "closed"

    kind = models.TextField()
    name = models.TextField()
    address = models.TextField(blank=True)
    jurisdiction = models.ForeignKey(
        Jurisdiction, models.PROTECT, related_name="facilities", help_text="The government that lists it."
    )
    geom = models.PointField(null=True, blank=True)
    precision = models.TextField(choices=Precision, blank=True)
    position_note = models.TextField(blank=True, help_text="How its address was placed, or why it was not.")
    details = models.JSONField(default=dict, blank=True, help_text="Its kind's attributes.")
    conflicts = models.JSONField(default=dict, blank=True, help_text="By attribute, what each source says.")
    corrections = models.JSONField(
        default=dict, blank=True, help_text="Set by staff; they outlast any import."
    )
    status = models.TextField(
        choices=Status, default=Status.STANDBY, help_text="A shelter's, as last reported."
    )

    stands_in = models.ForeignKey(Jurisdiction, models.SET_NULL, null=True, blank=True, related_name="+")
    town = models.ForeignKey(Town, models.SET_NULL, null=True, blank=True, related_name="facilities")
    ground_cm = models.IntegerField(null=True, blank=True)
    onset_cm = models.IntegerField(null=True, blank=True)
    terrain = models.ForeignKey(Terrain, models.SET_NULL, null=True, blank=True)

    objects = Facilities.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "facilities"
        indexes = [
            models.Index(fields=["kind", "id"]),
            GistIndex(Cast("geom", models.GeometryField(geography=True)), name="facility_geography"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_placed(self) -> bool:
        """Whether its own spot is known, and not just its town."""
        return bool(self.geom) and self.precision != Precision.TOWN


class Listing(models.Model):
    """A facility as one source gives it."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="listings")
    source = models.ForeignKey(Source, models.PROTECT)
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="+")
    key = models.TextField(help_text="What identifies the row from one edition of the source to the next.")
    kind = models.TextField()
    name = models.TextField()
    address = models.TextField(blank=True)
    lon = models.FloatField(null=True, blank=True)
    lat = models.FloatField(null=True, blank=True)
    precision = models.TextField(choices=Precision, blank=True)
    position_note = models.TextField(blank=True)
    details = models.JSONField(default=dict, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["source", "jurisdiction", "key"], name="one_listing_a_row")
        ]


class SpecialArea(models.Model):
    """A special disaster prevention area (石油コンビナート等特別防災区域)."""

    name = models.TextField()
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="special_areas")
    geom = models.MultiPolygonField(null=True, blank=True)
    approximate = models.BooleanField(
        default=False, help_text="The outline is that of the towns that hold it."
    )
    lots = models.JSONField(default=list, blank=True, help_text="The lots that define it, if lots do.")
    parcels = models.MultiPolygonField(
        null=True, blank=True, spatial_index=False, help_text="The lots' polygons."
    )
    mapped_lots = models.JSONField(default=list, blank=True, help_text="The lots that have a polygon.")
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["jurisdiction", "name"], name="one_special_area_a_name")
        ]

    def __str__(self) -> str:
        return self.name
