"""Models for drills, JMA bulletins, evacuation orders, shelter reports, broadcasts and webhooks.

A row with a `drill` belongs to that drill alone. A row without a drill is real.
"""

from datetime import datetime

from django.contrib.gis.db import models
from django.contrib.postgres.fields import ArrayField

from facilities.models import Facility
from geo.models import Jurisdiction
from tsunami.models import WarningClass


class Drill(models.Model):
    jurisdiction = models.ForeignKey(
        Jurisdiction, models.PROTECT, null=True, help_text="Null for the whole installation."
    )
    started_at = models.DateTimeField()
    # A replay's telegrams are stored at once, and take effect as its clock passes them.
    clock_from = models.DateTimeField(null=True)
    speed = models.FloatField(default=1)

    def clock(self, now: datetime) -> datetime | None:
        return self.clock_from and self.clock_from + (now - self.started_at) * self.speed


class LoggedEvent(models.Model):
    drill = models.ForeignKey(Drill, models.PROTECT, null=True)
    at = models.DateTimeField(auto_now_add=True)
    who = models.TextField()

    class Meta:
        abstract = True


class Bulletin(LoggedEvent):
    digest = models.TextField(db_index=True)
    kind = models.TextField()
    sent_at = models.DateTimeField()
    original = models.BinaryField()
    facts = models.JSONField()


class Feed(models.Model):
    """How far one of JMA's feeds has been followed."""

    name = models.TextField(primary_key=True)
    known_until = models.DateTimeField(null=True)
    fault = models.TextField(blank=True)


class Reception(models.Model):
    """While there is a row, `takadai serve` follows JMA's feeds. An administrator switches it in the browser."""

    def __str__(self) -> str:
        return "JMA"


class Fetched(models.Model):
    url = models.TextField(primary_key=True)
    at = models.DateTimeField(auto_now_add=True)
    fault = models.TextField(blank=True)


class Coast(models.Model):
    """The forecast areas that a municipality has confirmed. They count beside its bundled ones."""

    jurisdiction = models.OneToOneField(Jurisdiction, models.CASCADE, primary_key=True)
    areas = ArrayField(models.TextField())

    def __str__(self) -> str:
        return f"{self.jurisdiction} {', '.join(self.areas)}"


class AreaWarning(models.Model):
    """The real warnings in force, for the layer and to notice a change. Answers come from the bulletins."""

    area_code = models.TextField(primary_key=True)
    prefectures = ArrayField(models.TextField())
    facts = models.JSONField()


class StaffingLevel(models.Model):
    """It applies when any of its triggers is met."""

    jurisdiction = models.ForeignKey(Jurisdiction, models.CASCADE)
    rank = models.PositiveSmallIntegerField()
    name = models.TextField()
    staff = models.PositiveIntegerField(null=True)
    tsunami = models.TextField(choices=WarningClass, blank=True)
    intensity = models.TextField(blank=True)
    neighbours = ArrayField(models.TextField(), default=list, help_text="Their intensity counts too.")
    weather = models.TextField(blank=True)
    nankai = ArrayField(models.TextField(), default=list)
    note = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name


class Deadline(models.Model):
    """Something that a government must do by the sooner of its times, when either of its triggers is met."""

    jurisdiction = models.ForeignKey(Jurisdiction, models.CASCADE)
    slug = models.TextField()
    name = models.TextField()
    action = models.TextField(blank=True)
    after_quake_min = models.PositiveIntegerField(null=True)
    before_arrival_min = models.PositiveIntegerField(null=True)
    tsunami = models.TextField(choices=WarningClass, blank=True)
    intensity = models.TextField(blank=True)
    neighbours = ArrayField(models.TextField(), default=list, help_text="Their intensity counts too.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["jurisdiction", "slug"], name="one_deadline_a_slug")]

    def __str__(self) -> str:
        return self.name


class Order(LoggedEvent):
    """One step in a municipality's orders. It holds all that is then ordered; a trigger forbids changing it."""

    class Kind(models.TextChoices):
        ELDERLY = "elderly", "高齢者等避難"
        EVACUATE = "evacuate", "避難指示"
        EMERGENCY = "emergency", "緊急安全確保"

    class Whole(models.TextChoices):
        COAST = "coast", "沿岸部の全域"
        CITY = "city", "全域"

    ACTIONS = ("issue", "widen", "narrow", "change", "keep", "lift")

    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="+")
    key = models.TextField(help_text="Chosen by the sender, so that a repeat is known.")
    action = models.TextField(choices=[(action, action) for action in ACTIONS])
    kind = models.TextField(choices=Kind)
    reason = models.TextField(blank=True)
    warning_class = models.TextField(choices=WarningClass, blank=True)
    level_m = models.FloatField(null=True)
    zones = models.JSONField(default=dict, help_text="Names by slug.")
    cautioned = models.JSONField(default=dict, help_text="Likewise, the zones that are only cautioned.")
    towns = models.JSONField(default=dict, help_text="Names by code, of the towns beyond those zones.")
    whole = models.TextField(choices=Whole, blank=True, help_text="What is ordered out beyond those named.")
    office = models.TextField(blank=True, help_text="The government of the account that took the step.")
    population = models.PositiveIntegerField(null=True)
    geom = models.MultiPolygonField(null=True)
    complete = models.BooleanField(help_text="Whether the outline of all that it names is known.")


class Acknowledgement(LoggedEvent):
    """Someone in an office has seen a warning, so its alarm may stop on all that office's screens."""

    office = models.TextField(blank=True, help_text="A jurisdiction's code. Blank for the administrators.")
    alarm = models.TextField()


class ShelterReport(LoggedEvent):
    facility = models.ForeignKey(Facility, models.CASCADE, related_name="+")
    status = models.TextField(choices=Facility.Status)
    evacuees = models.PositiveIntegerField(null=True)
    needs = models.TextField(blank=True)
    tsunami_refuge = models.BooleanField(null=True, help_text="As judged when it was reported.")


class Template(models.Model):
    jurisdiction = models.ForeignKey(Jurisdiction, models.CASCADE)
    name = models.TextField()
    text = models.TextField()

    def __str__(self) -> str:
        return self.name


class Broadcast(LoggedEvent):
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="+")
    key = models.TextField()
    text = models.TextField()
    urgent = models.BooleanField()
    districts = models.TextField(blank=True, help_text="Blank for the whole municipality.")
    stations = models.JSONField(default=list)
    sent_at = models.DateTimeField(null=True)
    sent_by = models.TextField(blank=True)
    withdrawn_at = models.DateTimeField(null=True)
    withdrawn_by = models.TextField(blank=True)
    facts = models.JSONField(null=True, help_text="The warning and the order when it was queued.")


class Notice(models.Model):
    """Something real that was published. It has no `drill`: a drill makes none."""

    at = models.DateTimeField(auto_now_add=True)
    kind = models.TextField()
    subject = models.TextField(db_index=True, help_text="A later notice of one subject replaces the earlier.")
    ended = models.BooleanField()
    fictional = models.BooleanField()
    facts = models.JSONField()


class Webhook(models.Model):
    url = models.TextField(unique=True)
    secret = models.TextField()
    last_fault = models.TextField(blank=True)
