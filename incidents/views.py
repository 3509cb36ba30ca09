"""API views for warnings, evacuation orders, shelter status and drills."""

from typing import Any, TypedDict

from django.utils import timezone
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from facilities.models import Facility
from geo.accounts import change_log
from geo.api import lanes
from geo.api.fields import JurisdictionField, Query, Words
from geo.api.questions import ObjectQuestion, Question
from geo.errors import NotFound
from geo.models import Jurisdiction
from geo.text import say
from geo.writing.actions import Action
from incidents import in_force, shelters
from incidents.jma import bulletins, drill_telegrams, reception, telegrams
from incidents.jma.areas import area_name
from incidents.jma.state import CLASSES
from incidents.live_view import DRILL, AnyPlace, Done, Keyed, Live, OnePlace, municipality
from incidents.models import Coast, Order
from incidents.orders import steps as orders
from incidents.orders.situation import TOKEN
from incidents.plan_rules import staffing
from tsunami.fields import LevelField


class WarningsView(Live, Question):
    """JMA's tsunami warnings in force. While the feed is silent, `unknown` says so."""

    lane = lanes.LIVE
    drill_lane = lanes.DUTY
    public = True
    query = AnyPlace

    def ask(self, drill: bool, jurisdiction: Jurisdiction | None = None) -> in_force.Warnings:
        return in_force.warnings(jurisdiction, self.mode(jurisdiction, drill))


class OrdersView(Live, Action, Question):
    """The orders in force, or with `history` every step. POST takes a step."""

    lane = lanes.LIVE
    drill_lane = lanes.DUTY
    post_lane = lanes.ORDERS
    public = True

    class query(AnyPlace):
        history = serializers.BooleanField(default=False)

    class facts(Keyed):
        action = serializers.ChoiceField(
            Order.ACTIONS,
            help_text="`widen` adds to the area, `narrow` and `change` replace it, and `keep` restates it.",
        )
        whole = serializers.ChoiceField(
            Order.Whole.values, required=False, help_text="The whole coast or city, whatever is loaded."
        )
        situation = serializers.RegexField(
            TOKEN, required=False, help_text="From `duty/`. The step is refused if the warning has changed."
        )
        despite = serializers.ChoiceField(
            CLASSES, required=False, help_text="The class in force. A lift under a warning needs it."
        )
        follows = serializers.IntegerField(
            default=None, help_text="The id of the latest step, if there is one."
        )
        kind = serializers.ChoiceField(Order.Kind.values, required=False)
        cautioned = Words(required=False)
        reason = serializers.CharField(max_length=500, required=False, help_text="It is published.")
        warning_class = serializers.ChoiceField(
            CLASSES, required=False, help_text="The warning that it answers."
        )
        level_m = LevelField(required=False)

    def ask(self, drill: bool, history: bool, jurisdiction: Jurisdiction | None = None) -> in_force.Orders:
        return in_force.listed_orders(jurisdiction, self.mode(jurisdiction, drill), history)

    def act(self, jurisdiction: Jurisdiction, drill: bool, **asked: Any) -> orders.OrderRow:
        mode = self.mode(jurisdiction, drill)
        office = self.account.jurisdiction_id or ""
        order, _ = orders.step(
            municipality(jurisdiction), mode, self.account.username, office=office, **asked
        )
        return orders.row(order)


class ShelterStatusView(Live, Action, Question):
    """The shelters that are open, full or closed. POST reports on one."""

    lane = lanes.LIVE
    drill_lane = lanes.DUTY
    post_lane = lanes.ORDERS
    public = True
    query = AnyPlace

    class facts(Query):
        shelter = serializers.IntegerField(min_value=1, max_value=2**62)
        status = serializers.ChoiceField(Facility.Status.values)
        evacuees = serializers.IntegerField(min_value=0, max_value=10**6, default=None)
        needs = serializers.CharField(max_length=1000, default="", help_text="Seen by staff only.")
        drill = DRILL

    def ask(self, drill: bool, jurisdiction: Jurisdiction | None = None) -> shelters.Shelters:
        return shelters.shelters(jurisdiction, self.mode(jurisdiction, drill))

    def act(self, shelter: int, drill: bool, **facts: Any) -> shelters.ShelterRow:
        if not (found := Facility.objects.filter(pk=shelter, kind="shelter").first()):
            raise NotFound(
                "shelter", say(f"There is no shelter {shelter}.", f"避難場所 {shelter} はありません。")
            )
        mode = self.mode(self._keeper_of(found), drill)
        return shelters.shelter_row(
            found, shelters.report_shelter(found, mode, self.account.username, **facts)
        )

    def _keeper_of(self, shelter: Facility) -> Jurisdiction:
        """The government that lists it, or for a ward's staff, the ward of that city that it stands in."""
        place = Jurisdiction.objects.find(shelter.stands_in_id or shelter.jurisdiction_id)
        in_own_ward = place.kind == Jurisdiction.Kind.WARD and place.parent_id == shelter.jurisdiction_id
        if in_own_ward and not self.account.may_write(shelter.jurisdiction_id):
            return place
        return Jurisdiction.objects.find(shelter.jurisdiction_id)


class ShelterReportsView(Live, ObjectQuestion):
    """Every shelter that a government runs, with its latest report and its needs. For staff."""

    query = OnePlace

    def ask(self, jurisdiction: Jurisdiction, drill: bool) -> shelters.StaffShelters:
        mode = self.mode(jurisdiction, drill)
        return {"results": shelters.for_staff(shelters.run_by(jurisdiction), jurisdiction, mode)}


class CoastView(Action):
    """Add forecast areas to those that are bundled for a municipality. No bundled area can be removed."""

    class facts(Query):
        jurisdiction = JurisdictionField()
        areas = Words()

    def act(self, jurisdiction: Jurisdiction, areas: list[str]) -> Done:
        self.account.require(jurisdiction.code)
        before = Coast.objects.filter(jurisdiction=jurisdiction).first()
        saved = staffing.set_coast(jurisdiction, areas)
        change_log.write(
            change_log.Actor(self.account, "api"),
            saved,
            change_log.state(before) if before else None,
            change_log.state(saved),
        )
        return {"outcome": "saved"}


class DrillView(Action):
    """Start a new drill for a jurisdiction: an advisory that grows into a major warning."""

    lane = lanes.DUTY

    class facts(Query):
        jurisdiction = JurisdictionField()

    def act(self, jurisdiction: Jurisdiction) -> Done:
        self.account.require(jurisdiction.code)
        areas = {area: f"{area_name(area)}（訓練）" for area in bulletins.areas_of(jurisdiction)[0]}
        bulletins.replay(
            drill_telegrams.course(areas, timezone.now()), 1, self.account.username, jurisdiction
        )
        return {"outcome": "started"}


class BulletinView(Live):
    """Take one JMA telegram, as the body. For administrators, since it concerns every government."""

    post_lane = lanes.ORDERS

    @extend_schema(
        request={"application/xml": {"type": "string"}},
        parameters=[AnyPlace],
        responses={200: resolve_type_hint(Done)},
    )
    def post(self, request: Request) -> Response:
        asked = AnyPlace.check(request.query_params.dict())
        mode = self.mode(asked.get("jurisdiction") if asked["drill"] else None, asked["drill"])
        if mode and mode.jurisdiction_id != getattr(asked.get("jurisdiction"), "code", None):
            self.account.require(mode.jurisdiction_id or "")
        content = request.stream.read(telegrams.LARGEST + 1) if request.stream else b""
        outcome, _, drill = bulletins.receive(content, self.account.username, mode)
        return Response({"outcome": outcome, "drill": bool(drill)})


class Receiving(TypedDict):
    on: bool


class ReceptionView(Action, ObjectQuestion):
    """Whether `takadai serve` follows JMA's feeds. An administrator switches it; TAKADAI_WATCH=1 keeps it on."""

    class facts(Query):
        on = serializers.BooleanField()

    def ask(self) -> Receiving:
        return {"on": reception.is_on()}

    def act(self, on: bool) -> Receiving:
        self.account.require_admin()
        reception.switch(change_log.Actor(self.account, "api"), on)
        return self.ask()
