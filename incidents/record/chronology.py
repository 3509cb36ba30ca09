"""Reading entries: the searchable list, and one entry with all that was added to it."""

from collections.abc import Sequence
from typing import Any, Literal, TypedDict

from django.db.models import Count, Q

from geo.api.timestamps import stamp
from geo.provenance import Provenance
from incidents.national import criteria
from incidents.record import entries, judging, kinds, rows
from incidents.record.agencies import Role
from incidents.record.models import Attachment, Disaster, Entry, Update

Verdict = Literal["due", "sent", "undecided", "not_met"]


class EntryRow(rows.Signature):
    id: int
    title: str
    text: str
    kind: str
    category: str
    importance: str
    progress: str
    private: bool
    agency: str
    agency_name: str
    disaster: int | None
    details: list[str]
    left: int | None
    address: str
    lon: float | None
    lat: float | None
    precision: str | None
    national_report: Verdict | None
    deadline: str | None
    updates: int
    attachments: int
    changed_at: str
    automatic: bool


class ChronologySummary(TypedDict):
    drill: bool
    entries: int
    unplaced: int
    due: int
    next_before: int | None


class Chronology(Provenance):
    summary: ChronologySummary
    results: list[EntryRow]


class CriterionRow(TypedDict):
    clause: str
    label: str
    direct: bool
    form: str


class National(TypedDict):
    verdict: Verdict
    direct: bool
    deadline: str | None
    forms: list[str]
    met: list[CriterionRow]
    undecided: list[CriterionRow]
    source: str
    # False for a category with no criteria: `not_met` then says only that none was applied.
    judged: bool
    # Its agency has already reported the warning or the shaking.
    follow_up: bool
    # What Takadai supplied from JMA's telegrams.
    known: list[str]


class UpdateRow(rows.Signature):
    response: bool
    text: str
    before: dict[str, Any]
    after: dict[str, Any]


class AttachmentRow(rows.Signature):
    id: int
    name: str
    size: int
    picture: bool


class WholeEntry(Provenance):
    entry: EntryRow
    version: int
    values: dict[str, Any]
    national: National | None
    draws_on: int | None
    may_change: bool
    updates: list[UpdateRow]
    attachments: list[AttachmentRow]


def search(
    role: Role,
    disaster: Disaster | None,
    limit: int,
    before: int | None,
    q: str,
    changed_first: bool,
    **exactly: Any,
) -> Chronology:
    """A disaster's entries, with its prefecture's stockpiles. With none, all that is kept apart from disasters."""
    chosen = Q(disaster=disaster)
    if disaster:
        lasting = [key for key, kind in kinds.kinds().items() if kind.kept == "apart"]
        chosen |= Q(disaster=None, kind__in=lasting, agency__in=role.taking_part(disaster))
    visible = role.entries().filter(chosen)
    matching = visible.filter(*(Q(words__contains=word) for word in entries.folded(q).split()), **exactly)
    counts = matching.aggregate(entries=Count("pk"), unplaced=Count("pk", filter=Q(geom=None)))
    ordering = ["-changed_at", "-id"] if changed_first else ["-id"]
    ordered = matching.defer("words").order_by(*ordering)
    page = list((ordered.filter(pk__lt=before) if before else ordered)[: limit + 1])
    return {
        "summary": {
            "drill": bool(disaster and disaster.drill),
            "entries": counts["entries"],
            "unplaced": counts["unplaced"],
            "due": visible.filter(due=True).count(),
            "next_before": page[limit - 1].pk if len(page) > limit and not changed_first else None,
        },
        "results": _rows(role, page[:limit], disaster),
        **rows.about(role, disaster),
    }


def whole(role: Role, entry: Entry, seen_in: Disaster | None) -> WholeEntry:
    return {
        "entry": _rows(role, [entry], entry.disaster or seen_in)[0],
        "version": entry.version,
        "values": entries.state(entry),
        "national": national(entry),
        "draws_on": entry.draws_on_id,
        "may_change": role.acts_for(entry.agency),
        "updates": [
            {
                "response": each.response,
                "text": each.text,
                "before": each.before,
                "after": each.after,
                **rows.signature(role, each, None if each.response else entry.agency),
            }
            for each in entry.updates.order_by("-id")
        ],
        "attachments": [
            {
                "id": each.pk,
                "name": each.name,
                "size": each.size,
                "picture": each.media_type.startswith("image/"),
                **rows.signature(role, each, entry.agency),
            }
            for each in entry.attachments.order_by("id")
        ],
        **rows.about(role, entry.disaster),
    }


def national(entry: Entry) -> National | None:
    if (found := judging.assess(entry)) is None:
        return None

    def described(listed: Sequence[criteria.Criterion]) -> list[CriterionRow]:
        return [
            {"clause": each.clause, "label": str(each.label), "direct": each.direct, "form": each.form}
            for each in listed
        ]

    verdict: Verdict = "not_met"
    if entry.reported_at:
        verdict = "sent"
    elif judging.is_due(entry, found):
        verdict = "due"
    elif found.met or found.undecided:
        verdict = "undecided"
    blanks = criteria.standing_blanks()
    deadline = entry.noticed_at + criteria.first_report_within()
    return {
        "verdict": verdict,
        "direct": found.direct,
        "deadline": stamp(deadline) if verdict in ("due", "undecided") else None,
        "forms": found.forms,
        "met": described(found.met),
        "undecided": described(found.undecided),
        "source": str(criteria.source()),
        "judged": bool(entry.known) or criteria.has_criteria(entry.category),
        "follow_up": entry.follow_up and verdict == "undecided",
        "known": [
            f"{blanks[key].label}: {kinds.worded(blanks[key], value)}"
            for key, value in (entry.known or {}).items()
        ],
    }


def _rows(role: Role, page: list[Entry], disaster: Disaster | None) -> list[EntryRow]:
    numbers = [each.pk for each in page]
    updates, attachments = (
        dict(records.filter(entry__in=numbers).values_list("entry").annotate(Count("pk")))
        for records in (Update.objects.all(), Attachment.objects.all())
    )
    gone = entries.issued(numbers, disaster)
    stocks = {kind.draws_on for kind in kinds.kinds().values()}

    def row(entry: Entry) -> EntryRow:
        blanks = kinds.kinds()[entry.kind].blanks_of(entry.category)
        due = national(entry)
        return {
            "id": entry.pk,
            "title": entry.title,
            "text": entry.text,
            "kind": entry.kind,
            "category": entry.category,
            "importance": entry.importance,
            "progress": entry.progress,
            "private": entry.private,
            "agency": entry.agency,
            "agency_name": role.name(entry.agency),
            "disaster": entry.disaster_id,
            "details": [
                f"{blank.label}: {kinds.worded(blank, entry.facts[key])}"
                for key, blank in blanks.items()
                if key in entry.facts
            ],
            "left": entry.facts["quantity"] - gone.get(entry.pk, 0) if entry.kind in stocks else None,
            "address": entry.address,
            "lon": entry.geom.x if entry.geom else None,
            "lat": entry.geom.y if entry.geom else None,
            "precision": entry.precision or None,
            "national_report": due["verdict"] if due else None,
            "deadline": due["deadline"] if due else None,
            "updates": updates.get(entry.pk, 0),
            "attachments": attachments.get(entry.pk, 0),
            "changed_at": stamp(entry.changed_at),
            "automatic": bool(entry.origin),
            **rows.signature(role, entry, entry.agency),
        }

    return [row(each) for each in page]
