from django.contrib.gis.db import models

from geo.models import Source


class Road(models.Model):
    """A line as its source gives it."""

    source = models.ForeignKey(Source, models.CASCADE)
    highway = models.TextField(help_text="Its class, in OpenStreetMap's words.")
    name = models.TextField(blank=True)
    bridge = models.BooleanField(default=False)
    tunnel = models.BooleanField(default=False)
    geom = models.LineStringField()
