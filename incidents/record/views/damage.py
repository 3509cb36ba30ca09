"""API views for damage reports, their totals, the damage map and the national form."""

from datetime import datetime
from typing import Any, TypedDict

import orjson
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from geo.api.fields import Named, Query
from geo.api.questions import ObjectQuestion, Question
from geo.db import revisions, sql
from geo.errors import BadValue
from geo.provenance import Provenance
from geo.text import say
from incidents.form_fields import Blank
from incidents.national import damage_form
from incidents.record import damage, disasters, rows
from incidents.record.agencies import Agency
from incidents.record.filings import annual
from incidents.record.kinds import Moment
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

FILE_NAMES = {"flash": "第4号様式その2", "final": "第1号様式_災害確定報告"}
OUTLINES = """
    SELECT code, ST_AsGeoJSON(ST_SimplifyPreserveTopology(geom, 0.0005), 5) AS outline
    FROM geo_jurisdiction WHERE code = ANY(%(codes)s) AND geom IS NOT NULL
"""


class AsOf(Query):
    as_of = Moment(default=None, help_text="Default: each municipality's latest figures.")


class DamageView(RecordView, ObjectQuestion):
    """Damage by municipality, region and prefecture. `unknown` lists who has not reported."""

    query = AsOf

    def ask(self, number: int, as_of: datetime | None) -> damage.Damage:
        return damage.roll_up(self.role, disasters.find(self.role, number), as_of)


class Reports(Provenance):
    results: list[damage.ReportRow]


class ReportsView(Submit, ObjectQuestion):
    """One municipality's reports, corrected ones too. POST makes or corrects one."""

    class query(Query):
        agency = AgencyField(default=None, help_text="Default: the account's own.")

    class facts(Keyed):
        agency = AgencyField(default=None, help_text="Default: the account's own.")
        as_of = Moment(default=None, help_text="Default: now.")
        follows = Id(default=None, help_text="The id of the municipality's last report, if there is one.")
        figures = serializers.DictField(help_text="By item. One that is left out is unknown.")
        final = serializers.BooleanField(
            default=False, help_text="It locks the municipality's part of the record."
        )
        note = serializers.CharField(max_length=1000, default="")

    def ask(self, number: int, agency: Agency | None) -> Reports:
        disaster = disasters.find(self.role, number)
        return {
            "results": damage.history(self.role, disaster, self.own(agency).code),
            **rows.about(self.role, disaster),
        }

    def act(self, number: int, agency: Agency | None, **facts: Any) -> Saved:
        disaster = disasters.find(self.role, number, hold=True)
        return saved(damage.report(self.role, disaster, self.own(agency).code, **facts))


class ItemField(Named):
    def find(self, text: str) -> Blank:
        if (item := damage_form.items().get(text)) and item.type in ("count", "number"):
            return item
        raise BadValue(
            say(f"{text} is not a figure of the damage form.", f"{text} は様式の数値項目ではありません。")
        )


class ItemRow(TypedDict):
    jurisdiction: str
    name: str
    item: str
    value: float | None
    note: str
    geometry: Any


class ItemSummary(TypedDict):
    drill: bool
    as_of: str | None


class ItemMap(Provenance):
    summary: ItemSummary
    results: list[ItemRow]


class DamageMapView(RecordView, Question):
    """One item by municipality, with outlines. Its value is null where it has not been reported."""

    class query(AsOf):
        item = ItemField(help_text="A key of the damage form: dead.")

    def ask(self, number: int, item: Blank, as_of: datetime | None) -> ItemMap:
        disaster = disasters.find(self.role, number)
        found = damage.roll_up(self.role, disaster, as_of)
        outlines = _outlines(tuple(each["code"] for each in found["results"]))
        return {
            "summary": {"drill": disaster.drill, "as_of": found["summary"]["as_of"]},
            "results": [
                {
                    "jurisdiction": each["code"],
                    "name": each["name"],
                    "item": str(item.label),
                    "value": (each["figures"] or {}).get(item.key),
                    "note": str(damage.STATES[each["state"]]),
                    "geometry": outlines.get(each["code"]),
                }
                for each in found["results"]
            ],
            **rows.about(self.role, disaster),
        }


@revisions.remembered("geo_jurisdiction", size=16)
def _outlines(codes: tuple[str, ...]) -> dict[str, orjson.Fragment]:
    return {
        row["code"]: orjson.Fragment(row["outline"]) for row in sql.rows(OUTLINES, {"codes": list(codes)})
    }


class NationalFormView(RecordView):
    """第4号様式(その2), or the final report's 第1号様式, as xlsx."""

    class query(AsOf):
        agency = AgencyField(default=None, help_text="A region or a municipality. Default: the host.")
        form = serializers.ChoiceField(list(FILE_NAMES), default="flash")

    @extend_schema(parameters=[query], responses=WORKBOOK)
    def get(self, request: Request, number: int) -> HttpResponse:
        asked = self.query.check(request.query_params.dict())
        disaster = disasters.find(self.role, number)
        agency = asked["agency"] or self.role.known[disaster.host_id]
        content = damage.national_form(self.role, disaster, agency, asked["as_of"], asked["form"])
        return workbook(content, f"{FILE_NAMES[asked['form']]}_{agency.name}", disaster.drill)


class YearQuery(Query):
    year = serializers.IntegerField(min_value=1970, max_value=2999)
    agency = AgencyField(default=None, help_text="Default: the account's own.")


class AnnualView(RecordView, ObjectQuestion):
    """A year's final reports, summed by disaster and in all."""

    query = YearQuery

    def ask(self, year: int, agency: Agency | None) -> annual.Annual:
        return annual.annual(self.role, self.own(agency), year)


class AnnualFormView(RecordView):
    """The annual report's 第3号様式 as xlsx."""

    @extend_schema(parameters=[YearQuery], responses=WORKBOOK)
    def get(self, request: Request) -> HttpResponse:
        asked = YearQuery.check(request.query_params.dict())
        agency = self.own(asked["agency"])
        return workbook(
            annual.to_xlsx(self.role, agency, asked["year"]), f"災害年報_{asked['year']}_{agency.name}"
        )
