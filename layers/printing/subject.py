"""Validates a print request, and resolves the place or district and the water that the map shows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import shapely
from rest_framework import serializers

from geo.api.fields import JurisdictionField, Named, SlugOf, one_place
from geo.errors import BadParameter, NotFound
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.text import say
from layers.printing.paper import PAPERS
from tsunami.hazards.hazard import Hazard
from tsunami.models import Zone
from tsunami.towns_below import towns_below
from tsunami.water import OfficialMap, Water, WaterQuery, of_scenario, scenarios_of, water_of

# About 700 m: a town is shown with the ground that its people would walk to.
SURROUNDINGS_DEG = 0.007


class TownField(Named):
    def find(self, text: str) -> Town:
        if town := Town.objects.filter(code=text).first():
            return town
        raise NotFound("town", say(f"There is no town {text[:20]}.", f"町丁・字 {text[:20]} はありません。"))


class MapQuery(WaterQuery):
    jurisdiction = JurisdictionField(
        required=False, help_text="A municipality or ward. A scenario, a zone or a town implies its own."
    )
    zone = SlugOf(Zone.objects.all(), required=False, help_text="Show this zone's district only.")
    town = TownField(required=False, help_text="Show this town and its surroundings only: its code.")
    paper = serializers.ChoiceField(list(PAPERS), default="A3", help_text="Default: A3.")
    orientation = serializers.ChoiceField(
        ["portrait", "landscape"], required=False, help_text="Default: whichever shows the place larger."
    )


@dataclass(frozen=True)
class Subject:
    place: Jurisdiction
    water: Water | None
    district: Zone | Town | None

    @cached_property
    def outline(self) -> shapely.Geometry:
        return _shape(self.place.geom, "jurisdiction", self.place)

    @cached_property
    def area(self) -> shapely.Geometry:
        """What the frame must hold."""
        if self.district is None:
            return (
                self.zoned.envelope.buffer(SURROUNDINGS_DEG, join_style="mitre")
                if self.zones_only
                else self.outline
            )
        if isinstance(self.district, Town):
            return shapes.to_shape(self.district.geom).envelope.buffer(SURROUNDINGS_DEG, join_style="mitre")
        part = shapes.polygons(_shape(self.district.geom, "zone", self.district).intersection(self.outline))
        if part.is_empty:
            raise _elsewhere("zone", self.place)
        return part.envelope.buffer(SURROUNDINGS_DEG / 2, join_style="mitre")

    @cached_property
    def zones(self) -> list[Zone]:
        return list(Zone.objects.filter(jurisdiction__in=_related(self.place)).select_related("scenario"))

    @cached_property
    def zoned(self) -> shapely.Geometry:
        covered = shapes.union(shapes.to_shape(zone.geom) for zone in self.zones if zone.geom)
        return shapes.polygons(covered.intersection(self.outline))

    @property
    def zones_only(self) -> bool:
        """With no depth to show, the map is of the plan's zones, and leaves out the land far from them."""
        return not self.judged and not self.zoned.is_empty

    @cached_property
    def judged(self) -> bool:
        """Whether the water's depth is known for any of the place."""
        if self.water is None or isinstance(self.water, OfficialMap):
            return bool(self.water)
        summary = towns_below(self.place, self.water)["summary"]
        return bool(summary["towns_judged"])

    @cached_property
    def hazard(self) -> Hazard | None:
        """What people walk out of: the water, or where that is unknown, the plan's zone."""
        drawn = [zone for zone in self.zones if zone.geom]
        if not self.zones_only:
            return Hazard(self.water) if self.water else None
        return Hazard.of(
            min(drawn, key=lambda zone: (zone != self.district, Zone.Purpose.values.index(zone.purpose)))
        )


def subject_of(asked: dict[str, Any]) -> Subject:
    if "zone" in asked and "town" in asked:
        raise BadParameter("town", say("Give it or zone, not both.", "zone と同時には指定できません。"))
    owner = asked.get("town") or asked.get("zone") or asked.get("scenario")
    place = one_place(asked.get("jurisdiction") or (owner and owner.jurisdiction))
    for name in ("town", "zone", "scenario"):
        if name in asked and asked[name].jurisdiction_id not in _related(place):
            raise _elsewhere(name, place)
    # Here a zone is the district to show, and not the water.
    water = water_of({key: value for key, value in asked.items() if key != "zone"}, place)
    assert not isinstance(water, Zone)
    if water is None and (scenario := next(iter(scenarios_of(place)), None)):
        water = of_scenario(scenario, asked.get("basis"))
    subject = Subject(place, water, asked.get("town") or asked.get("zone"))
    if subject.hazard is None:
        raise BadParameter(
            "level_m",
            say(
                f"Give it, or wave_m: {place} has no scenario and no zone.",
                f"{place}には想定も区域もないため、水位（または wave_m）が必要です。",
            ),
        )
    return subject


def _related(place: Jurisdiction) -> list[str]:
    return [*place.codes, *place.lineage, *place.groups.values_list("code", flat=True)]


def _shape(geom: Any, parameter: str, owner: object) -> shapely.Geometry:
    if not geom:
        raise BadParameter(
            parameter,
            say(
                f"{owner} has no outline to draw. Import its towns first.",
                f"{owner}の境界がありません。先に町丁・字を取り込んでください。",
            ),
        )
    return shapes.to_shape(geom)


def _elsewhere(parameter: str, place: Jurisdiction) -> BadParameter:
    return BadParameter(parameter, say(f"It is not in {place}.", f"{place}のものではありません。"))
