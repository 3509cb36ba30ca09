"""The tsunami warnings as they stood after each telegram."""

from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from incidents.jma import bulletins, state
from incidents.jma.state import Alert
from incidents.jma.telegrams import Telegram
from incidents.models import Bulletin, Drill


class Moment(NamedTuple):
    """When a telegram took effect here, by the real clock."""

    at: datetime
    kind: str
    # That telegram, last, and all those before it.
    digests: tuple[str, ...]

    @property
    def alerts(self) -> dict[str, Alert]:
        return _alerts_after(self.digests)


def in_effect(drill: Drill | None) -> QuerySet[Bulletin]:
    """A replay's telegrams are stored at once, and count only as its clock passes them."""
    stored = Bulletin.objects.filter(drill=drill)
    if drill and drill.clock_from:
        return stored.filter(sent_at__lte=drill.clock(timezone.now()))
    return stored


def moments(drill: Drill | None) -> list[Moment]:
    """The oldest first."""
    telegrams = in_effect(drill).filter(kind__in=bulletins.TSUNAMI)
    if drill and drill.clock_from:
        played = telegrams.order_by("sent_at", "id").values_list("sent_at", "kind", "digest")
        rows = [
            (drill.started_at + (sent_at - drill.clock_from) / drill.speed, kind, digest)
            for sent_at, kind, digest in played
        ]
    else:
        rows = list(telegrams.order_by("id").values_list("at", "kind", "digest"))
    digests = tuple(digest for _, _, digest in rows)
    return [Moment(at, kind, digests[: index + 1]) for index, (at, kind, _) in enumerate(rows)]


@lru_cache(maxsize=256)
def _alerts_after(digests: tuple[str, ...]) -> dict[str, Alert]:
    return state.fold(map(_telegram, digests), timezone.now()).alerts


@lru_cache(maxsize=1024)
def _telegram(digest: str) -> Telegram:
    return Bulletin.objects.filter(digest=digest).values_list("facts", flat=True)[0]
