"""API views for chronology entries, their updates and their attachments."""

from typing import Any, TypedDict

from django.db import transaction
from django.http import FileResponse, HttpResponse
from django.utils import timezone
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from geo.api import lanes
from geo.api.fields import Number, Query, Words
from geo.api.problems import first_fault
from geo.api.questions import FILE, ObjectQuestion, Question
from geo.errors import BadParameter
from geo.text import say
from geo.writing.actions import Action
from incidents.national import criteria, event_forms
from incidents.record import (
    attachments,
    automatic_entries,
    chronology,
    disasters,
    entries,
    judging,
    kinds,
)
from incidents.record.agencies import Agency, Role
from incidents.record.filings import event_report
from incidents.record.kinds import Moment
from incidents.record.models import Disaster, Entry
from incidents.record.views.base import (
    WORKBOOK,
    AgencyField,
    Id,
    Keyed,
    RecordView,
    Saved,
    Submit,
    saved,
    workbook,
)


def _text(length: int, **options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=length, required=False, allow_blank=True, **options)


def _caught_up(role: Role, number: int | None, hold: bool = False) -> Disaster | None:
    if number is None:
        return None
    disaster = disasters.find(role, number, hold)
    automatic_entries.catch_up(disaster)
    return disaster


class Circumstances(Query):
    """What decides whether a national report is due."""

    category = serializers.ChoiceField(list(criteria.categories()), required=False)
    facts = serializers.DictField(required=False, help_text="The blanks of its kind and category.")
    address = _text(300)
    lon = Number(-180, 180, required=False, allow_null=True)
    lat = Number(-180, 180, required=False, allow_null=True)
    in_special_area = serializers.BooleanField(
        required=False, allow_null=True, help_text="Default: from the place."
    )
    special_area = _text(100)
    noticed_at = Moment(
        required=False, help_text="The first report's 30 minutes run from here. Default: now."
    )


class Content(Circumstances):
    title = serializers.CharField(max_length=200)
    text = _text(10_000)
    importance = serializers.ChoiceField(list(kinds.importances()), required=False)
    progress = serializers.CharField(max_length=50, required=False)
    private = serializers.BooleanField(required=False, help_text="Hidden from other agencies.")
    reported_at = Moment(required=False, allow_null=True, help_text="When the first national report went.")


class EntriesView(Submit, Question):
    """The chronology, newest first. As GeoJSON or GeoPackage it is the staff's layer. POST adds an entry."""

    class query(Query):
        disaster = Id(
            default=None,
            help_text="Without it, the stockpiles, documents and notices kept between disasters.",
        )
        q = serializers.CharField(
            max_length=200, default="", help_text="Words that must all be in it or its updates."
        )
        kind = Words(list(kinds.kinds()), source="kind__in", required=False)
        category = serializers.ChoiceField(list(criteria.categories()), required=False)
        importance = Words(list(kinds.importances()), source="importance__in", required=False)
        progress = Words(source="progress__in", required=False)
        agency = Words(source="agency__in", required=False)
        due = serializers.BooleanField(
            required=False, help_text="Those whose first national report has yet to go."
        )
        changed_first = serializers.BooleanField(default=False)
        before = Id(default=None, help_text="For the next page: the summary's `next_before`.")
        limit = serializers.IntegerField(min_value=1, max_value=100_000, default=100)

    class facts(Keyed, Content):
        disaster = Id(default=None)
        agency = AgencyField(default=None, help_text="Whose it is. Default: the account's own.")
        kind = serializers.ChoiceField(list(kinds.kinds()), default="event")
        draws_on = Id(default=None, help_text="For an issue, its stockpile's id.")

    def ask(self, disaster: int | None, **asked: Any) -> chronology.Chronology:
        return chronology.search(self.role, _caught_up(self.role, disaster), **asked)

    def act(self, disaster: int | None, agency: Agency | None, **given: Any) -> Saved:
        held = _caught_up(self.role, disaster, hold=True)
        return saved(entries.add(self.role, held, self.own(agency).code, **given))


@extend_schema_view(
    get=extend_schema(operation_id="entry_retrieve"), post=extend_schema(operation_id="entry_append")
)
class EntryView(Submit, ObjectQuestion):
    """An entry, whole. POST appends an update or a response, which may change the entry."""

    class query(Query):
        disaster = Id(default=None, help_text="For a stockpile: count this drill's issues too.")

    class facts(Keyed):
        text = serializers.CharField(max_length=10_000, default="")
        response = serializers.BooleanField(
            default=False, help_text="Any agency that sees the entry may respond."
        )
        changes = serializers.DictField(default=dict, help_text="New values, named as when adding an entry.")
        version = Id(default=None, help_text="The version that the changes were made to.")

    def ask(self, number: int, disaster: int | None) -> chronology.WholeEntry:
        seen_in = disasters.find(self.role, disaster) if disaster else None
        return chronology.whole(self.role, entries.find(self.role, number), seen_in)

    def act(self, number: int, changes: dict[str, Any], **given: Any) -> Saved:
        _caught_up(self.role, entries.find(self.role, number).disaster_id, hold=True)
        entry = entries.hold(self.role, number)
        Content.refuse_strangers(dict.fromkeys(changes, True), "changes")
        checked = Content(data=changes, partial=True)
        if not checked.is_valid():
            raise first_fault(checked.errors)
        return saved(entries.append(self.role, entry, changes=checked.validated_data, **given))


class EntryFormView(RecordView):
    """The national flash form for an entry, filled in as far as the record goes, as xlsx."""

    class query(Query):
        form = serializers.ChoiceField(
            event_forms.names(), required=False, help_text="Default: the one that it calls for."
        )

    @extend_schema(parameters=[query], responses=WORKBOOK)
    def get(self, request: Request, number: int) -> HttpResponse:
        asked = self.query.check(request.query_params.dict())
        entry = entries.find(self.role, number)
        form = asked.get("form") or event_report.form_of(entry)
        content = event_report.to_xlsx(self.role, entry, form)
        return workbook(content, f"{form}_{number}", bool(entry.disaster and entry.disaster.drill))


class Check(TypedDict):
    lon: float | None
    lat: float | None
    precision: str | None
    in_special_area: bool | None
    special_area: str
    national: chronology.National | None


class CheckView(RecordView, Action):
    """Where an entry would be placed, and whether it would call for a national report. It is not stored."""

    class facts(Circumstances):
        agency = AgencyField(default=None)
        disaster = Id(default=None, help_text="Whose warnings count. Default: the real ones in force.")

    def act(self, agency: Agency | None, disaster: int | None = None, **given: Any) -> Check:
        kind = next(each for each in kinds.kinds().values() if each.categorised)
        entry = Entry(
            kind=kind.key,
            disaster=_caught_up(self.role, disaster),
            agency=agency.code if agency else self.role.code,
            noticed_at=timezone.now(),
        )
        entries.describe(entry, {"category": "other", "progress": next(iter(kind.statuses), ""), **given})
        judging.judge(entry)
        return {
            "lon": entry.geom.x if entry.geom else None,
            "lat": entry.geom.y if entry.geom else None,
            "precision": entry.precision or None,
            "in_special_area": entry.in_special_area,
            "special_area": entry.special_area,
            "national": chronology.national(entry),
        }


class AttachView(RecordView):
    """Attach one file of up to 5 MB."""

    parser_classes = [parsers.MultiPartParser]

    @extend_schema(
        request={"multipart/form-data": {"type": "object", "properties": {"file": FILE}}},
        responses={200: resolve_type_hint(Saved)},
    )
    def post(self, request: Request, number: int) -> Response:
        files = request.FILES.getlist("file")
        with transaction.atomic():
            entry = entries.hold(self.role, number)
            if len(files) != 1:
                raise BadParameter("file", say("Send one file.", "ファイルを1つ送ってください。"))
            attachment, new = attachments.attach(self.role, entry, files[0])
        return Response(Saved(id=attachment.pk, repeated=not new))


class AttachmentView(RecordView):
    """An attachment, for those who may see its entry."""

    lane = lanes.GENERAL

    @extend_schema(responses={(200, "application/octet-stream"): FILE})
    def get(self, request: Request, number: int) -> FileResponse:
        return attachments.download(self.role, number)
