"""API views for evacuation routes and for the reach, capacity, siting, speaker and network analyses."""

from typing import Any

from django.contrib.gis.db.models import Union
from rest_framework import serializers

from evacuation import route
from evacuation.analyses import capacity, connectivity, hearing, reach, refuge_check, siting
from evacuation.analyses.jobs import LongQuestion
from evacuation.network.study_area import land_of
from evacuation.queries import (
    AreaQuery,
    SpeakerQuery,
    TrialQuery,
    WalkQuery,
    closures_asked,
    scene_asked,
    walks_and_walker,
)
from evacuation.walker import Walker
from facilities.views import PlaceQuery
from geo.api import lanes
from geo.api.fields import JurisdictionField, Query, SlugOf, Words, one_place
from geo.api.questions import ObjectQuestion, Question
from geo.errors import BadParameter, NotFound
from geo.models import Jurisdiction, Town
from geo.text import say
from tsunami.models import Zone


class RouteView(ObjectQuestion):
    """One instruction for the person at a point, with the way on foot and two alternatives."""

    lane = lanes.RESIDENT

    class query(PlaceQuery, WalkQuery):
        practice = serializers.CharField(
            required=False, max_length=200, help_text="The token of a drill's practice link."
        )

    def ask(self, lon: float, lat: float, **asked: Any) -> route.Route:
        return route.route(lon, lat, Walker.of(asked), closures_asked(asked), asked)


class ReachQuery(AreaQuery, WalkQuery, TrialQuery):
    pass


class ReachView(LongQuestion):
    """By town, the people who get out in time and those who do not."""

    query = ReachQuery

    def ask(self, **asked: Any) -> reach.Reach:
        return reach.reach(*walks_and_walker(asked), asked.get("trial", ()))


class BandsView(LongQuestion):
    """The walking time to safety, as areas."""

    query = ReachQuery

    def ask(self, **asked: Any) -> reach.Bands:
        return reach.bands(*walks_and_walker(asked), asked.get("trial", ()))


class CapacityView(LongQuestion):
    """People assigned to refuges within their capacities: loads and shortfall."""

    class query(AreaQuery, WalkQuery):
        high_ground = serializers.BooleanField(default=True, help_text="false sends everyone to a refuge.")

    def ask(self, high_ground: bool, **asked: Any) -> capacity.Capacity:
        return capacity.capacity(*walks_and_walker(asked), high_ground, self.progress)


class SitesView(LongQuestion):
    """The sites for new refuges or speakers that help the most people."""

    class query(AreaQuery, WalkQuery, SpeakerQuery):
        build = serializers.ChoiceField(["refuge", "speaker"], default="refuge")
        count = serializers.IntegerField(min_value=1, max_value=50, default=3)

    def ask(self, build: siting.What, count: int, **asked: Any) -> siting.Sites:
        return siting.sites(
            *walks_and_walker(asked), build, count, self.progress, asked.get("speaker_radius_m")
        )


class HearingQuery(AreaQuery, TrialQuery, SpeakerQuery):
    pass


class HearingView(LongQuestion):
    """By town, the people whom no speaker reaches, and those who lose theirs if the flooded stations fail."""

    query = HearingQuery

    def ask(self, **asked: Any) -> hearing.Hearing:
        return hearing.hearing(scene_asked(asked), asked.get("trial", ()), asked.get("speaker_radius_m"))


class UnheardView(LongQuestion):
    """Where no speaker reaches, as areas."""

    query = HearingQuery

    def ask(self, **asked: Any) -> hearing.Gaps:
        return hearing.gaps(scene_asked(asked), asked.get("trial", ()), asked.get("speaker_radius_m"))


class SpeakersView(Question):
    """The stations to use for a broadcast to a zone, or to some towns of one municipality."""

    lane = lanes.HEAVY

    class query(Query):
        zone = SlugOf(Zone.objects.all(), required=False)
        towns = Words(required=False, help_text="In place of zone: town codes, separated by commas.")

    def ask(self, zone: Zone | None = None, towns: list[str] | None = None) -> hearing.Broadcast:
        if bool(zone) == bool(towns):
            raise BadParameter("zone", say("Give it or towns.", "zone か towns のどちらかを指定します。"))
        if zone:
            return hearing.broadcast(zone.jurisdiction, zone.geom)
        found = Town.objects.filter(code__in=towns or [])
        if missing := set(towns or []) - set(found.values_list("code", flat=True)):
            raise NotFound(
                "towns",
                say(f"There is no town {min(missing)[:20]}.", f"町丁・字 {min(missing)[:20]} はありません。"),
            )
        cities = {
            Jurisdiction.objects.find(code).lineage[-2]
            for code in found.values_list("jurisdiction", flat=True)
        }
        if len(cities) > 1:
            raise BadParameter(
                "towns", say("Give towns of one municipality.", "同じ市町村の町丁・字を指定してください。")
            )
        return hearing.broadcast(
            Jurisdiction.objects.find(cities.pop()), found.aggregate(area=Union("geom"))["area"]
        )


class NetworkView(LongQuestion):
    """How much of the walking network is connected, and the pieces that are not."""

    class query(Query):
        jurisdiction = JurisdictionField()

    def ask(self, jurisdiction: Jurisdiction) -> connectivity.Pieces:
        return connectivity.pieces(land_of(one_place(jurisdiction).code))


class RefugesView(Question):
    """Whether residents are sent to each designated refuge under the worst known water, and if not, why."""

    class query(Query):
        jurisdiction = JurisdictionField()

    def ask(self, jurisdiction: Jurisdiction) -> refuge_check.RefugeCheck:
        return refuge_check.check(one_place(jurisdiction))
