"""The installation's own municipality, and whether the sample city still shows."""

from typing import TypeVar

from django.db import transaction
from django.db.models import Model, QuerySet

from geo.codes import FICTIONAL_PREFECTURE, is_fictional
from geo.db import revisions
from geo.models import Jurisdiction, Town

Records = TypeVar("Records", bound=QuerySet[Model])


@revisions.remembered("geo_town", size=1)
def has_real_towns() -> bool:
    return Town.objects.filter(jurisdiction__lt=FICTIONAL_PREFECTURE).exists()


@revisions.remembered("geo_town", size=1)
def hides_sample() -> bool:
    """Once a real place has towns, the sample answers only those who ask for it by its code."""
    return has_real_towns() or not Town.objects.exists()


def is_hidden(code: str) -> bool:
    return is_fictional(code) and hides_sample()


def without_sample(records: Records, code_field: str = "jurisdiction__code") -> Records:
    """For a list or a search that names no jurisdiction."""
    if not hides_sample():
        return records
    return records.exclude(**{f"{code_field}__startswith": FICTIONAL_PREFECTURE})


@revisions.remembered("geo_jurisdiction", "geo_town", size=1)
def home_code() -> str | None:
    """The place that pages open on. Its data may still be on its way."""
    featured = Jurisdiction.objects.filter(featured=True).values_list("code", flat=True)
    return next((code for code in featured if not is_hidden(code)), None)


@transaction.atomic
def make_home(code: str) -> None:
    Jurisdiction.objects.filter(featured=True).update(featured=False)
    Jurisdiction.objects.filter(code=code).update(featured=True)
