"""Models that track loaded region steps and the jobs that add a place."""

from django.db import models

from geo.models import Jurisdiction


class LoadedStep(models.Model):
    """A step of a region that has been loaded. It is not loaded again, so it never undoes later work."""

    name = models.TextField(primary_key=True)
    digest = models.TextField(help_text="Of the step's settings and its file.")


class AdditionJob(models.Model):
    """A place being added from the browser. See `takadai.add_place.jobs`."""

    class State(models.TextChoices):
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    jurisdiction = models.ForeignKey(Jurisdiction, models.CASCADE, related_name="+")
    shelters_of = models.TextField(blank=True)
    language = models.TextField()
    at = models.DateTimeField(auto_now_add=True)
    state = models.TextField(choices=State, default=State.RUNNING)
    doing = models.TextField(blank=True)
    share = models.FloatField(null=True)
    lines = models.JSONField(default=list)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["jurisdiction"], condition=models.Q(state="running"), name="one_addition_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return str(self.jurisdiction)
