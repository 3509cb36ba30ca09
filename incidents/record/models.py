"""Models of the incident record: disasters, damage reports, entries, updates and attachments.

Agencies are stored by code, since a municipality must report whether or not its map is loaded.
"""

from django.contrib.gis.db import models
from django.contrib.postgres.fields import ArrayField

from geo.models import Jurisdiction


class Signed(models.Model):
    at = models.DateTimeField(auto_now_add=True)
    who = models.TextField()
    entered_by = models.TextField(
        blank=True, help_text="The agency of that account. Blank for an administrator."
    )

    class Meta:
        abstract = True


class Disaster(models.Model):
    name = models.TextField()
    host = models.ForeignKey(
        Jurisdiction,
        models.PROTECT,
        related_name="+",
        help_text="It asks for the reports, and closes the record.",
    )
    drill = models.BooleanField()
    triggers = ArrayField(
        models.TextField(), default=list, help_text="Those that were met when it was opened."
    )
    opened_at = models.DateTimeField(auto_now_add=True)
    closed = models.BooleanField(default=False)
    followed = models.TextField(
        blank=True, help_text="How many telegrams and orders its chronology has taken in."
    )

    def __str__(self) -> str:
        return f"【訓練】{self.name}" if self.drill else self.name


class Step(Signed):
    """Something that the host did to a disaster."""

    disaster = models.ForeignKey(Disaster, models.PROTECT, related_name="steps")
    action = models.TextField()
    as_of = models.DateTimeField(null=True)
    agencies = ArrayField(models.TextField(), default=list)
    note = models.TextField(blank=True)


class Reporter(models.Model):
    """A municipality that was asked to report, or that did so unasked."""

    disaster = models.ForeignKey(Disaster, models.PROTECT, related_name="reporters")
    agency = models.TextField()
    locked = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["disaster", "agency"], name="one_reporter_an_agency")]


class DamageReport(Signed):
    """A correction is a further report as of the same time. An item that is absent is unknown."""

    disaster = models.ForeignKey(Disaster, models.PROTECT, related_name="reports")
    agency = models.TextField()
    as_of = models.DateTimeField()
    final = models.BooleanField()
    figures = models.JSONField()
    note = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.agency} {self.as_of:%F %R %Z}"


class Entry(Signed):
    """An event, a request, a stockpile, a notice: one shape, whose `facts` its kind declares."""

    disaster = models.ForeignKey(
        Disaster, models.PROTECT, null=True, help_text="Null for what outlasts disasters."
    )
    agency = models.TextField()
    kind = models.TextField()
    category = models.TextField(blank=True)
    importance = models.TextField()
    progress = models.TextField(blank=True)
    private = models.BooleanField()
    title = models.TextField()
    text = models.TextField(blank=True)
    facts = models.JSONField(default=dict)
    draws_on = models.ForeignKey("self", models.PROTECT, null=True, related_name="issues")

    address = models.TextField(blank=True)
    geom = models.PointField(null=True, spatial_index=False)
    precision = models.TextField(blank=True)
    in_special_area = models.BooleanField(null=True)
    special_area = models.TextField(blank=True)

    noticed_at = models.DateTimeField()
    reported_at = models.DateTimeField(null=True, help_text="When the first national report went.")
    due = models.BooleanField(default=False, help_text="It meets a criterion, and no first report has gone.")
    known = models.JSONField(null=True, help_text="What JMA had said, as facts for the criteria.")
    follow_up = models.BooleanField(
        default=False, help_text="Its agency has already reported all that is `known`."
    )
    origin = models.TextField(null=True, help_text="The telegram or order, if it entered by itself.")

    version = models.PositiveIntegerField(default=1)
    changed_at = models.DateTimeField(auto_now=True)
    words = models.TextField(help_text="Its text and its updates', folded for searching.")

    class Meta:
        verbose_name_plural = "entries"
        indexes = [models.Index(fields=["disaster", "-id"])]
        constraints = [models.UniqueConstraint(fields=["disaster", "origin"], name="one_entry_an_origin")]

    def __str__(self) -> str:
        return self.title


class Update(Signed):
    """Appended to an entry. `before` keeps whatever it replaced."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="updates")
    response = models.BooleanField(help_text="What was done about it, rather than news of it.")
    text = models.TextField(blank=True)
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)


class Attachment(Signed):
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="attachments")
    name = models.TextField()
    size = models.PositiveIntegerField()
    digest = models.TextField()
    media_type = models.TextField()

    @property
    def file(self) -> str:
        return f"attachments/{self.digest}"


class Submission(models.Model):
    """What a key has already done, so that a retry does nothing more."""

    account = models.BigIntegerField()
    key = models.TextField()
    digest = models.TextField()
    made = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["account", "key"], name="one_submission_a_key")]
