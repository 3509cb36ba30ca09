"""Editors that validate and save staff changes to zones and scenarios."""

from typing import Any

from rest_framework import serializers

from geo.accounts import change_log
from geo.api.fields import SlugOf, Words
from geo.errors import BadParameter
from geo.imports.engine import assign
from geo.text import say
from geo.writing.editor import Editor, OwnedFacts
from tsunami.fields import BasisField, LevelField
from tsunami.models import Scenario, Zone
from tsunami.scenarios import definition as scenarios
from tsunami.zones import definition as zones
from tsunami.zones import district_lists

# From a way of defining a zone to what `zones.define` calls it.
WAYS = {"geometry": "drawn", "towns": "towns", "districts": "districts", "scenario": "scenario"}


class SluggedFacts(OwnedFacts):
    slug = serializers.SlugField(
        max_length=80, required=False, allow_blank=True, allow_null=True, help_text="Made up if absent."
    )


class ZoneEditor(Editor[Zone]):
    model = Zone
    geometry = "Polygon"

    class facts(SluggedFacts, zones.ZoneFacts):
        towns = Words(required=False, help_text="Town codes, as a list or separated by commas.")
        districts = serializers.CharField(required=False, help_text="A list of towns, as a plan prints it.")
        scenario = SlugOf(
            Scenario.objects.all(), required=False, allow_null=True, help_text="The scenario that it follows."
        )

    def change(self, zone: Zone, facts: dict[str, Any]) -> None:
        ways = {name: value for key, name in WAYS.items() if (value := facts.pop(key, None)) is not None}
        if len(ways) > 1 or not (ways or zone.pk):
            raise BadParameter(
                "geometry",
                say(
                    "Give one of geometry, towns, districts and scenario.",
                    "geometry、towns、districts、scenario のどれか一つを指定してください。",
                ),
            )
        scenario = ways.get("scenario")
        own = zone.jurisdiction
        if scenario and scenario.jurisdiction_id not in [*own.codes, *own.lineage]:
            raise BadParameter(
                "scenario", say(f"It is no scenario of {own}.", f"{own}の想定ではありません。")
            )
        if "level_m" in facts and zone.scenario_id and not ways:
            raise BadParameter(
                "level_m", say("The zone has its scenario's level.", "この区域の水位は想定に従います。")
            )
        assign(zone, facts)
        if ways:
            self.warnings = zones.define(zone, **ways)
        elif "shore_m" in facts:
            zones.redraw(zone)
            self.warnings = district_lists.warnings(zone)
        else:
            zone.save()


class ScenarioEditor(Editor[Scenario]):
    model = Scenario

    class facts(SluggedFacts):
        level_m = LevelField()
        basis = BasisField(required=False)

    def change(self, scenario: Scenario, facts: dict[str, Any]) -> None:
        water = facts.keys() & {"level_m", "basis"}
        if water and scenario.pk and scenario.level_m is None:
            raise BadParameter(
                min(water),
                say("An official map has depths, not a level.", "浸水想定図には水位を設定できません。"),
            )
        assign(scenario, facts)
        scenario.save()
        if water:
            scenarios.redraw(scenario)


@change_log.state.register
def _zone(zone: Zone) -> change_log.State:
    entries = [
        f"{'※' if each.marked else ''}{each.name} {each.qualifier}".strip() for each in zone.entries.all()
    ]
    stated = change_log.values(
        zone, "slug", "name", "purpose", "classes", "cautioned", "plan_date", "level_m", "shore_m", "drawn"
    )
    return stated | {"scenario": zone.scenario.slug if zone.scenario else None, "districts": entries}


@change_log.state.register
def _scenario(scenario: Scenario) -> change_log.State:
    return change_log.values(scenario, "slug", "name", "level_m", "basis")
