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
from incidents.outgoing import broadcasts
from tsunami.models import Zone


class RadioLog(Provenance):
    summary: in_force.Listed
    results: list[broadcasts.BroadcastRow]


class BroadcastsView(Live, Action, Question):
    """The radio log. POST queues an announcement, for the whole municipality unless it names zones or towns."""

    post_lane = lanes.ORDERS
    query = OnePlace

    class facts(Keyed):
        text = serializers.CharField(max_length=2000)
        urgent = serializers.BooleanField(default=True)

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
        own = {"jurisdiction__in": municipality(jurisdiction).codes}
        chosen = Zone.objects.filter(slug__in=zones, **own), Town.objects.filter(code__in=towns, **own)
        names = [name for each in chosen for name in each.values_list("name", flat=True)]
        if len(names) != len(zones) + len(towns):
            raise BadParameter(
                "zones",
                say(f"Not all of them are of {jurisdiction}.", f"{jurisdiction}にない区域・町丁があります。"),
            )
        outlines = [shapes.to_shape(part.geom) for each in chosen for part in each if part.geom]
        outline = shapes.to_model(shapes.union(outlines)) if outlines else None
        area = broadcasts.Area("、".join(names), outline) if names else None
        return broadcasts.row(broadcasts.queue(jurisdiction, mode, self.account.username, area=area, **facts))


class SentView(Action):
    """Record that a queued announcement went out."""

    lane = lanes.DUTY
    post_lane = lanes.ORDERS

    class facts(Query):
        broadcast = serializers.IntegerField(min_value=1, max_value=2**62)

    def act(self, broadcast: int) -> broadcasts.BroadcastRow:
        found = Broadcast.objects.filter(pk=broadcast)
        if not found.exists():
            raise NotFound(
                "broadcast", say(f"There is no broadcast {broadcast}.", f"放送 {broadcast} はありません。")
            )
        self.account.require(found.get().jurisdiction_id)
        found.filter(sent_at=None).update(sent_at=timezone.now(), sent_by=self.account.username)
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
