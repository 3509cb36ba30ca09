"""The urgent requests for help that wait for an office's answer."""

from typing import TypedDict
from urllib.parse import urlencode

from django.db.models import Q

from geo.accounts.models import Account
from geo.api.timestamps import stamp
from incidents.models import Drill
from incidents.record import kinds
from incidents.record.agencies import Role
from incidents.record.models import Entry


class UrgentRequest(TypedDict):
    id: int
    text: str
    from_name: str
    at: str
    url: str


def urgent_requests(account: Account, drill: Drill | bool | None = None) -> list[UrgentRequest]:
    """The oldest first. A request is addressed to the offices above its own, and waits until its progress moves."""
    role = Role(account)
    waiting = Q(pk__in=[])
    for kind in kinds.kinds().values():
        if kind.request:
            urgent = Q() if kind.request == "urgent" else Q(importance="urgent")
            waiting |= Q(urgent, kind=kind.key, progress=next(iter(kind.statuses)))
    found = role.entries().filter(waiting, disaster__drill=bool(drill), disaster__closed=False)
    return [
        _row(role, entry, bool(drill))
        for entry in found.exclude(agency=role.code)
        .only("agency", "kind", "title", "at", "disaster")
        .order_by("id")
        if role.acts_for(entry.agency)
    ]


def _row(role: Role, entry: Entry, drill: bool) -> UrgentRequest:
    asked = {"disaster": entry.disaster_id, "entry": entry.pk}
    if drill:
        asked["drill"] = 1
    return {
        "id": entry.pk,
        "text": f"{kinds.kinds()[entry.kind].label}: {entry.title}",
        "from_name": role.name(entry.agency),
        "at": stamp(entry.at),
        "url": f"/record/?{urlencode(asked)}",
    }
