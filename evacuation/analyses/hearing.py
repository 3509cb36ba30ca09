"""Outdoor speaker coverage: who cannot hear a broadcast, and which speakers reach given districts."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypedDict, cast

import numpy as np
import shapely
from django.contrib.gis.geos import GEOSGeometry

from evacuation.analyses import town_totals
from evacuation.analyses.reach import Points
from evacuation.analyses.town_totals import Unjudged
from evacuation.flooded_area import Scene
from facilities.derived_fields import positions
from facilities.models import Facility, Precision
from facilities.questions import rows
from facilities.questions.rows import FacilityRow, UnknownFacility
from geo.geometry import shapes
from geo.homes.basis import OverallBasis
from geo.installation.figures import figure
from geo.models import Jurisdiction
from geo.provenance import Provenance, provenance
from geo.text import Text, say
from tsunami import heights
from tsunami.hazards.hazard import HazardFacts, State
from tsunami.heights import STATUS

CIRCLES = Text(
    "A speaker is taken to be heard outdoors within its radius. Wind, buildings and closed windows cut that down.",
    "可聴半径内の屋外では聞こえるものとしています。風や建物、閉めた窓の影響で、実際に聞こえる範囲はこれより狭くなります。",
)
NONE_LOADED = Text(
    "No speaker is loaded for this place, so who can hear is unknown.",
    "屋外スピーカーが未登録のため、聞こえる範囲は不明です。",
)


class Speaker(NamedTuple):
    facility: Facility
    radius_m: float

    @property
    def rough(self) -> bool:
        return self.facility.precision in (Precision.TOWN, Precision.BLOCK)


class SpeakerRow(FacilityRow):
    number: str | None
    radius_m: float
    radius_assumed: bool
    rough: bool


class Station(SpeakerRow):
    water: heights.Status


class Earshot(TypedDict):
    people: int | None
    heard: int | None
    lost_if_flooded: int | None
    unheard: int | None


class TownEarshot(Earshot):
    code: str
    name: str


class HearingSummary(HazardFacts, Earshot):
    jurisdiction: str
    people_basis: OverallBasis
    stations: int
    stations_flooded: int
    stations_rough: int
    stations_unplaced: int
    speaker_radius_m: float
    gain: int | None


class Hearing(Provenance):
    summary: HearingSummary
    results: list[TownEarshot]
    stations: list[Station]
    unknown: list[Unjudged]


class Gap(TypedDict):
    name: str
    gap: Literal["unheard", "lost_if_flooded"]
    people: int
    geometry: dict[str, Any]


class Gaps(Provenance):
    summary: HearingSummary
    results: list[Gap]
    unknown: list[Unjudged]


class BroadcastSummary(TypedDict):
    stations: int
    stations_rough: int
    share_reached: float | None


class Broadcast(Provenance):
    summary: BroadcastSummary
    results: list[SpeakerRow]
    unknown: list[UnknownFacility]


def speakers_of(place: Jurisdiction, radius_m: float | None = None) -> list[Speaker]:
    """Its own, since no other broadcasts for it. A master or a relay has no speaker unless it has a radius."""
    stations = Facility.objects.filter(
        kind="radio_station", jurisdiction__in=[*place.codes, *place.lineage[:-1]]
    )
    radius_m = radius_m or figure(place.code, "speaker_radius_m")
    return [
        Speaker(each, each.details.get("radius_m") or radius_m)
        for each in stations
        if each.details.get("role", "sub") == "sub" or each.details.get("radius_m")
    ]


def _row(speaker: Speaker) -> SpeakerRow:
    details = speaker.facility.details
    own = {
        "number": details.get("number"),
        "radius_m": speaker.radius_m,
        "radius_assumed": not details.get("radius_m"),
        "rough": speaker.rough,
    }
    return cast(SpeakerRow, rows.row(speaker.facility) | own)


def _caveats(speakers: Sequence[Speaker]) -> list[Text]:
    if not speakers:
        return [NONE_LOADED]
    rough = sum(each.rough for each in speakers)
    unplaced = sum(each.facility.geom is None for each in speakers)
    doubt = Text(
        f"{rough} stations are only roughly placed and {unplaced} have no position, so the gaps may lie elsewhere.",
        f"位置がおおよその局が {rough} 局、不明の局が {unplaced} 局あり、聞こえない範囲は実際と異なることがあります。",
    )
    return [CIRCLES, doubt] if rough or unplaced else [CIRCLES]


class Coverage:
    def __init__(self, scene: Scene, trial: Points = (), radius_m: float | None = None) -> None:
        """`radius_m` is for the speakers that state none."""
        self.scene = scene
        self.radius_m = radius_m or figure(scene.land.place.code, "speaker_radius_m")
        self.speakers = speakers_of(scene.land.place, self.radius_m)
        self.placed = [speaker for speaker in self.speakers if speaker.facility.geom]
        lonlat = positions(speaker.facility for speaker in self.placed)
        self.states = scene.states_at(lonlat)
        radii = [
            *(speaker.radius_m for speaker in self.placed),
            *[self.radius_m] * len(trial),
        ]
        fails = [*(self.states == State.WET), *[False] * len(trial)]
        self.heard, self.still_heard = np.zeros((2, len(scene.crowd.xy)), bool)
        for xy, heard_m, failed in zip(scene.land.xy([*lonlat, *trial]), radii, fails, strict=True):
            within = np.hypot(*(scene.crowd.xy - xy).T) <= heard_m
            self.heard |= within
            self.still_heard |= within & (not failed)


def hearing(scene: Scene, trial: Points = (), radius_m: float | None = None) -> Hearing:
    """`heard` are those who would hear even if every flooded station failed."""
    found = Coverage(scene, trial, radius_m)
    outcomes = {
        "unheard": ~found.heard,
        "lost_if_flooded": found.heard & ~found.still_heard,
        "heard": found.still_heard,
    }
    towns = town_totals.by_town(scene, outcomes)
    if not (found.placed or trial):
        towns = [town | dict.fromkeys(outcomes) for town in towns]
    sums = town_totals.totals(scene, towns, *outcomes)
    without = hearing(scene, (), radius_m)["summary"]["unheard"] if trial else None
    sources = {
        scene.hazard.source_id,
        *scene.placing.source_ids,
        *(town.source_id for town in scene.land.towns),
        *rows.source_ids(each.facility for each in found.speakers),
    }
    return {
        "summary": {
            "jurisdiction": scene.land.place.code,
            "people_basis": scene.placing.basis,
            **scene.hazard.facts(),
            **cast(Earshot, sums),
            "stations": len(found.speakers),
            "stations_flooded": int(np.sum(found.states == State.WET)),
            "stations_rough": sum(speaker.rough for speaker in found.speakers),
            "stations_unplaced": len(found.speakers) - len(found.placed),
            "speaker_radius_m": found.radius_m,
            "gain": None if without is None else without - sums["unheard"],
        },
        "results": towns,
        "stations": [
            {**_row(speaker), "water": STATUS[state]}
            for speaker, state in zip(found.placed, found.states, strict=True)
        ],
        "unknown": town_totals.unjudged(scene),
        **provenance(
            sources,
            [*scene.hazard.caveats(scene.land.place), *_caveats(found.speakers), *town_totals.caveats(scene)],
            scene.land.place,
        ),
    }


def gaps(scene: Scene, trial: Points = (), radius_m: float | None = None) -> Gaps:
    found = Coverage(scene, trial, radius_m)
    answer = hearing(scene, trial, radius_m)
    labels = np.select([~found.heard, ~found.still_heard], [1, 2], 0)
    if not found.placed and not trial:
        labels = np.zeros_like(labels)
    kinds: list[Any] = [
        ("unheard", say("No speaker reaches", "屋外スピーカーの音が届かない")),
        ("lost_if_flooded", say("Lost if flooded stations fail", "浸水する局が止まると届かない")),
    ]
    results: list[Gap] = [
        {
            "name": kinds[label - 1][1],
            "gap": kinds[label - 1][0],
            "people": round(scene.crowd.people[labels == label].sum()),
            "geometry": outline,
        }
        for label, outline in town_totals.outlines(scene, labels).items()
    ]
    return cast(
        Gaps, {key: value for key, value in answer.items() if key != "stations"} | {"results": results}
    )


def broadcast(place: Jurisdiction, districts: GEOSGeometry | None) -> Broadcast:
    """Every station that is heard somewhere in the districts."""
    speakers = speakers_of(place)
    used = []
    share = None
    placed = [speaker for speaker in speakers if speaker.facility.geom]
    if districts and placed:
        lon, lat = districts.centroid.coords
        plane = f"+proj=tmerc +lon_0={lon:.2f} +lat_0={lat:.2f} +ellps=GRS80"
        area = shapely.make_valid(shapes.project(shapes.to_shape(districts), shapes.LONLAT, plane))
        points = shapes.project(
            shapely.points(positions(each.facility for each in placed)), shapes.LONLAT, plane
        )
        radii = np.array([speaker.radius_m for speaker in placed])
        reaching = shapely.dwithin(points, area, radii)
        used = [speaker for speaker, reaches in zip(placed, reaching, strict=True) if reaches]
        share = round(
            area.intersection(shapely.union_all(shapely.buffer(points[reaching], radii[reaching]))).area
            / area.area,
            3,
        )
    unknown = [
        rows.unknown(each.facility, "no_outline" if each.facility.geom else "no_position")
        for each in speakers
        if not (each.facility.geom and districts)
    ]
    return {
        "summary": {
            "stations": len(used),
            "stations_rough": sum(speaker.rough for speaker in used),
            "share_reached": share,
        },
        "results": [_row(speaker) for speaker in used],
        "unknown": unknown,
        **provenance(rows.source_ids(each.facility for each in speakers), _caveats(speakers), place),
    }
