from django.db import models


class LoadedStep(models.Model):
    """A step of a region that has been loaded. It is not loaded again, so it never undoes later work."""

    name = models.TextField(primary_key=True)
    digest = models.TextField(help_text="Of the step's settings and its file.")
