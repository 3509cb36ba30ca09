"""API views for the radio log and the announcements' templates."""

from typing import Any

from django.utils import timezone
from rest_framework import serializers

from geo.accounts import change_log
from geo.api import lanes
from geo.api.fields import JurisdictionField, Query
from geo.api.questions import Question
from geo.errors import BadParameter, NotFound
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.provenance import Provenance
from geo.text import say
from geo.writing.actions import Action
from incidents import in_force
from incidents.live_view import Done, Keyed, Live, OnePlace, municipality
from incidents.models import Broadcast, Template
from incidents.orders import districts
from incidents.outgoing import broadcasts
from tsunami.models import Zone


class RadioLog(Provenance):
    summary: in_force.Listed
    results: list[broadcasts.BroadcastRow]


def _area(place: Jurisdiction, slugs: set[str], codes: set[str]) -> broadcasts.Area:
    """A ward may name its city's zones, and reaches only its own part of them."""
    zones = list(Zone.objects.filter(slug__in=slugs, jurisdiction__in=[*place.codes, *place.lineage[:-1]]))
    towns = list(Town.objects.filter(code__in=codes, jurisdiction__in=place.codes))
    if len(zones) != len(slugs) or len(towns) != len(codes):
        raise BadParameter(
            "zones", say(f"Not all of them are of {place}.", f"{place}にない区域・町丁・字があります。")
        )
    outlines = [zone.geom for zone in zones] + [town.geom for town in towns]
    outline = shapes.union(shapes.to_shape(each) for each in outlines if each)
    if place.kind == Jurisdiction.Kind.WARD and place.geom:
        outline = shapes.polygons(outline.intersection(shapes.to_shape(place.geom)))
    names = [zone.name for zone in zones] + districts.town_names(place, codes)
    return broadcasts.Area(
        "、".join(names or sorted(codes)), None if outline.is_empty else shapes.to_model(outline)
    )


class BroadcastsView(Live, Action, Question):
    """The radio log. POST queues an announcement, for the whole place unless it names zones or towns.

    A text that states a warning, a height, an arrival time or an order that is not so is refused with 409.
    """

    post_lane = lanes.ORDERS
    query = OnePlace

    class facts(Keyed):
        text = serializers.CharField(max_length=2000, help_text="A template's blanks are filled in.")
        urgent = serializers.BooleanField(default=True)
        repeat = serializers.BooleanField(default=False, help_text="Say the text twice.")
        seen = serializers.DictField(
            child=serializers.CharField(allow_blank=True, max_length=2000),
            required=False,
            help_text="The `facts` of the announcement that it was written from. If they have changed, 409.",
        )
        heard_elsewhere = serializers.BooleanField(
            default=False, help_text="While warnings are not known: JMA's word was had by another route."
        )

    def ask(self, jurisdiction: Jurisdiction, drill: bool) -> RadioLog:
        mode = self.mode(jurisdiction, drill)
        return {
            "summary": {"drill": drill},
            "results": broadcasts.log(jurisdiction, mode),
            **in_force.about(jurisdiction, mode),
        }

    def act(
        self, jurisdiction: Jurisdiction, drill: bool, zones: Any = (), towns: Any = (), **facts: Any
    ) -> broadcasts.BroadcastRow:
        mode = self.mode(jurisdiction, drill)
        municipality(jurisdiction)
        area = _area(jurisdiction, set(zones), set(towns)) if zones or towns else None
        return broadcasts.row(broadcasts.queue(jurisdiction, mode, self.account.username, area=area, **facts))


class SentView(Action):
    """Record that a queued announcement went out, or withdraw it."""

    lane = lanes.DUTY
    post_lane = lanes.ORDERS

    class facts(Query):
        broadcast = serializers.IntegerField(min_value=1, max_value=2**62)
        sent = serializers.BooleanField(default=True, help_text="False withdraws one that has not gone out.")

    def act(self, broadcast: int, sent: bool = True) -> broadcasts.BroadcastRow:
        found = Broadcast.objects.filter(pk=broadcast)
        if not found.exists():
            raise NotFound(
                "broadcast", say(f"There is no broadcast {broadcast}.", f"放送 {broadcast} はありません。")
            )
        self.account.require(found.get().jurisdiction_id)
        unsent = found.filter(sent_at=None)
        who = self.account.username
        if sent:
            # The log says what went out, even if that was outdated or withdrawn.
            unsent.update(sent_at=timezone.now(), sent_by=who, withdrawn_at=None, withdrawn_by="")
        else:
            unsent.filter(withdrawn_at=None).update(withdrawn_at=timezone.now(), withdrawn_by=who)
        return broadcasts.row(found.get())


class TemplateView(Action):
    """Save an announcement's template."""

    lane = lanes.DUTY
    post_lane = lanes.ORDERS

    class facts(Query):
        jurisdiction = JurisdictionField()
        name = serializers.CharField(max_length=50)
        text = serializers.CharField(max_length=2000)

    def act(self, jurisdiction: Jurisdiction, name: str, text: str) -> Done:
        self.account.require(jurisdiction.code)
        before = Template.objects.filter(jurisdiction=jurisdiction, name=name).first()
        saved, _ = Template.objects.update_or_create(
            jurisdiction=jurisdiction, name=name, defaults={"text": text}
        )
        change_log.write(
            change_log.Actor(self.account, "api"),
            saved,
            change_log.state(before) if before else None,
            change_log.state(saved),
        )
        return {"outcome": "saved"}
