"""Signature and provenance fields shared by the incident record's responses."""

from typing import TypedDict

from geo.api.timestamps import stamp
from geo.codes import is_fictional
from geo.provenance import FICTIONAL, Provenance, provenance
from incidents.drills import DRILL
from incidents.record.agencies import Role
from incidents.record.models import Disaster, Signed


class Signature(TypedDict):
    at: str
    who: str
    entered_by: str
    on_behalf: str | None


def signature(role: Role, record: Signed, agency: str | None = None) -> Signature:
    """`on_behalf` names the agency that entered it, when that is not the agency whose it is."""
    name = role.name(record.entered_by)
    return {
        "at": stamp(record.at),
        "who": record.who,
        "entered_by": name,
        "on_behalf": name if agency not in (None, record.entered_by) else None,
    }


def about(role: Role, disaster: Disaster | None) -> Provenance:
    host = role.known.get(disaster.host_id) if disaster else None
    fictional = is_fictional(host.prefecture if host else role.prefecture)
    caveats = [DRILL] if disaster and disaster.drill else []
    if fictional:
        caveats.append(FICTIONAL)
    return {**provenance([], caveats), "fictional": fictional}
