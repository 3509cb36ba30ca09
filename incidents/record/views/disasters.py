"""API views for listing, opening and closing disasters, and for the record's form definitions."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, TypedDict

from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from geo.api.fields import JurisdictionField, Query, Words
from geo.api.questions import ObjectQuestion
from geo.api.timestamps import stamp
from geo.installation.home import is_hidden
from geo.models import Jurisdiction
from geo.provenance import Provenance
from geo.text import Text
from incidents import in_force
from incidents.form_fields import Blank
from incidents.national import criteria, damage_form
from incidents.record import attachments, automatic_entries, damage, disasters, kinds, rows
from incidents.record.agencies import Agency
from incidents.record.kinds import Moment
from incidents.record.models import Disaster
from incidents.record.views.base import AgencyField, Keyed, RecordView, Saved, Submit, saved


class DisasterRow(TypedDict):
    id: int
    name: str
    host: str
    host_name: str
    drill: bool
    opened_at: str
    closed: bool


class DisastersSummary(TypedDict):
    drill: bool
    proposed_because: list[str]


class Disasters(Provenance):
    summary: DisastersSummary
    results: list[DisasterRow]
    unknown: list[in_force.Silence]


class StepRow(rows.Signature):
    action: str
    label: str
    as_of: str | None
    agencies: list[str]
    note: str


class Course(Provenance):
    disaster: DisasterRow
    may_manage: bool
    # The last day for the final report, once the emergency response has ended.
    final_report_due: str | None
    taking_part: list[str]
    steps: list[StepRow]


class DisasterView(RecordView):
    def row(self, disaster: Disaster) -> DisasterRow:
        return {
            "id": disaster.pk,
            "name": disaster.name,
            "host": disaster.host_id,
            "host_name": self.role.name(disaster.host_id),
            "drill": disaster.drill,
            "opened_at": stamp(disaster.opened_at),
            "closed": disaster.closed,
        }


class DisastersView(Submit, DisasterView, ObjectQuestion):
    """The disasters that the account takes part in, and whether JMA's telegrams call for a new one. POST opens one."""

    class query(Query):
        drill = serializers.BooleanField(default=False)
        jurisdiction = JurisdictionField(
            required=False, help_text="Whose triggers to look at. Default: the account's."
        )

    class facts(Keyed):
        name = serializers.CharField(max_length=100)
        host = AgencyField(default=None, help_text="Default: the account's own agency.")
        drill = serializers.BooleanField(default=False)
        agencies = Words(
            required=False, help_text="The municipalities asked to report. Default: all the host's."
        )

    def ask(self, drill: bool, jurisdiction: Jurisdiction | None = None) -> Disasters:
        place = jurisdiction or self.account.jurisdiction
        if place:
            self.role.require(place.code)
        return {
            "summary": {
                "drill": drill,
                "proposed_because": disasters.proposed(self.role, place, drill) if place else [],
            },
            "results": [
                self.row(each) for each in self.role.disasters().filter(drill=drill).order_by("closed", "-id")
            ],
            "unknown": [] if drill else in_force.warnings(place, None)["unknown"],
            **rows.about(self.role, None),
        }

    def act(self, name: str, host: Agency | None, drill: bool, agencies: Sequence[str] = ()) -> Saved:
        disaster = disasters.open_disaster(self.role, name, self.own(host, "host"), drill, agencies)
        automatic_entries.catch_up(disaster)
        return saved(disaster)


@extend_schema_view(
    get=extend_schema(operation_id="disaster_retrieve"), post=extend_schema(operation_id="disaster_step")
)
class CourseView(Submit, DisasterView, ObjectQuestion):
    """A disaster and its steps. POST requests reports, lifts a lock, closes it or opens it again."""

    class facts(Keyed):
        action = serializers.ChoiceField([action for action in disasters.ACTIONS if action != "open"])
        as_of = Moment(
            default=None, help_text="The time that the reports are to be as of, or that the response ended."
        )
        agencies = Words(required=False, help_text="Further municipalities to ask, or those to unlock.")
        note = serializers.CharField(max_length=1000, default="")

    def ask(self, number: int) -> Course:
        disaster = disasters.find(self.role, number)
        due = disasters.final_report_due(disaster)
        return {
            "disaster": self.row(disaster),
            "final_report_due": due.isoformat() if due else None,
            "may_manage": self.role.acts_for(disaster.host_id),
            "taking_part": self.role.taking_part(disaster),
            "steps": [
                {
                    "action": each.action,
                    "label": str(disasters.ACTIONS[each.action]),
                    "as_of": stamp(each.as_of) if each.as_of else None,
                    "agencies": each.agencies,
                    "note": each.note,
                    **rows.signature(self.role, each),
                }
                for each in disaster.steps.order_by("-id")
            ],
            **rows.about(self.role, disaster),
        }

    def act(
        self, number: int, action: str, as_of: datetime | None, note: str, agencies: Sequence[str] = ()
    ) -> Saved:
        disaster = disasters.find(self.role, number, hold=True)
        automatic_entries.catch_up(disaster)
        return saved(disasters.step(self.role, disaster, action, as_of, agencies, note))


class Forms(TypedDict):
    now: str
    agency: str
    agencies: list[dict[str, Any]]
    kinds: list[dict[str, Any]]
    categories: list[dict[str, Any]]
    importances: list[list[str]]
    damage: list[dict[str, Any]]
    states: list[list[str]]
    attachment_bytes: int


class FormsView(RecordView, ObjectQuestion):
    """The kinds of entry, their blanks, the items of the damage form, and the agencies of the account's prefecture."""

    def ask(self) -> Forms:
        loaded = {code for code in Jurisdiction.objects.prefecture_codes() if not is_hidden(code)}
        prefectures = {self.role.prefecture} if self.role.code else loaded
        return {
            "now": stamp(timezone.now()),
            "agency": self.role.code,
            "agencies": [
                {**each._asdict(), "acts_for": self.role.acts_for(each.code)}
                for each in self.role.known.values()
                if each.prefecture in prefectures
            ],
            "kinds": [_plain(kind) | {"statuses": _pairs(kind.statuses)} for kind in kinds.kinds().values()],
            "categories": [_plain(each) for each in criteria.categories().values()],
            "importances": _pairs(kinds.importances()),
            "damage": [_plain(each) for each in damage_form.sections()],
            "states": _pairs(damage.STATES),
            "attachment_bytes": attachments.LARGEST,
        }


def _pairs(texts: Mapping[Any, Text]) -> list[list[str]]:
    """As a list, since JavaScript would sort keys that are numbers."""
    return [[key, str(text)] for key, text in texts.items()]


def _plain(part: Any) -> dict[str, Any]:
    said = {key: str(value) if isinstance(value, Text) else value for key, value in vars(part).items()}
    if isinstance(part, Blank):
        return said | {"choices": _pairs(part.choices)}
    blanks: Iterable[Blank] = part.blanks.values()
    return said | {"blanks": [_plain(blank) for blank in blanks]}
