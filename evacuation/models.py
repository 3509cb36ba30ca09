"""Models for roads, background analyses, and each scenario's precomputed map layers."""

from django.contrib.gis.db import models
from django.contrib.postgres.fields import ArrayField

from geo.models import Jurisdiction, Source
from tsunami.models import Scenario


class Road(models.Model):
    """A line as its source gives it."""

    source = models.ForeignKey(Source, models.CASCADE)
    highway = models.TextField(help_text="Its class, in OpenStreetMap's words.")
    name = models.TextField(blank=True)
    bridge = models.BooleanField(default=False)
    tunnel = models.BooleanField(default=False)
    layer = models.SmallIntegerField(
        default=0, help_text="OpenStreetMap's: roads of different layers do not meet."
    )
    walkable = models.BooleanField(default=True)
    geom = models.LineStringField()


class Analysis(models.Model):
    """A long question that a job answers. See `evacuation.analyses.jobs`."""

    key = models.TextField(unique=True)
    question = models.TextField(help_text="The view that answers it.")
    parameters = models.JSONField()
    language = models.TextField()
    progress = models.FloatField(null=True, help_text="Null until a worker starts on it.")
    answer = models.BinaryField(null=True, help_text="JSON, with its keys in order.")
    refusal = models.JSONField(null=True, help_text="The parameter at fault, and the message.")


class Survey(models.Model):
    """A scenario's evacuation, worked out with the default settings. See `evacuation.analyses.stored_layers`."""

    scenario = models.OneToOneField(Scenario, models.CASCADE)
    version = models.TextField(help_text="Of the data that it was worked out from.")
    made_at = models.DateTimeField(auto_now_add=True)


class Finding(models.Model):
    survey = models.ForeignKey(Survey, models.CASCADE)
    jurisdiction = models.ForeignKey(Jurisdiction, models.CASCADE, related_name="+")
    kind = models.TextField(choices=[("band", "band"), ("gap", "gap")])
    facts = models.JSONField()
    sources = ArrayField(models.BigIntegerField())
    geom = models.MultiPolygonField()
