"""The model for the address points that the geocoder searches."""

from django.db import models

from geo.models import Source


class AddressPoint(models.Model):
    """A town; with `block`, one of its blocks or lots; with `number` too, a house."""

    code = models.CharField(max_length=5, help_text="Its ward or municipality, which need not be loaded.")
    town = models.TextField(help_text="With its 小字, as the file spells it.")
    town_code = models.TextField(blank=True, help_text="Tells apart two towns of one name.")
    block = models.TextField(blank=True)
    number = models.TextField(blank=True)
    lot = models.BooleanField(default=False, help_text="`block` is a lot number (地番).")
    lon = models.FloatField(null=True, blank=True)
    lat = models.FloatField(null=True, blank=True)
    # A constraint would be checked row by row, and double the time of an import.
    source = models.ForeignKey(Source, models.PROTECT, db_constraint=False)

    class Meta:
        indexes = [models.Index(fields=["code", "town"], name="addresses_point_town")]

    def __str__(self) -> str:
        return self.town + "-".join(filter(None, [self.block, self.number]))
