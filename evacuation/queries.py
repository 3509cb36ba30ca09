"""Query parameter serializers for the evacuation API."""

from typing import Any

from rest_framework import serializers

from evacuation.flooded_area import Scene, scene_of
from evacuation.walker import Walker
from evacuation.walks import Closures, Straight, walks_in
from geo.api.fields import JurisdictionField, Named, Number, Query, SlugOf, one_place
from geo.errors import BadParameter, BadValue
from geo.geometry.japan import in_japan
from geo.models import Jurisdiction
from geo.text import say
from tsunami.hazards.hazard import Hazard
from tsunami.models import Zone
from tsunami.water import WaterQuery, water_of

MOST_POINTS = 50


class PointsField(Named):
    def find(self, text: str) -> tuple[tuple[float, float], ...]:
        try:
            points = tuple(
                (float(lon), float(lat)) for lon, lat in (pair.split(",") for pair in text.split(";"))
            )
        except ValueError:
            points = ()
        if not 0 < len(points) <= MOST_POINTS or not all(in_japan(*point) for point in points):
            raise BadValue(
                say(
                    f"Give up to {MOST_POINTS} points in Japan, as lon,lat;lon,lat.",
                    f"日本国内の地点を 経度,緯度;経度,緯度 の形で {MOST_POINTS} 個まで指定します。",
                )
            )
        return points


class WalkQuery(Query):
    speed_mps = Number(
        0.1, 5, required=False, help_text="Walking speed. Default: 1.0; 0.5 suits people who need help."
    )
    delay_min = Number(0, 180, required=False, help_text="Minutes before setting out. Default: 5.")
    arrival_min = Number(
        0, 600, required=False, help_text="Minutes until the wave arrives. Default: 10, said to be assumed."
    )
    max_reach_m = Number(
        0, 100_000, required=False, help_text="The farthest that anyone is expected to walk."
    )
    bridges = serializers.BooleanField(default=True, help_text="false keeps off all bridges.")
    closed = PointsField(required=False, help_text="Roads are closed at these points: lon,lat;lon,lat.")


class AreaQuery(WaterQuery):
    jurisdiction = JurisdictionField(
        required=False, help_text="A municipality or ward. A scenario or a zone implies its own."
    )
    zone = SlugOf(
        Zone.objects.defer("geom", "drawn", "shore"), required=False, help_text="In place of level_m."
    )


class TrialQuery(Query):
    trial = PointsField(
        required=False, help_text="Sites to try: lon,lat;lon,lat. `summary.gain` is their effect."
    )


class SpeakerQuery(Query):
    speaker_radius_m = Number(
        10,
        5000,
        required=False,
        help_text="For speakers that state none. Default: the municipality's, or 250.",
    )


def scene_asked(asked: dict[str, Any]) -> Scene:
    owner = asked.get("scenario") or asked.get("zone")
    place = one_place(
        asked.get("jurisdiction") or (owner and Jurisdiction.objects.find(owner.jurisdiction_id))
    )
    if (water := water_of(asked, place)) is None:
        raise BadParameter(
            "level_m",
            say("Give it, or wave_m, scenario or zone.", "水位（または wave_m、scenario、zone）が必要です。"),
        )
    if isinstance(water, Zone) and water.jurisdiction_id not in (*place.codes, *place.lineage):
        raise BadParameter("zone", say(f"It is not a zone of {place}.", f"{place}の区域ではありません。"))
    return scene_of(place.code, Hazard.of(water))


def closures_asked(asked: dict[str, Any]) -> Closures:
    return Closures(not asked["bridges"], asked.get("closed", ()))


def walks_asked(asked: dict[str, Any]) -> Straight:
    return walks_in(scene_asked(asked), closures_asked(asked))


def walks_and_walker(asked: dict[str, Any]) -> tuple[Straight, Walker]:
    walks = walks_asked(asked)
    return walks, Walker.of(asked).planning_for(walks.scene.land.place)
