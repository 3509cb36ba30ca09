"""Finds the current drill for a jurisdiction.

Only signed-in staff who ask for a drill see it, and residents who hold a link from `incidents.practice`.
"""

from django.db.models import Q
from django.utils import timezone

from geo.models import Jurisdiction
from geo.text import Text
from incidents.models import Drill

DRILL = Text("DRILL. None of this is real.", "【訓練】これは訓練です。実際の情報ではありません。")


def latest(place: Jurisdiction | None) -> Drill | None:
    covering = Q(jurisdiction=None) | Q(jurisdiction__in=place.lineage if place else [])
    return Drill.objects.filter(covering).order_by("id").last()


def current(place: Jurisdiction | None) -> Drill:
    """The latest that covers the place. If there has been none, one with no telegrams begins."""
    return latest(place) or Drill.objects.create(jurisdiction=place, started_at=timezone.now())
